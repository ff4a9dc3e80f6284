package io.quadrat.grid.actor;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.Behaviors;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.grid.codec.FigureCodec;
import io.quadrat.grid.codec.Output;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Holds the large messages of one node until their receivers have fetched them. Thread-safe. */
public final class LargeMessageStore {
  /** A message that nobody has touched for this long has lost its receiver. */
  private static final Duration KEEP = Duration.ofSeconds(10);

  private final Map<Long, Stored> stored = new ConcurrentHashMap<>();
  private final AtomicLong lastId = new AtomicLong();
  private final ActorRef<Command> actor;
  private final SharedFigures figures;

  /** All that the store's actor receives. */
  public sealed interface Command {}

  /** What other nodes may ask. */
  public sealed interface Fetch extends Command, Request {}

  /** Asks for a figure that a message has named. */
  public record FetchFigure(long id, Reply<EncodedFigure> reply) implements Fetch {}

  /** It is decoded on other threads than those of the sockets. */
  public record EncodedFigure(byte[] bytes) {}

  /** Asks for one page of a message. */
  public record FetchPage(long id, int offset, Reply<Page> reply) implements Fetch {}

  /** Says that a message will not be fetched. */
  public record Discard(long id, Reply<Ack> reply) implements Fetch {}

  private record SweepDue() implements Command {}

  /** A run of a message's bytes. */
  public record Page(byte[] bytes) {}

  private static final class Stored {
    final byte[] bytes;

    /** Keeps them alive for the receiver, which fetches them first. */
    @SuppressWarnings("UnusedVariable")
    final List<Figure> figures;

    int served;
    Deadline keep = Deadline.after(KEEP);

    Stored(byte[] bytes, List<Figure> figures) {
      this.figures = figures;
      this.bytes = bytes;
    }
  }

  public LargeMessageStore(ActorSystem<?> system, SharedFigures figures) {
    this.figures = figures;
    Behavior<Command> behavior =
        Behaviors.withTimers(
            timers -> {
              timers.startTimerWithFixedDelay(new SweepDue(), KEEP.dividedBy(4));
              return Behaviors.receive(Command.class)
                  .onMessage(FetchPage.class, this::onFetch)
                  .onMessage(FetchFigure.class, this::onFetchFigure)
                  .onMessage(Discard.class, this::onDiscard)
                  .onMessage(SweepDue.class, due -> onSweep())
                  .build();
            });
    actor = system.systemActorOf(behavior, "large-messages", Props.empty());
  }

  public LargeMessage keep(String type, byte[] body, List<Figure> named) {
    long id = lastId.incrementAndGet();
    stored.put(id, new Stored(body, named));
    return new LargeMessage(
        type, actor.narrow(), id, body.length, named.stream().mapToLong(figures::idOf).toArray());
  }

  private Behavior<Command> onFetchFigure(FetchFigure fetch) {
    Figure figure = figures.find(fetch.id);
    if (figure == null) {
      fetch.reply.refuse(Refusal.unavailable("a large shape was not fetched in time"));
    } else {
      fetch.reply.send(new EncodedFigure(Output.bytesOf(out -> FigureCodec.write(out, figure))));
    }
    return Behaviors.same();
  }

  private Behavior<Command> onFetch(FetchPage fetch) {
    Stored message = stored.get(fetch.id);
    if (message == null) {
      fetch.reply.refuse(Refusal.unavailable("a large message was not fetched in time"));
      return Behaviors.same();
    }
    byte[] page =
        Arrays.copyOfRange(
            message.bytes,
            fetch.offset,
            Math.min(message.bytes.length, fetch.offset + LargeMessage.PAGE));
    message.served += page.length;
    message.keep = Deadline.after(KEEP);
    if (message.served >= message.bytes.length) {
      stored.remove(fetch.id);
    }
    fetch.reply.send(new Page(page));
    return Behaviors.same();
  }

  private Behavior<Command> onDiscard(Discard discard) {
    stored.remove(discard.id);
    discard.reply.send(Ack.DONE);
    return Behaviors.same();
  }

  private Behavior<Command> onSweep() {
    stored.values().removeIf(message -> message.keep.hasPassed());
    return Behaviors.same();
  }
}
