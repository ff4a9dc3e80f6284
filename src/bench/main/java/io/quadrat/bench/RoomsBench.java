package io.quadrat.bench;

import com.google.common.primitives.Bytes;
import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.stub.StreamObserver;
import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Durability;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.World;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A hundred rooms of 200 bodies, each stepped 60 times a second on a stream of its own. Rooms run
 * out of phase, as separate games do. A step's time counts from when it was due.
 */
final class RoomsBench {
  private static final int ROOMS = 100;
  private static final int BODIES = 200;
  private static final int RATE = 60;
  private static final int WARM_UP = 20 * RATE;
  private static final int STEPS = 20 * RATE;
  private static final double RADIUS = 1;
  private static final long PERIOD = 1_000_000_000L / RATE;

  /** The bodies circle, and are back after so many steps. */
  private static final int FRAMES = 120;

  private final List<double[]> frames = new ArrayList<>();
  private final List<byte[]> requests = new ArrayList<>();
  private final Timings timings = new Timings();
  private final CountDownLatch finished = new CountDownLatch(ROOMS);
  private volatile @Nullable Throwable failure;
  private volatile long start;

  private RoomsBench() {
    double[] homes = new SplittableRandom(1).doubles(2 * BODIES, 5, 95).toArray();
    for (int frame = 0; frame < FRAMES; frame++) {
      double turn = 2 * Math.PI * frame / FRAMES;
      double[] xy = new double[2 * BODIES];
      Arrays.setAll(
          xy, i -> homes[i] + 3 * (i % 2 == 0 ? Math.cos(turn + i) : Math.sin(turn + i - 1)));
      frames.add(xy);
      requests.add(
          RawCalls.encode(
              StepRequest.newBuilder()
                  .setChanges(
                      Changes.newBuilder()
                          .setMove(Shapes.moves(LongStream.range(0, BODIES).toArray(), xy)))
                  .setContacts(ContactOptions.getDefaultInstance())));
    }
  }

  static void run(Bench bench) throws IOException, InterruptedException {
    try (NodeProcess node = NodeProcess.alone(bench.folder(), "1g");
        Quadrat quadrat = Quadrat.connect(node.address());
        RawCalls calls = new RawCalls(List.of(node.address()))) {
      bench.report(
          "100 rooms of 200 bodies at 60 Hz", new RoomsBench().measure(quadrat, calls), "", null);
    }
  }

  private Timings measure(Quadrat quadrat, RawCalls calls) throws InterruptedException {
    List<Room> rooms =
        IntStream.range(0, ROOMS).mapToObj(number -> new Room(number, quadrat, calls)).toList();
    start = System.nanoTime();
    for (int step = 0; step < WARM_UP + STEPS && failure == null; step++) {
      for (Room room : rooms) {
        LockSupport.parkNanos(room.due(step) - System.nanoTime());
        room.send(step);
      }
    }
    if (failure != null || !finished.await(1, TimeUnit.MINUTES)) {
      throw new IllegalStateException("a room did not finish: " + failure);
    }
    long expected = contactsIn(frames.get((WARM_UP + STEPS - 1) % FRAMES));
    if (rooms.stream().anyMatch(room -> room.contacts != expected)) {
      throw new IllegalStateException("a room has the wrong contacts");
    }
    return timings;
  }

  private static long contactsIn(double[] xy) {
    return IntStream.range(0, BODIES)
        .mapToLong(
            a ->
                IntStream.range(0, a)
                    .filter(
                        b ->
                            Math.hypot(xy[2 * a] - xy[2 * b], xy[2 * a + 1] - xy[2 * b + 1])
                                <= 2 * RADIUS)
                    .count())
        .sum();
  }

  /** One world and its stream. All replies come on the one connection's thread. */
  private final class Room implements StreamObserver<byte[]> {
    private final int number;
    private final StreamObserver<byte[]> stream;
    private final Queue<Integer> unanswered = new ConcurrentLinkedQueue<>();
    private long contacts;

    Room(int number, Quadrat quadrat, RawCalls calls) {
      this.number = number;
      quadrat
          .create(
              World.newBuilder()
                  .setName("room" + number)
                  .setBounds(Shapes.bounds(0, 0, 100, 100))
                  .setDurability(Durability.DURABILITY_RELAXED))
          .put(
              IntStream.range(0, BODIES)
                  .mapToObj(id -> Shapes.collider(id, Shapes.circle(id, id, RADIUS)).build())
                  .toList());
      stream = calls.open(Rpcs.STEP, this);
    }

    long due(int step) {
      return start + step * PERIOD + number * PERIOD / ROOMS;
    }

    void send(int step) {
      // A node that is still cold would build up a backlog, which the timed steps would inherit.
      if (step < WARM_UP && !unanswered.isEmpty()) {
        return;
      }
      unanswered.add(step);
      byte[] request = requests.get(step % FRAMES);
      // Two encoded messages in a row read as one with the fields of both.
      stream.onNext(
          step > 0
              ? request
              : Bytes.concat(
                  RawCalls.encode(StepRequest.newBuilder().setWorld("room" + number)), request));
    }

    @Override
    public void onNext(byte[] reply) {
      int answered = unanswered.remove();
      if (answered >= WARM_UP) {
        timings.add((System.nanoTime() - due(answered)) / 1e6);
      }
      try {
        StepResponse step = StepResponse.parseFrom(reply);
        contacts += step.getBegan().getACount() - step.getEnded().getACount();
      } catch (InvalidProtocolBufferException e) {
        failure = e;
      }
      if (answered == WARM_UP + STEPS - 1) {
        finished.countDown();
      }
    }

    @Override
    public void onError(Throwable cause) {
      failure = cause;
    }

    @Override
    public void onCompleted() {}
  }
}
