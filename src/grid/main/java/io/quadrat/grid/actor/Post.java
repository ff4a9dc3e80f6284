package io.quadrat.grid.actor;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorRefResolver;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.DispatcherSelector;
import akka.actor.typed.javadsl.Behaviors;
import com.google.protobuf.ByteString;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Request;
import io.quadrat.work.Deadline;
import java.io.NotSerializableException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Carries the requests of one fan-out to each other node in one message, and their answers back in
 * one. A message between nodes costs far more than its bytes, and a round has one request for each
 * cell. Thread-safe.
 *
 * <p>It only saves messages. A request for an entity that is not where it was thought to be goes on
 * through sharding.
 */
public final class Post {
  /** Other nodes find its actor by this name, so it is part of the wire. */
  private static final String NAME = "post";

  /** A node that has been silent for longer may have lost its shards. */
  private static final Duration HOME_LASTS = Duration.ofMillis(400);

  /** How long an answer waits for those that it could travel with. */
  private static final Duration LINGER = Duration.ofMillis(20);

  /** Above what a letter's framing takes. */
  private static final int LETTER_BYTES = 400;

  private static final ThreadLocal<@Nullable Map<ActorRef<Object>, List<Letter>>> GATHERED =
      new ThreadLocal<>();

  private final ActorSystem<?> system;
  private final Messenger messenger;
  private final Codec codec;
  private final AtomicReferenceArray<@Nullable Home> homes;

  private volatile String self = "";

  /** Turns requests and answers into bytes, and back. */
  public interface Codec {
    String typeOf(Object message);

    /** Only nodes of 1.2 or later get a letter, so it may take the shorter forms. */
    ByteString encodeLetter(Object message);

    /** A request that cannot be read has been refused when this throws. */
    Object decode(String type, ByteString envelope) throws NotSerializableException;
  }

  /** A request for an entity, or an answer for an actor. */
  public record Letter(String to, String type, ByteString envelope) {}

  /** Requests from another node's post, or with no sender, answers. */
  public record Parcel(String from, List<Letter> letters) {}

  private record Home(ActorRef<Object> post, Deadline known) {}

  Post(ActorSystem<?> system, Messenger messenger, Codec codec, int shards) {
    this.system = system;
    this.messenger = messenger;
    this.codec = codec;
    homes = new AtomicReferenceArray<>(shards);
  }

  /** Takes parcels from now on. */
  public void open() {
    Behavior<Object> behavior =
        Behaviors.receiveMessage(
            message -> {
              if (message instanceof Answer.Value<?> value
                  && value.value() instanceof Parcel parcel) {
                unpack(parcel);
              }
              return Behaviors.same();
            });
    ActorRef<Object> actor =
        system.systemActorOf(
            behavior, NAME, DispatcherSelector.fromConfig("akka.actor.internal-dispatcher"));
    self = refs().toSerializationFormat(actor);
  }

  /** Another node has just said which shards it has. */
  public void note(akka.actor.Address node, BitSet shards) {
    Home home =
        new Home(refs().resolveActorRef(node + "/system/" + NAME), Deadline.after(HOME_LASTS));
    for (int shard = 0; shard < homes.length(); shard++) {
      homes.updateAndGet(
          shard,
          shards.get(shard)
              ? old -> home
              : old -> old != null && old.post.equals(home.post) ? null : old);
    }
  }

  /** The requests that the work makes on this thread leave together as it ends. */
  public <T> T together(Supplier<T> work) {
    if (GATHERED.get() != null) {
      return work.get();
    }
    Map<ActorRef<Object>, List<Letter>> letters = new HashMap<>(0);
    GATHERED.set(letters);
    try {
      return work.get();
    } finally {
      GATHERED.set(null);
      letters.forEach((post, own) -> send(post, self, own));
    }
  }

  /** False if the request must go through sharding. */
  boolean take(Address entity, Request request) {
    Map<ActorRef<Object>, List<Letter>> letters = GATHERED.get();
    Home home = letters == null ? null : homes.get(entity.shard(homes.length()));
    if (letters == null || home == null || home.known.hasPassed()) {
      return false;
    }
    letters
        .computeIfAbsent(home.post, first -> new ArrayList<>())
        .add(letter(entity.entityId(), request));
    return true;
  }

  private Letter letter(String to, Object message) {
    return new Letter(to, codec.typeOf(message), codec.encodeLetter(message));
  }

  /** In as few frames as hold them. */
  private static void send(ActorRef<Object> post, String from, List<Letter> letters) {
    for (int first = 0, end = 0; first < letters.size(); first = end) {
      long bytes = letters.get(end++).envelope.size();
      while (end < letters.size()
          && bytes + letters.get(end).envelope.size() + LETTER_BYTES <= LargeMessage.PAGE) {
        bytes += letters.get(end++).envelope.size() + LETTER_BYTES;
      }
      post.tell(new Answer.Value<>(new Parcel(from, List.copyOf(letters.subList(first, end)))));
    }
  }

  private void unpack(Parcel parcel) {
    Answers answers =
        parcel.from.isEmpty()
            ? null
            : new Answers(refs().resolveActorRef(parcel.from), parcel.letters.size());
    for (Letter letter : parcel.letters) {
      try {
        Object message = codec.decode(letter.type, letter.envelope);
        if (answers == null) {
          refs().resolveActorRef(letter.to).tell(message);
        } else {
          ((ActorReply<?>) ((Request) message).reply()).carrier = answers::add;
          messenger.deliver(Address.parse(letter.to), (Request) message);
        }
      } catch (NotSerializableException unreadable) {
        LoggerFactory.getLogger(Post.class)
            .warn("A message was dropped: {}", unreadable.getMessage());
      }
    }
  }

  private ActorRefResolver refs() {
    return ActorRefResolver.get(system);
  }

  /** The answers to one parcel. Some may never come, or go back from another node. */
  private final class Answers {
    private final ActorRef<Object> post;
    private final int expected;
    private final List<Letter> ready = new ArrayList<>();
    private final CompletableFuture<Ack> due = new CompletableFuture<>();

    Answers(ActorRef<Object> post, int expected) {
      this.post = post;
      this.expected = expected;
      Futures.always(due, this::flush);
    }

    void add(ActorRef<?> caller, Answer<?> answer) {
      Letter letter = letter(refs().toSerializationFormat(caller), answer);
      int count;
      synchronized (this) {
        ready.add(letter);
        count = ready.size();
      }
      if (count == expected || due.isDone()) {
        due.complete(Ack.DONE);
        flush();
      } else if (count == 1) {
        Futures.always(messenger.within(Deadline.after(LINGER), due), () -> {});
      }
    }

    private synchronized void flush() {
      send(post, "", ready);
      ready.clear();
    }
  }
}
