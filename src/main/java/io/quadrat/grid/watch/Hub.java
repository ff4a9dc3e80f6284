package io.quadrat.grid.watch;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.util.concurrent.MoreExecutors;
import io.quadrat.grid.call.Directory;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Host;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.registry.RegistryProtocol.Poll;
import io.quadrat.grid.registry.RegistryProtocol.Tapped;
import io.quadrat.grid.registry.RegistryProtocol.Untap;
import io.quadrat.index.Ids;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one world's mirror fed from its registries. All its state, and its subscriptions', is
 * touched only through {@link #run}.
 */
final class Hub {
  private static final Duration POLL_TIMEOUT = Duration.ofSeconds(3);
  private static final Duration RETRY = Duration.ofMillis(200);
  private static final Duration TIDY_EVERY = Duration.ofSeconds(5);

  final Mirror mirror = new Mirror();
  final Set<Subscription> subscriptions = new HashSet<>();
  final Host host;

  /** Why its watches have ended, if they have. */
  volatile @Nullable Refusal failure;

  private final Directory directory;
  private final Executor serial;
  private final long tap = ThreadLocalRandom.current().nextLong();
  private WorldSpec spec;
  private List<Line> lines = List.of();
  private Deadline nextTidy = Deadline.after(TIDY_EVERY);

  /** The state of the tap on one registry. */
  private static final class Line {
    final Address.OfRegistry registry;
    long cursor;
    long reached;

    /** Whether an aim is on its way, or a poll has yet to make the tap. */
    boolean waiting = true;

    boolean closed;

    Line(Address.OfRegistry registry) {
      this.registry = registry;
    }
  }

  Hub(Host host, Directory directory, WorldSpec spec) {
    this.host = host;
    this.directory = directory;
    this.spec = spec;
    serial = MoreExecutors.newSequentialExecutor(host.post().executor());
    run(this::connect);
  }

  void run(Runnable work) {
    serial.execute(
        () -> {
          try {
            work.run();
          } catch (RuntimeException e) {
            fail(e);
          }
        });
  }

  void later(Duration pause, Runnable work) {
    Futures.always(host.post().later(pause, () -> completedFuture(Ack.DONE)), () -> run(work));
  }

  /** Puts changed settings and new data into effect. */
  void advance() {
    mirror.settle(lines.stream().mapToLong(line -> line.reached).min().orElse(0));
    for (Line line : lines) {
      if (!line.waiting && !line.closed && line.reached < mirror.coverage.aim()) {
        line.waiting = true;
        // The next update says whether it arrived.
        Futures.always(
            host.post()
                .ask(
                    line.registry,
                    mirror.coverage.request(tap, line.reached),
                    Deadline.after(POLL_TIMEOUT)),
            () -> run(() -> line.waiting = false));
      }
    }
    subscriptions.forEach(Subscription::deliver);
  }

  void close() {
    for (Line line : lines) {
      line.closed = true;
      Futures.always(host.post().ask(line.registry, new Untap(tap), host.deadline()), () -> {});
    }
  }

  private void connect() {
    lines.forEach(line -> line.closed = true);
    lines =
        IntStream.range(0, spec.registries())
            .mapToObj(index -> new Line(spec.registry(index)))
            .toList();
    lines.forEach(this::poll);
  }

  private void poll(Line line) {
    if (!line.closed) {
      Futures.then(
          host.post().ask(line.registry, new Poll(tap, line.cursor), Deadline.after(POLL_TIMEOUT)),
          update -> run(() -> onUpdate(line, update)),
          failure -> run(() -> onFailure(line, failure)));
    }
  }

  private void onUpdate(Line line, Tapped update) {
    if (line.closed) {
      return;
    }
    line.waiting &= line.cursor != 0 && update.aim() == line.reached;
    line.cursor = update.cursor();
    line.reached = update.aim();
    poll(line);
    mirror.apply(update, id -> Ids.range(id, lines.size()) == line.registry.index());
    if (nextTidy.hasPassed()) {
      nextTidy = Deadline.after(TIDY_EVERY);
      mirror.forgetUnwatched();
      // Keeps the world in use.
      Futures.always(directory.view(spec.settings().name(), host.deadline()), () -> {});
    }
    advance();
  }

  private void onFailure(Line line, Throwable failure) {
    if (!Refusal.is(failure, Refusal.Code.STALE)) {
      if (host.leased().getAsBoolean()) {
        later(RETRY, () -> poll(line));
      } else {
        fail(Refusal.unavailable("this node is cut off from its cluster"));
      }
      return;
    }
    Futures.then(
        directory.refresh(spec.settings().name(), host.deadline()),
        view -> run(() -> onWorld(line, view.spec())),
        cause ->
            run(
                () -> {
                  if (Refusal.is(cause, Refusal.Code.NOT_FOUND)) {
                    fail(cause);
                  } else {
                    later(RETRY, () -> poll(line));
                  }
                }));
  }

  private void onWorld(Line line, WorldSpec now) {
    if (line.closed) {
      return;
    }
    if (!now.settings().sameSpace(spec.settings())) {
      fail(Refusal.notFound("the world \"" + spec.settings().name() + "\" was deleted"));
    } else if (now.id() == spec.id()) {
      later(RETRY, () -> poll(line));
    } else {
      spec = now;
      connect();
    }
  }

  private void fail(Throwable cause) {
    lines.forEach(line -> line.closed = true);
    failure = Refusal.of(cause);
    subscriptions.forEach(Subscription::deliver);
  }
}
