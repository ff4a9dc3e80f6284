package io.quadrat.grid.cell;

import io.quadrat.clustering.DbscanPart;
import io.quadrat.clustering.GridView;
import io.quadrat.clustering.HeatMap;
import io.quadrat.clustering.Points;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.CellProtocol.Centres;
import io.quadrat.grid.protocol.CellProtocol.Gather;
import io.quadrat.grid.protocol.CellProtocol.JobDue;
import io.quadrat.grid.protocol.CellProtocol.RunDbscan;
import io.quadrat.grid.protocol.CellProtocol.SumHeat;
import io.quadrat.grid.protocol.CellProtocol.SumSquares;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.tree.Layout;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/**
 * A cell's long jobs. They work on a copy of their input and on other threads, so that ticks go on.
 */
final class Jobs {
  /** A copy of a point, and its share of the index that a job builds. */
  private static final int BYTES_A_POINT = 120;

  private final Host host;

  private final Supplier<WorldAccount> account;
  private final Map<Long, Deadline> running = new ConcurrentHashMap<>();

  private final Set<JobDue> due = ConcurrentHashMap.newKeySet();
  private final Consumer<JobDue> cell;
  private volatile boolean closed;

  Jobs(Host host, Supplier<WorldAccount> account, Consumer<JobDue> cell) {
    this.host = host;
    this.account = account;
    this.cell = cell;
  }

  void heat(SumHeat job) {
    start(
        job.job(),
        job.reply(),
        () -> copy(job.centres(), job.reply().deadline()),
        Colliders::size,
        copy -> HeatMap.of(copy, job.frame()));
  }

  void squares(SumSquares job) {
    start(
        job.job(),
        job.reply(),
        () -> copy(job.centres(), job.reply().deadline()),
        Colliders::size,
        copy -> {
          GridView.Part part = job.view().sum(copy, host.limits().bytesInFlight());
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
        parts -> parts.stream().mapToInt(Points::size).sum(),
        parts -> DbscanPart.of(Points.join(parts, spec.settings().dimensions()), own, job.rules()));
  }

  /** The cell has stopped. The callers of jobs that lack their points ask its successor. */
  void close() {
    closed = true;
    due.forEach(job -> job.copy().completeExceptionally(Refusal.again()));
  }

  /** A repeat of a running job is ignored. */
  private <T, R> void start(
      long id,
      Reply<R> reply,
      Supplier<CompletableFuture<T>> input,
      ToIntFunction<T> size,
      Function<T, R> work) {
    Deadline deadline = reply.deadline();
    if (running.putIfAbsent(id, deadline) != null) {
      return;
    }
    WorldAccount world = account.get();
    Function<T, R> job =
        points -> {
          long bytes = (long) BYTES_A_POINT * size.applyAsInt(points);
          try (Charge memory = world.charge(Resource.IN_FLIGHT)) {
            memory.add(Math.min(bytes, host.limits().bytesInFlight() / 4));
            return work.apply(points);
          }
        };
    reply.follow(
        world
            .work
            .job(
                deadline,
                () -> {
                  deadline.check();
                  return host.messenger().within(deadline, input.get());
                },
                job)
            .whenComplete((done, failure) -> running.remove(id)));
  }

  private CompletableFuture<Colliders> copy(Centres centres, Deadline deadline) {
    JobDue job = new JobDue(centres, deadline, new CompletableFuture<>());
    due.add(job);
    Futures.always(job.copy(), () -> due.remove(job));
    cell.accept(job);
    if (closed) {
      close();
    }
    return job.copy();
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
