package io.quadrat.grid.cell;

import io.quadrat.clustering.DbscanPart;
import io.quadrat.clustering.Points;
import io.quadrat.geometry.Cap;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Sphere;
import io.quadrat.grid.cell.CellProtocol.CancelJob;
import io.quadrat.grid.cell.CellProtocol.Gather;
import io.quadrat.grid.cell.CellProtocol.RunDbscan;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Host;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.Colliders;
import io.quadrat.index.Layout;
import io.quadrat.index.Rows;
import io.quadrat.index.Selection;
import io.quadrat.index.Territory;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** A cell's long jobs. They work on copies, on other threads, so that ticks go on. Thread-safe. */
final class Jobs {
  private final Host host;
  private final Map<Long, Deadline> running = new ConcurrentHashMap<>();

  Jobs(Host host) {
    this.host = host;
  }

  /** The selected rows whose centres are in this cell and in the boxes. */
  static int[] centres(Replica replica, Selection selection, Rect bounds, List<Shape> boxes) {
    Colliders all = replica.index().rows();
    Rows near = new Rows();
    boxes.forEach(box -> replica.index().search(box.bounds(), near));
    return IntStream.range(0, near.size())
        .map(near::get)
        .filter(
            row ->
                replica.territory().holds(all.x(row), all.y(row))
                    && (all.body(row) == null
                        || boxes.stream().anyMatch(box -> box.holds(all.x(row), all.y(row)))))
        .filter(selection.over(all, bounds))
        .toArray();
  }

  /**
   * Fetches the points of a territory and its margin from their cells, and labels them. A repeat of
   * a running job is ignored.
   */
  void dbscan(RunDbscan job, Reply<DbscanPart> reply) {
    if (running.putIfAbsent(job.id(), reply.deadline()) != null) {
      return;
    }
    WorldSpec spec = job.spec();
    Layout layout = spec.layout();
    Territory own = layout.territoryOf(job.path());
    List<Rect> boxes = withMargin(own, 2.001 * job.rules().eps(), job.rules().geographic());
    IntArrayList cells = new IntArrayList();
    layout.cellsOf(boxes, cells);
    Gather gather = new Gather(List.copyOf(boxes), job.selection());
    reply.follow(
        Futures.each(
                cells.size(),
                i -> host.post().insist(spec.cell(cells.getInt(i)), gather, reply.deadline()))
            .thenApplyAsync(
                parts ->
                    DbscanPart.of(
                        Points.join(parts, spec.settings().dimensions()),
                        own,
                        job.rules(),
                        reply.deadline()::check),
                host.jobs())
            .whenComplete((part, failure) -> running.remove(job.id())));
  }

  Ack cancel(CancelJob cancel) {
    Optional.ofNullable(running.get(cancel.id())).ifPresent(Deadline::cancel);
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
