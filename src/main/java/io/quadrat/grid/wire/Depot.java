package io.quadrat.grid.wire;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.Behaviors;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Message;
import io.quadrat.grid.core.Parcel;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Holds the large messages of one node until their receivers have fetched them. Thread-safe. */
final class Depot {
  /** A parcel that nobody has touched for this long has lost its receiver. */
  private static final Duration KEEP = Duration.ofSeconds(10);

  private final Map<Long, Stored> stored = new ConcurrentHashMap<>();
  private final AtomicLong lastId = new AtomicLong();
  private final ActorRef<Message> clerk;

  private static final class Stored {
    final byte[] bytes;
    int served;
    Deadline keep = Deadline.after(KEEP);

    Stored(byte[] bytes) {
      this.bytes = bytes;
    }
  }

  Depot(ActorSystem<?> system) {
    Behavior<Message> behavior =
        Behaviors.withTimers(
            timers -> {
              timers.startTimerWithFixedDelay(new Message.Stop(), KEEP.dividedBy(4));
              return Behaviors.receiveMessage(this::onMessage);
            });
    clerk = system.systemActorOf(behavior, "depot", Props.empty());
  }

  Parcel store(byte[] bytes) {
    long id = lastId.incrementAndGet();
    stored.put(id, new Stored(bytes));
    return new Parcel(clerk, id, bytes.length);
  }

  private Behavior<Message> onMessage(Message message) {
    if (message instanceof Message.Call call) {
      onFetch((Parcel.Fetch) call.body(), new Reply<>(call.replyTo(), call.deadline()));
    } else {
      stored.values().removeIf(parcel -> parcel.keep.hasPassed());
    }
    return Behaviors.same();
  }

  private void onFetch(Parcel.Fetch fetch, Reply<Parcel.Page> reply) {
    Stored parcel = stored.get(fetch.id());
    if (parcel == null) {
      reply.refuse(Refusal.unavailable("a large message was not fetched in time"));
      return;
    }
    byte[] page =
        Arrays.copyOfRange(
            parcel.bytes,
            fetch.offset(),
            Math.min(parcel.bytes.length, fetch.offset() + Parcel.PAGE));
    parcel.served += page.length;
    parcel.keep = Deadline.after(KEEP);
    if (parcel.served >= parcel.bytes.length) {
      stored.remove(fetch.id());
    }
    reply.send(new Parcel.Page(page));
  }
}
