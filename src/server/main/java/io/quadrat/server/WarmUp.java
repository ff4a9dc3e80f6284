package io.quadrat.server;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.quadrat.grid.Grid;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.store.Database;
import io.quadrat.grid.store.Store;
import io.quadrat.work.Deadline;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs sample traffic on a private grid before the node joins, so that its first calls and the
 * first shards that it takes meet compiled code. That grid has no clients, and nothing of it is
 * kept.
 */
final class WarmUp {
  private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);
  private static final AtomicBoolean BEGUN = new AtomicBoolean();

  /** Tells whether the JIT compiler still finds work. On many cores it is soon done. */
  private static final class CompilerGauge {
    private static final Duration WINDOW = Duration.ofSeconds(1);

    private final @Nullable CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    private Deadline window = Deadline.after(WINDOW);
    private long spentMillis;

    boolean isBusy() {
      if (compiler == null || !window.hasPassed()) {
        return compiler != null;
      }
      long before = spentMillis;
      spentMillis = compiler.getTotalCompilationTime();
      window = Deadline.after(WINDOW);
      return spentMillis - before > WINDOW.toMillis() / 10;
    }
  }

  private WarmUp() {}

  /** Never fails, and does nothing for a JVM's second node. */
  static CompletableFuture<Ack> run(Settings node, BooleanSupplier wanted) {
    Duration time = node.config().getDuration("quadrat.warm-up");
    if (time.isZero() || BEGUN.getAndSet(true)) {
      return completedFuture(Ack.DONE);
    }
    Deadline end = Deadline.after(time);
    CompilerGauge compiler = new CompilerGauge();
    CompletableFuture<Ack> done = new CompletableFuture<>();
    Runnable work =
        () -> {
          try {
            inFolder(node, () -> !end.hasPassed() && compiler.isBusy() && wanted.getAsBoolean());
          } catch (RuntimeException e) {
            LOG.warn("This node starts without a warm-up: {}", Refusal.unwrap(e).getMessage());
          } finally {
            done.complete(Ack.DONE);
          }
        };
    new Thread(work, "warm-up").start();
    return done;
  }

  private static void inFolder(Settings node, BooleanSupplier goOn) {
    Path folder = TempFolders.create();
    List<ActorSystem<Void>> systems = new ArrayList<>();
    try (Store store = new Store(Database.embedded(folder))) {
      try {
        List<Grid> grids = new ArrayList<>();
        // With two, messages cross a socket as those of a cluster do.
        while (grids.size() < (node.isClustered() ? 2 : 1)) {
          ActorSystem<Void> system =
              ActorSystem.create(Behaviors.empty(), "warm-up", privateTo(node).config());
          systems.add(system);
          grids.add(new Grid(system, store, new SimpleMeterRegistry()));
          Cluster.get(system)
              .manager()
              .tell(Join.create(Cluster.get(systems.get(0)).selfMember().address()));
        }
        SampleTraffic traffic = new SampleTraffic(grids.get(grids.size() - 1));
        do {
          traffic.round();
        } while (goOn.getAsBoolean());
      } finally {
        systems.forEach(ActorSystem::terminate);
        systems.forEach(system -> system.getWhenTerminated().toCompletableFuture().join());
      }
    } finally {
      TempFolders.delete(folder);
    }
  }

  /** Akka needs a cluster port. It is on loopback, and as closed to strangers as the node's own. */
  private static Settings privateTo(Settings node) {
    Map<String, Object> settings = new HashMap<>();
    for (String name : List.of("cluster-cert", "cluster-key", "cluster-ca")) {
      settings.put(name, node.text(name));
    }
    settings.put("akka.loglevel", "OFF");
    settings.put("akka.jvm-shutdown-hooks", false);
    settings.put("akka.coordinated-shutdown.run-by-actor-system-terminate", false);
    return new Settings(settings);
  }
}
