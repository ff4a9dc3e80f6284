package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Adaptive;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Shape;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.WriteOrder;
import io.quadrat.v1.WriteRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One writer, and a reader for each node, on an adaptive world whose crowd comes and goes. */
final class Workload implements AutoCloseable {
  static final Shape ALL = Shapes.rect(0, 0, 100, 100);

  final History history = new History();

  /** The codes of failed attempts, other than UNAVAILABLE. */
  final Queue<String> otherFailures = new ConcurrentLinkedQueue<>();

  final Set<Integer> cellCounts = ConcurrentHashMap.newKeySet();
  final String name;

  /** Held while a write is under way. */
  final ReentrantLock writing = new ReentrantLock(true);

  private volatile Duration patience = Duration.ofSeconds(2);
  private final Queue<Span> writes = new ConcurrentLinkedQueue<>();
  private long sequence;
  private final Rig rig;
  private final List<Quadrat> clients;
  private final List<Thread> threads = new ArrayList<>();
  private final Random random = new Random(7);
  private volatile boolean stopped;

  /** A write with all its attempts, by {@link System#nanoTime}. */
  private record Span(long start, long end) {}

  Workload(Rig rig, String name, Durability durability) {
    this.rig = rig;
    this.name = name;
    clients =
        Stream.of(rig.addresses()).map(Quadrat.options().retryFor(Duration.ZERO)::connect).toList();
    clients
        .get(rig.running.get(0))
        .create(
            Nodes.square()
                .setName(name)
                .setDurability(durability)
                .setAdaptive(Adaptive.newBuilder().setCapacity(40)));
    write();
    repeat(this::write);
    IntStream.range(0, Rig.MOST).forEach(node -> repeat(() -> read(node)));
    repeat(
        () -> {
          LockSupport.parkNanos(2_000_000_000L);
          attempt(() -> cellCounts.add(clients.get(anyNode()).world(name).rebalance()));
        });
  }

  /** Waits for a write that began after now, and for a read that began after that. */
  void awaitProgress() {
    int next = history.issued + 1;
    Waits.await(name + " answers", () -> history.acknowledged >= next);
    int reads = history.count.get();
    Waits.await(name + " is read", () -> history.count.get() > reads + Rig.MOST);
  }

  /** From here on, only UNAVAILABLE may fail an attempt. Until now, so could a deadline. */
  void expectOnlyRetries() {
    patience = Duration.ofSeconds(30);
    awaitProgress();
    awaitProgress();
    assertThat(otherFailures)
        .allMatch(failure -> failure.matches("(?s)(DEADLINE_EXCEEDED|CANCELLED).*"));
    otherFailures.clear();
  }

  /** Makes the tree fixed, or with 0 adaptive. */
  void changeLayout(int depth) {
    UpdateWorldRequest.Builder update =
        depth == 0
            ? UpdateWorldRequest.newBuilder().setAdaptive(Adaptive.newBuilder().setCapacity(40))
            : UpdateWorldRequest.newBuilder().setDepth(depth);
    Waits.await(
        "the layout has changed",
        () -> attempt(() -> clients.get(anyNode()).world(name).update(update)));
  }

  /** In seconds, of the writes that began between two times. */
  double longestWrite(long from, long to) {
    return writes.stream()
            .filter(write -> write.start - from >= -1e8 && write.start - to < 0)
            .mapToLong(write -> write.end - write.start)
            .max()
            .orElse(0)
        / 1e9;
  }

  private void write() {
    writing.lock();
    try {
      long start = System.nanoTime();
      writeNext();
      writes.add(new Span(start, System.nanoTime()));
    } finally {
      writing.unlock();
    }
  }

  /** An attempt that was given up must never land later, so the history makes no room for it. */
  private void writeNext() {
    int version = history.issued + 1;
    history.issued = version;
    double span = version / 40 % 2 == 0 ? 100 : 10;
    Changes.Builder changes = Changes.newBuilder();
    for (int id = 0; id < History.COLLIDERS; id++) {
      if (History.isRemoved(id, version)) {
        changes.addRemove(id);
      } else {
        changes.addPut(
            Shapes.collider(
                    id, Shapes.circle(random.nextDouble(span), random.nextDouble(span), span / 100))
                .setPriority(version));
      }
    }
    WriteRequest.Builder request = WriteRequest.newBuilder().setWorld(name).setChanges(changes);
    for (int turn = random.nextInt(60); ; turn++) {
      List<Integer> running = List.copyOf(rig.running);
      Quadrat client = clients.get(running.get(turn % running.size()));
      request.setOrder(WriteOrder.newBuilder().setWriter(1).setSequence(sequence));
      if (attempt(() -> client.call(Rpcs.WRITE, request.build()))) {
        break;
      }
      sequence++;
      if (stopped) {
        return;
      }
    }
    history.acknowledged = version;
  }

  private void read(int node) {
    int least = history.acknowledged;
    if (rig.running.contains(node)) {
      attempt(
          () ->
              history.record(
                  least,
                  clients
                      .get(node)
                      .world(name)
                      .query(Shapes.intersect(ALL).setDetail(Detail.DETAIL_HITS))
                      .getHitsList()
                      .stream()
                      .map(Hit::getCollider)
                      .toList()));
    }
  }

  private int anyNode() {
    List<Integer> running = List.copyOf(rig.running);
    return running.get(random.nextInt(running.size()));
  }

  private boolean attempt(Runnable call) {
    try (Context.CancellableContext context =
        Context.current()
            .withDeadlineAfter(patience.toMillis(), TimeUnit.MILLISECONDS, Timers.SHARED)) {
      context.run(call);
      return true;
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() != Status.Code.UNAVAILABLE) {
        otherFailures.add(e.getMessage());
      }
      LockSupport.parkNanos(50_000_000);
      return false;
    }
  }

  private static final class Timers {
    static final ScheduledExecutorService SHARED =
        Executors.newSingleThreadScheduledExecutor(
            new ThreadFactoryBuilder().setDaemon(true).build());
  }

  private void repeat(Runnable step) {
    Thread thread =
        new Thread(
            () -> {
              while (!stopped) {
                step.run();
                LockSupport.parkNanos(80_000_000);
              }
            });
    threads.add(thread);
    thread.start();
  }

  private void stop() {
    stopped = true;
    threads.forEach(Uninterruptibles::joinUninterruptibly);
  }

  /** Stops the calls, and checks them all. */
  @Override
  public void close() {
    stop();
    clients.forEach(Quadrat::close);
    history.check();
    System.out.printf(
        "fault run: %s holds over %d writes and %d reads, with %s cells%n",
        name, history.acknowledged, history.count.get(), new TreeSet<>(cellCounts));
  }
}
