package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.cell.CellProtocol.Describe;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Allowance;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Host;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.registry.Changes;
import io.quadrat.grid.registry.RegistryProtocol.Count;
import io.quadrat.grid.registry.RegistryProtocol.Counted;
import io.quadrat.grid.registry.RegistryProtocol.Looked;
import io.quadrat.grid.registry.RegistryProtocol.Lookup;
import io.quadrat.grid.registry.Report;
import io.quadrat.index.Colliders;
import io.quadrat.index.Hits;
import io.quadrat.index.Layout;
import io.quadrat.index.Query;
import io.quadrat.index.Selection;
import io.quadrat.index.Sizes;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Runs the operations of one call on one world, within the call's deadline. An operation that meets
 * a newer layout goes on with that one, unseen by the caller.
 */
public final class Coordinator {
  private static final Duration STALE_PAUSE = Duration.ofMillis(10);

  private final Host host;
  private final Directory directory;
  private final Allowance allowance;
  private final Deadline deadline;
  private volatile View view;

  /** The world was made again with another space, so the caller's input must be checked again. */
  public static final class Replaced extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  public Coordinator(Host host, Directory directory, View view, Allowance allowance) {
    this.host = host;
    this.directory = directory;
    this.view = view;
    this.allowance = allowance;
    deadline = allowance.deadline();
  }

  public WorldSettings settings() {
    return view.spec().settings();
  }

  public Allowance allowance() {
    return allowance;
  }

  public Host host() {
    return host;
  }

  public Deadline deadline() {
    return deadline;
  }

  /** Sends a request that is safe to repeat. */
  public <R> CompletableFuture<R> read(Address to, Request<R> request) {
    return host.post().insist(to, request, deadline);
  }

  public CompletableFuture<Report> write(Changes changes) {
    return new WriteCall(this).run(changes);
  }

  public CompletableFuture<List<Hits>> query(List<Query> queries) {
    return attempt(now -> new QueryCall(this, now, queries).run());
  }

  /** The colliders that exist and are selected, in no order. */
  public CompletableFuture<Colliders> get(long[] ids, Selection selection) {
    int most = (int) Math.min(Integer.MAX_VALUE, host.limits().bytesInFlight() / 6);
    return attempt(
            now -> {
              int[][] groups = Changes.group(ids, now.spec().registries());
              return Futures.each(
                  groups.length,
                  index ->
                      groups[index].length == 0 && (index > 0 || ids.length > 0)
                          ? completedFuture(new Looked(new Colliders(0), 0))
                          : read(
                              now.spec().registry(index),
                              new Lookup(
                                  now.spec().generation(),
                                  Changes.pick(ids, groups[index]),
                                  selection,
                                  most)));
            })
        .thenApply(
            parts -> {
              if (parts.stream().mapToInt(Looked::done).sum() < ids.length) {
                throw host.limits().tooManyBytes();
              }
              Colliders found = new Colliders();
              parts.forEach(part -> found.addAll(part.colliders()));
              allowance.take(
                  IntStream.range(0, found.size())
                      .mapToLong(row -> Sizes.inReply(found, row))
                      .sum());
              return found;
            });
  }

  public CompletableFuture<Long> count() {
    return attempt(
            now ->
                Futures.each(
                    now.spec().registries(),
                    index -> read(now.spec().registry(index), new Count(now.spec().generation()))))
        .thenApply(counts -> counts.stream().mapToLong(Counted::count).sum());
  }

  /** A cell as an operator sees it. */
  public record CellInfo(Rect bounds, int depth, int colliders, String node) {}

  public CompletableFuture<List<CellInfo>> describe() {
    return attempt(
        now ->
            Futures.each(
                now.layout().size(),
                cell ->
                    read(now.spec().cell(cell), new Describe())
                        .thenApply(
                            found -> {
                              int path = now.layout().path(cell);
                              return new CellInfo(
                                  now.layout().boundsOf(path),
                                  Layout.depthOf(path),
                                  found.colliders(),
                                  found.node());
                            })));
  }

  /**
   * Runs an operation, and again on the world's present layout for as long as it is refused as
   * stale.
   */
  public <T> CompletableFuture<T> attempt(Function<View, CompletableFuture<T>> operation) {
    View tried = view;
    return Futures.attempt(() -> operation.apply(tried))
        .exceptionallyCompose(failure -> recover(failure, tried, () -> attempt(operation)));
  }

  <T> CompletableFuture<T> recover(
      Throwable failure, View tried, Supplier<CompletableFuture<T>> again) {
    if (!Refusal.is(failure, Refusal.Code.STALE)) {
      return failedFuture(failure);
    }
    return directory
        .refresh(settings().name(), deadline)
        .thenCompose(
            fresh -> {
              if (!fresh.spec().settings().sameSpace(settings())) {
                throw new Replaced();
              }
              view = fresh;
              return fresh.isOf(tried.spec()) ? host.post().later(STALE_PAUSE, again) : again.get();
            });
  }

  public View view() {
    return view;
  }
}
