package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.ReadQueue;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.budget.WorldWork;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.CellProtocol;
import io.quadrat.grid.protocol.CellProtocol.Describe;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.RegistryProtocol;
import io.quadrat.grid.protocol.RegistryProtocol.Count;
import io.quadrat.grid.protocol.RegistryProtocol.Counted;
import io.quadrat.grid.protocol.RegistryProtocol.Flush;
import io.quadrat.grid.protocol.RegistryProtocol.Looked;
import io.quadrat.grid.protocol.RegistryProtocol.Lookup;
import io.quadrat.index.collider.ByteSizes;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.time.Span;
import io.quadrat.index.tree.Layout;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Runs the operations of one call on one world, within the call's deadline, and holds their memory
 * until that is cancelled. An operation that meets a newer layout goes on with that one, unseen by
 * the caller.
 */
public final class Coordinator {
  private static final Duration STALE_PAUSE = Duration.ofMillis(10);

  /** With more, even a short request may be much work to plan. */
  private static final int FEW_CELLS = 64;

  /** A guess, for some 60 hits. */
  private static final int BYTES_A_QUERY = 2048;

  private final Host host;
  private final Directory directory;
  private final Charge memory;
  private final AtomicLong wanted = new AtomicLong();
  private final Executor threads;
  private final Deadline deadline;
  private final WorldAccount account;
  private volatile View view;

  /** How a call begins. */
  public enum Size {
    /** On the caller's thread. */
    SMALL,
    /** On the world's threads. */
    LARGE,
    /** A step. In a small world, all of it is one turn of the world's one actor. */
    TICK
  }

  /** The world was made again with another space, so the caller's input must be checked again. */
  private static final class Replaced extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private Coordinator(Directory directory, View view, Deadline deadline) {
    this.directory = directory;
    this.view = view;
    this.deadline = deadline;
    host = directory.host();

    account = host.budget().of(view.spec().settings().name());
    memory = account.charge(Resource.IN_FLIGHT).until(deadline);
    threads = account.work.on(deadline);
  }

  /**
   * Runs a call on a world. The work checks its input against the world's settings first; if those
   * turn out to be of a world that has since been replaced, it runs again.
   *
   * @param size of its request
   */
  public static <T> CompletableFuture<T> run(
      Directory directory,
      String world,
      Deadline deadline,
      Size size,
      Function<Coordinator, CompletableFuture<T>> work) {
    CompletableFuture<View> known = directory.view(world, deadline);
    boolean atOnce = known.isDone();
    return known.thenCompose(
        view -> {
          Coordinator call = new Coordinator(directory, view, deadline);
          return call.begin(atOnce, size, work)
              .exceptionallyCompose(
                  failure ->
                      call.ifReplaced(failure, () -> run(directory, world, deadline, size, work)));
        });
  }

  private <T> CompletableFuture<T> begin(
      boolean atOnce, Size size, Function<Coordinator, CompletableFuture<T>> work) {
    Supplier<CompletableFuture<T>> start = () -> Futures.attempt(() -> work.apply(this));
    if (size == Size.TICK && view.spec().isSmall()) {
      return host.messenger()
          .inTurnOf(
              view.spec().registry(0),
              deadline,
              () -> account.work.inTurn(deadline, WorldWork.LONGEST_TURN, start),
              () -> elsewhere(start));
    }
    boolean light = size == Size.SMALL && view.layout().size() <= FEW_CELLS;
    return atOnce && (light || account.work.threads.isCurrent())
        ? account.work.run(deadline, start)
        : elsewhere(start);
  }

  private <T> CompletableFuture<T> elsewhere(Supplier<CompletableFuture<T>> start) {
    return completedFuture(this).thenComposeAsync(same -> start.get(), threads);
  }

  /**
   * Runs a part of a step that changes nothing. If it is too long for an actor's turn, it starts
   * again outside.
   */
  public <T> CompletableFuture<T> repeatable(Supplier<CompletableFuture<T>> part) {
    return Futures.attempt(part)
        .exceptionallyCompose(
            failure ->
                Refusal.unwrap(failure) instanceof WorldWork.Overrun
                    ? elsewhere(part)
                    : failedFuture(failure));
  }

  /**
   * Goes on under the deadline, on the world's threads. An actor of this node replies in its own
   * turn, which the rest of the call must not hold up.
   */
  public <T> CompletableFuture<T> resume(CompletableFuture<T> awaited) {
    return awaited.isDone() ? awaited : awaited.thenApplyAsync(value -> value, threads);
  }

  /** The same for a part of a clustering job. */
  public <T, R> CompletableFuture<R> asJob(CompletableFuture<T> input, Function<T, R> work) {
    return input.thenApplyAsync(work, account.work.jobs(deadline));
  }

  private <T> CompletableFuture<T> ifReplaced(
      Throwable failure, Supplier<CompletableFuture<T>> again) {
    if (Refusal.unwrap(failure) instanceof Replaced) {
      return again.get();
    }
    if (!Refusal.is(failure, Refusal.Code.INVALID_ARGUMENT)
        && !Refusal.is(failure, Refusal.Code.FAILED_PRECONDITION)) {
      return failedFuture(failure);
    }
    return directory
        .refresh(settings().name(), deadline)
        .thenCompose(
            fresh ->
                fresh.spec().settings().sameSpace(settings())
                    ? failedFuture(failure)
                    : again.get());
  }

  public WorldSettings settings() {
    return view.spec().settings();
  }

  /** Holds memory until the call ends, or refuses. */
  public void take(long bytes) {
    wanted.addAndGet(bytes);
    memory.add(bytes);
  }

  public Host host() {
    return host;
  }

  public Deadline deadline() {
    return deadline;
  }

  public View view() {
    return view;
  }

  public WorldAccount account() {
    return account;
  }

  /** Joins the world's queue, for a read of so many queries. */
  public ReadQueue.Turn enqueue(int queries) {
    return account.work.reads.enter((long) BYTES_A_QUERY * queries);
  }

  /**
   * Runs a read, whose reply may be large, once the world has room for that.
   *
   * @param afterWrite it then waits for all its time, as a refusal would invite a repeat
   */
  public <T> CompletableFuture<T> inTurn(
      ReadQueue.Turn turn, boolean afterWrite, Supplier<CompletableFuture<T>> read) {
    long before = wanted.get();
    return resume(
            afterWrite ? host.messenger().within(deadline, turn.due) : host.await(turn, deadline))
        .thenCompose(due -> read.get())
        .whenComplete(
            (result, failure) ->
                turn.end(failure != null && wanted.get() == before ? -1 : wanted.get() - before));
  }

  /** Asks a cell something that is safe to repeat. */
  <R> CompletableFuture<R> read(
      Address.OfCell cell, Function<Reply<R>, CellProtocol.Call> request) {
    return resume(host.messenger().to(cell).insist(request, deadline));
  }

  /** Asks a registry something that is safe to repeat. */
  <R> CompletableFuture<R> read(
      Address.OfRegistry registry, Function<Reply<R>, RegistryProtocol.Call> request) {
    return resume(host.messenger().to(registry).insist(request, deadline));
  }

  /** The colliders that exist and are selected, in no order. */
  public CompletableFuture<Colliders> get(long[] ids, Selection selection) {
    int most = (int) Math.min(Integer.MAX_VALUE, host.limits().bytesInFlight() / 6);
    return attempt(
            now -> {
              int[][] groups = Changes.group(ids, now.spec().registries());
              return host.messenger()
                  .<Looked>each(
                      groups.length,
                      index ->
                          groups[index].length == 0 && (index > 0 || ids.length > 0)
                              ? completedFuture(new Looked(new Colliders(0), 0))
                              : read(
                                  now.spec().registry(index),
                                  reply ->
                                      new Lookup(
                                          now.spec().generation(),
                                          Changes.pick(ids, groups[index]),
                                          selection,
                                          most,
                                          reply)));
            })
        .thenApply(
            parts -> {
              Colliders found = parts.size() == 1 ? parts.get(0).colliders() : new Colliders();
              int done = 0;
              for (Looked part : parts) {
                done += part.done();
                if (parts.size() > 1) {
                  found.addAll(part.colliders());
                }
              }
              if (done < ids.length) {
                throw host.limits().tooManyBytes();
              }
              long bytes = 0;
              for (int row = 0; row < found.size(); row++) {
                bytes += ByteSizes.inReply(found, row);
              }
              take(bytes);
              return found;
            });
  }

  public CompletableFuture<List<Counted>> counts() {
    return attempt(now -> counts(now.spec()));
  }

  /** Completes once the events of all acknowledged writes can be read. */
  public CompletableFuture<List<Ack>> flushEvents() {
    return attempt(
        now ->
            Futures.each(
                now.spec().registries(),
                index ->
                    read(
                        now.spec().registry(index),
                        reply -> new Flush(now.spec().generation(), reply))));
  }

  /** The times that every registry's history holds. */
  CompletableFuture<Span> span() {
    return counts().thenApply(Coordinator::spanOf);
  }

  public static Span spanOf(List<Counted> counts) {
    Span span = counts.get(0).span();
    for (int i = 1; i < counts.size(); i++) {
      span = span.and(counts.get(i).span());
    }
    return span;
  }

  /** The end of an error's sentence. */
  String describe(Span span) {
    return settings().history() == 0
        ? "this world holds no time, as its history is 0"
        : span.describe();
  }

  /** The size and version of each registry. */
  CompletableFuture<List<Counted>> counts(WorldSpec spec) {
    return host.messenger()
        .each(
            spec.registries(),
            index -> read(spec.registry(index), reply -> new Count(spec.generation(), reply)));
  }

  /** A cell as an operator sees it. */
  public record CellInfo(Rect bounds, int depth, int colliders, String node) {}

  public CompletableFuture<List<CellInfo>> describe() {
    return attempt(
        now ->
            Futures.each(
                now.layout().size(),
                cell ->
                    read(now.spec().cell(cell), Describe::new)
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
  <T> CompletableFuture<T> attempt(Function<View, CompletableFuture<T>> operation) {
    View tried = view;
    return Futures.attempt(() -> operation.apply(tried))
        .exceptionallyCompose(failure -> recover(failure, tried, () -> attempt(operation)));
  }

  <T> CompletableFuture<T> recover(
      Throwable failure, View tried, Supplier<CompletableFuture<T>> again) {
    if (!Refusal.is(failure, Refusal.Code.STALE)) {
      return failedFuture(failure);
    }
    return resume(directory.refresh(settings().name(), deadline))
        .thenCompose(
            fresh -> {
              if (!fresh.spec().settings().sameSpace(settings())) {
                throw new Replaced();
              }
              view = fresh;
              return fresh.isOf(tried.spec())
                  ? resume(host.messenger().later(STALE_PAUSE, () -> completedFuture(fresh)))
                      .thenCompose(later -> again.get())
                  : again.get();
            });
  }
}
