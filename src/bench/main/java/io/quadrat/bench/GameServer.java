package io.quadrat.bench;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import io.grpc.stub.StreamObserver;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Durability;
import io.quadrat.v1.StepManyRequest;
import io.quadrat.v1.StepManyResponse;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.Stepped;
import io.quadrat.v1.World;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Steps many games over one StepMany stream to one node, from one thread. */
final class GameServer implements AutoCloseable {
  static final int RATE = 60;
  private static final long FRAME = 1_000_000_000L / RATE;

  /** Games are spread over so many parts of a frame, as by a timer of a millisecond. */
  private static final int PHASES = 16;

  /** One world's loop. */
  interface Game {
    String world();

    /** The encoded request of its next step. */
    ByteString next();

    /** Takes the reply to that step, and throws if it is wrong. */
    void check(StepResponse reply);
  }

  private record Reply(byte[] bytes, long arrived) {}

  /** A step on its way, and when each tick that waits for it was due. */
  private record Sent(Game game, List<Long> due) {}

  private final RawCalls calls;
  private final StreamObserver<byte[]> stream;
  private final BlockingQueue<Reply> replies = new LinkedBlockingQueue<>();
  private final Map<String, Sent> unanswered = new HashMap<>();
  private volatile @Nullable Throwable failure;
  private long steps;

  GameServer(String address) {
    calls = new RawCalls(List.of(address));
    stream =
        calls.open(
            Rpcs.STEP_MANY,
            new StreamObserver<>() {
              @Override
              public void onNext(byte[] bytes) {
                replies.add(new Reply(bytes, System.nanoTime()));
              }

              @Override
              public void onError(Throwable cause) {
                failure = cause;
                onNext(new byte[0]);
              }

              @Override
              public void onCompleted() {}
            });
  }

  /** Makes a game's world. */
  static WorldClient copy(Quadrat quadrat, String level, World.Builder world) {
    return quadrat.copy(level, world.setDurability(Durability.DURABILITY_MEMORY));
  }

  /** How many steps have been answered. */
  long steps() {
    return steps;
  }

  /** Steps all in one message, and waits for them. */
  void tick(List<? extends Game> games) throws IOException, InterruptedException {
    send(games, System.nanoTime());
    finish(new Timings());
  }

  /**
   * Plays in real time. A tick's time counts from when it was due. One that finds its game still
   * waiting is dropped, and counts until that reply comes.
   */
  Timings play(List<? extends Game> games, int seconds) throws IOException, InterruptedException {
    Timings timings = new Timings();
    long start = System.nanoTime();
    for (int turn = 0; turn < seconds * RATE * PHASES; turn++) {
      long due = start + turn * FRAME / PHASES;
      while (System.nanoTime() < due) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      for (Reply reply = replies.poll(); reply != null; reply = replies.poll()) {
        take(reply, timings);
      }
      int phase = turn % PHASES;
      send(games.subList(games.size() * phase / PHASES, games.size() * (phase + 1) / PHASES), due);
    }
    finish(timings);
    return timings;
  }

  private void send(List<? extends Game> games, long due) throws IOException {
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    CodedOutputStream fields = CodedOutputStream.newInstance(message);
    for (Game game : games) {
      Sent sent =
          unanswered.computeIfAbsent(game.world(), world -> new Sent(game, new ArrayList<>()));
      if (sent.due.isEmpty()) {
        fields.writeBytes(StepManyRequest.STEPS_FIELD_NUMBER, game.next());
      }
      sent.due.add(due);
    }
    fields.flush();
    if (message.size() > 0) {
      stream.onNext(message.toByteArray());
    }
  }

  private void finish(Timings timings) throws IOException, InterruptedException {
    while (!unanswered.isEmpty()) {
      Reply reply = replies.poll(1, TimeUnit.MINUTES);
      if (reply == null) {
        throw new IOException("a step got no reply");
      }
      take(reply, timings);
    }
  }

  private void take(Reply reply, Timings timings) throws IOException {
    if (failure != null) {
      throw new IOException("the steps ended: " + failure.getMessage(), failure);
    }
    for (Stepped stepped : StepManyResponse.parseFrom(reply.bytes).getStepsList()) {
      Sent sent = unanswered.remove(stepped.getWorld());
      if (sent == null || stepped.hasError()) {
        throw new IOException(
            "a step of " + stepped.getWorld() + " failed: " + stepped.getError().getMessage());
      }
      sent.game.check(stepped.getStep());
      sent.due.forEach(due -> timings.add((reply.arrived - due) / 1e6));
      steps++;
    }
  }

  @Override
  public void close() {
    calls.close();
  }
}
