package io.quadrat.faults;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.common.util.concurrent.Uninterruptibles;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Adaptive;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Shape;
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
  volatile Duration patience = Duration.ofSeconds(30);
  private final Rig rig;
  private final List<Quadrat> clients;
  private final List<Thread> threads = new ArrayList<>();
  private final Random random = new Random(7);
  private volatile boolean stopped;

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
          Checks.succeeds(() -> cellCounts.add(clients.get(anyNode()).world(name).rebalance()));
        });
  }

  /** Waits for a write that began after now, and for a read that began after that. */
  void awaitProgress() {
    int next = history.issued + 1;
    Checks.await(name + " answers", () -> history.acknowledged >= next);
    int reads = history.reads.size();
    Checks.await(name + " is read", () -> history.reads.size() > reads + Rig.MOST);
  }

  private void write() {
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
    while (!attempt(() -> clients.get(anyNode()).world(name).write(changes))) {
      history.doubtful.add(version);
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

  void stop() {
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
        name, history.acknowledged, history.reads.size(), new TreeSet<>(cellCounts));
  }
}
