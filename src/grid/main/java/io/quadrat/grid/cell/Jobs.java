package io.quadrat.grid.cell;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.clustering.DbscanPart;
import io.quadrat.clustering.GridView;
import io.quadrat.clustering.HeatMap;
import io.quadrat.clustering.Points;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldAccount;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.CellProtocol.Centres;
import io.quadrat.grid.protocol.CellProtocol.Gather;
import io.quadrat.grid.protocol.CellProtocol.RunDbscan;
import io.quadrat.grid.protocol.CellProtocol.SumHeat;
import io.quadrat.grid.protocol.CellProtocol.SumSquares;
import io.quadrat.index.tree.Layout;
import io.quadrat.index.tree.Territory;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/**
 * A cell's long jobs. In their turn they copy their input, and then work on other threads, so that
 * ticks go on.
 */
final class Jobs {
  private final Host host;
  private final Replica replica;
  private final Supplier<WorldAccount> account;
  private final Map<Long, Deadline> running = new ConcurrentHashMap<>();

  /** What those whose turn has come wait for, until the cell's own thread gets to them. */
  private final Map<Long, CompletableFuture<Ack>> due = new ConcurrentHashMap<>();

  private final LongConsumer onDue;
  private volatile boolean closed;

  /** After onDue, from any thread, the cell must call {@link #begin} or {@link #close}. */
  Jobs(Host host, Replica replica, Supplier<WorldAccount> account, LongConsumer onDue) {
    this.onDue = onDue;
    this.account = account;
    this.replica = replica;
    this.host = host;
  }

  void heat(SumHeat job) {
    start(
        job.job(),
        job.reply(),
        () -> completedFuture(replica.copy(job.centres())),
        copy -> HeatMap.of(copy, job.frame()));
  }

  void squares(SumSquares job) {
    start(
        job.job(),
        job.reply(),
        () -> completedFuture(replica.copy(job.centres())),
        copy -> {
          GridView.Part part =
              job.view().sum(copy, host.limits().bytesInFlight(), job.reply().deadline()::check);
          if (part == null) {
            throw host.limits().tooManyBytes();
          }
          return part;
        });
  }

  /** Fetches the points of a territory and its margin from their cells, and labels them. */
  void dbscan(RunDbscan job) {

    WorldSpec spec = job.spec();
    Layout layout = spec.layout();
    Territory own = layout.territoryOf(job.path());
    List<Rect> boxes = withMargin(own, 2.001 * job.rules().eps(), job.rules().geographic());
    IntArrayList cells = new IntArrayList();
    layout.cellsOf(boxes, cells);
    Centres centres = new Centres(boxes, job.selection());
    start(
        job.job(),
        job.reply(),
        () ->
            Futures.<Points>each(
                cells.size(),
                i ->
                    host.messenger()
                        .to(spec.cell(cells.getInt(i)))
                        .insist(points -> new Gather(centres, points), job.reply().deadline())),
        parts ->
            DbscanPart.of(
                Points.join(parts, spec.settings().dimensions()),
                own,
                job.rules(),
                job.reply().deadline()::check));
  }

  /** A repeat of a running job is ignored. */
  private <T, R> void start(
      long id, Reply<R> reply, Supplier<CompletableFuture<T>> input, Function<T, R> work) {
    if (running.putIfAbsent(id, reply.deadline()) != null) {
      return;
    }
    WorldAccount world = account.get();
    CompletableFuture<Ack> begun = new CompletableFuture<>();
    CompletableFuture<R> result =
        begun.thenCompose(now -> input.get()).thenApplyAsync(work, world.jobs());
    reply.follow(result.whenComplete((done, failure) -> running.remove(id)));
    Futures.then(
        host.messenger().within(reply.deadline(), world.jobQueue.enter(0)),
        turn -> {
          Futures.always(result, turn::end);
          due.put(id, begun);
          onDue.accept(id);
          if (closed) {
            close();
          }
        },
        begun::completeExceptionally);
  }

  void begin(long job) {
    CompletableFuture<Ack> begun = due.remove(job);
    if (begun != null && replica.isWhole()) {
      begun.complete(Ack.DONE);
    } else if (begun != null) {
      begun.completeExceptionally(Refusal.again());
    }
  }

  /** The cell has stopped. The callers of jobs that have not begun ask its successor. */
  void close() {
    closed = true;
    due.values().forEach(begun -> begun.completeExceptionally(Refusal.again()));
  }

  Ack cancel(long job) {
    Optional.ofNullable(running.get(job)).ifPresent(Deadline::cancel);
    return Ack.DONE;
  }

  private static List<Rect> withMargin(Territory own, double margin, boolean geographic) {
    if (!geographic) {
      return List.of(
          new Rect(
                  Math.max(-1e300, own.minX()),
                  Math.max(-1e300, own.minY()),
                  Math.min(1e300, own.maxX()),
                  Math.min(1e300, own.maxY()))
              .grown(margin));
    }
    double north = margin / Sphere.METRES_PER_DEGREE;
    // The margin spans the most longitude nearest to a pole.
    double east =
        new Cap(0, Math.min(90, Math.max(-own.minY(), own.maxY())), margin).boxes().get(0).maxX();
    return Sphere.boxes(
        Math.max(-180, own.minX()) - east,
        own.minY() - north,
        Math.min(180, own.maxX()) + east,
        own.maxY() + north);
  }
}
