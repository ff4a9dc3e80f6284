package io.quadrat.grid.watch;

import com.google.common.util.concurrent.MoreExecutors;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.call.Directory;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.RegistryProtocol.CloseCursor;
import io.quadrat.grid.protocol.RegistryProtocol.Covered;
import io.quadrat.grid.protocol.RegistryProtocol.PollCursor;
import io.quadrat.grid.protocol.RegistryProtocol.SetCoverage;
import io.quadrat.grid.protocol.RegistryProtocol.WatchDelta;
import io.quadrat.index.collider.Ids;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one world's mirror up to date from its registries. All its state, and its subscriptions',
 * is touched only through {@link #run}.
 */
final class MirrorUpdater {
  private static final Duration POLL_TIMEOUT = Duration.ofSeconds(3);
  private static final Duration RETRY = Duration.ofMillis(200);
  private static final Duration TIDY_EVERY = Duration.ofSeconds(5);

  final Mirror mirror = new Mirror();
  final Set<Subscription> subscriptions = new HashSet<>();
  final Host host;
  final WorldAccount account;

  /** Why its watches have ended, if they have. */
  volatile @Nullable Refusal failure;

  private final Directory directory;
  private final Executor serial;
  private final Charge memory;
  private final Deadline life = Deadline.never();
  private final long cursor = ThreadLocalRandom.current().nextLong();
  private WorldSpec spec;
  private List<Source> sources = List.of();
  private Deadline nextTidy = Deadline.after(TIDY_EVERY);

  /** Whether a timer is set for the exits that wait. */
  private boolean revisiting;

  /** The state of the cursor on one registry. */
  private static final class Source {
    final Address.OfRegistry registry;
    long position;
    long reached;

    /** Whether a coverage is on its way, or a poll has yet to make the cursor. */
    boolean waiting = true;

    boolean closed;

    Source(Address.OfRegistry registry) {
      this.registry = registry;
    }
  }

  MirrorUpdater(Host host, Directory directory, WorldSpec spec) {
    this.host = host;
    this.directory = directory;
    this.spec = spec;
    account = host.budget().of(spec.settings().name());
    memory = account.charge(Resource.KEPT).establish();
    serial = MoreExecutors.newSequentialExecutor(account.work.threads);
    run(this::connect);
  }

  void run(Runnable work) {
    serial.execute(
        () -> {
          try {
            mirror.tests.begin();
            life.run(
                () -> {
                  work.run();
                  return Ack.DONE;
                },
                this::pace);
          } catch (RuntimeException e) {
            fail(e);
          }
        });
  }

  private void pace(long nanos) {
    mirror.tests.sample(nanos);
    account.work.pace(life, nanos);
  }

  void later(Duration pause, Runnable work) {
    host.messenger().schedule(pause, () -> run(work));
  }

  /** Puts changed settings and new data into effect. */
  void advance() {
    long reached = sources.stream().mapToLong(source -> source.reached).min().orElse(0);
    mirror.settle(reached);
    if (mirror.releaseExits(reached, sources.size()) && !revisiting) {
      revisiting = true;
      later(HeldExits.SKEW.dividedBy(4), this::revisit);
    }
    for (Source source : sources) {
      if (!source.waiting && !source.closed && source.reached < mirror.coverage.revision()) {
        source.waiting = true;
        // The next update says whether it arrived.
        Covered covered = mirror.coverage.since(source.reached);
        Futures.always(
            host.messenger()
                .to(source.registry)
                .<Ack>ask(
                    reply -> new SetCoverage(cursor, covered, reply), Deadline.after(POLL_TIMEOUT)),
            () -> run(() -> source.waiting = false));
      }
    }
    subscriptions.forEach(Subscription::deliver);
  }

  private void revisit() {
    revisiting = false;
    if (failure == null) {
      advance();
    }
  }

  void close() {
    memory.close();
    for (Source source : sources) {
      source.closed = true;
      host.messenger()
          .to(source.registry)
          .tell(reply -> new CloseCursor(cursor, reply), host.deadline());
    }
  }

  private void connect() {
    sources.forEach(source -> source.closed = true);
    sources =
        IntStream.range(0, spec.registries())
            .mapToObj(index -> new Source(spec.registry(index)))
            .toList();
    sources.forEach(this::poll);
  }

  private void poll(Source source) {
    if (!source.closed) {
      long position = source.position;
      Futures.then(
          host.messenger()
              .to(source.registry)
              .<WatchDelta>ask(
                  reply -> new PollCursor(cursor, position, reply), Deadline.after(POLL_TIMEOUT)),
          update -> run(() -> onUpdate(source, update)),
          failure -> run(() -> onFailure(source, failure)));
    }
  }

  private void onUpdate(Source source, WatchDelta update) {
    if (source.closed) {
      return;
    }
    source.waiting &= source.position != 0 && update.revision() == source.reached;
    source.position = update.position();
    source.reached = update.revision();
    try {
      memory.resize(mirror.bytesWith(update.put()));
    } catch (Refusal tooMuch) {
      shed(tooMuch);
      return;
    }
    poll(source);
    mirror.apply(update, id -> Ids.range(id, sources.size()) == source.registry.index());
    if (nextTidy.hasPassed()) {
      nextTidy = Deadline.after(TIDY_EVERY);
      mirror.forgetUnwatched();
      // Keeps the world in use.
      Futures.always(directory.view(spec.settings().name(), host.deadline()), () -> {});
    }
    advance();
  }

  private void onFailure(Source source, Throwable failure) {
    if (source.closed) {
      return;
    }
    if (Refusal.is(failure, Refusal.Code.RESOURCE_EXHAUSTED)) {
      shed(Refusal.of(failure));
      return;
    }
    if (Refusal.is(failure, Refusal.Code.UNIMPLEMENTED)) {
      fail(failure);
      return;
    }
    if (!Refusal.is(failure, Refusal.Code.STALE)) {
      if (host.leased().getAsBoolean()) {
        later(RETRY, () -> poll(source));
      } else {
        fail(Refusal.unavailable("this node is cut off from its cluster"));
      }
      return;
    }
    Futures.then(
        directory.refresh(spec.settings().name(), host.deadline()),
        view -> run(() -> onWorld(source, view.spec())),
        cause ->
            run(
                () -> {
                  if (Refusal.is(cause, Refusal.Code.NOT_FOUND)) {
                    fail(cause);
                  } else {
                    later(RETRY, () -> poll(source));
                  }
                }));
  }

  private void onWorld(Source source, WorldSpec now) {
    if (source.closed) {
      return;
    }
    if (!now.settings().sameSpace(spec.settings())) {
      fail(Refusal.notFound("the world \"" + spec.settings().name() + "\" was deleted"));
    } else if (now.id() == spec.id()) {
      later(RETRY, () -> poll(source));
    } else {
      spec = now;
      connect();
    }
  }

  /** What the watches cover does not fit. The greediest end, and the rest get a fresh copy. */
  private void shed(Refusal cause) {
    if (mirror.shed(cause)) {
      connect();
      subscriptions.forEach(Subscription::deliver);
    } else {
      fail(cause);
    }
  }

  private void fail(Throwable cause) {
    sources.forEach(source -> source.closed = true);
    failure = Refusal.of(cause);
    subscriptions.forEach(Subscription::deliver);
  }
}
