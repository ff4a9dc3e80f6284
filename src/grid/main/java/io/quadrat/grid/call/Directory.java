package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Keeping;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.WorldProtocol;
import io.quadrat.grid.protocol.WorldProtocol.Resolve;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A node's cache of worlds. An entry may be out of date, which the cells and registries notice. It
 * is renewed in the background while in use, which also tells the world that it is. Thread-safe.
 */
public final class Directory {

  private final Host host;
  private final Map<String, Entry> entries = new ConcurrentHashMap<>();

  private static final class Entry {
    final View view;
    volatile long renewedAt = System.nanoTime();

    Entry(View view) {
      this.view = view;
    }

    boolean isOlderThan(Duration age) {
      return System.nanoTime() - renewedAt > age.toNanos();
    }
  }

  public Directory(Host host) {
    this.host = host;
  }

  public CompletableFuture<View> view(String name, Deadline deadline) {
    Entry entry = entries.get(name);
    if (entry == null) {
      return refresh(name, deadline);
    }
    if (entry.isOlderThan(entry.view.spec().settings().keeping().renewal())) {
      entry.renewedAt = System.nanoTime();
      Futures.always(refresh(name, host.deadline()), () -> {});
    }
    return completedFuture(entry.view);
  }

  /** Asks the world itself. */
  public CompletableFuture<View> refresh(String name, Deadline deadline) {
    return host.messenger()
        .to(new Address.OfWorld(name))
        .insist(Resolve::new, deadline)
        .thenApply(this::learn)
        .whenComplete(
            (view, failure) -> {
              if (Refusal.is(failure, Refusal.Code.NOT_FOUND)) {
                entries.remove(name);
              }
            });
  }

  /** Asks a world to change, and notes the generation that it replies with. */
  public <R> CompletableFuture<R> manage(
      String name, Function<Reply<R>, WorldProtocol.Call> request, Deadline deadline) {
    return host.messenger()
        .to(new Address.OfWorld(name))
        .ask(request, deadline)
        .thenApply(
            reply -> {
              if (reply instanceof WorldSpec spec) {
                learn(spec);
              }
              return reply;
            });
  }

  Host host() {
    return host;
  }

  private View learn(WorldSpec spec) {
    return entries.compute(
            spec.settings().name(),
            (name, old) -> old != null && old.view.isOf(spec) ? old : new Entry(new View(spec)))
        .view;
  }

  /** Tells the worlds that end when idle of the streams that are open on them. Call often. */
  public void reportStreams() {
    entries.forEach(
        (name, entry) -> {
          Keeping keeping = entry.view.spec().settings().keeping();
          if (keeping.idleSeconds() > 0
              && entry.isOlderThan(keeping.renewal())
              && host.budget().hasStreams(name)) {
            Futures.always(view(name, host.deadline()), () -> {});
          }
        });
  }

  /** What it knows, without asking or telling the world. */
  public @Nullable View known(String name) {
    Entry entry = entries.get(name);
    return entry == null ? null : entry.view;
  }

  /** A world has been deleted through this node. */
  public void forget(String name) {
    entries.remove(name);
  }

  public void forgetIdle() {
    entries
        .values()
        .removeIf(entry -> entry.isOlderThan(host.idleAfter().plus(Keeping.PLAIN.renewal())));
  }
}
