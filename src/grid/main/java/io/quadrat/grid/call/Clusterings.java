package io.quadrat.grid.call;

import io.quadrat.clustering.DbscanPart;
import io.quadrat.clustering.DbscanResult;
import io.quadrat.clustering.GridMap;
import io.quadrat.clustering.GridView;
import io.quadrat.clustering.HeatMap;
import io.quadrat.clustering.Projection;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.CellProtocol;
import io.quadrat.grid.protocol.CellProtocol.Centres;
import io.quadrat.grid.protocol.CellProtocol.RunDbscan;
import io.quadrat.grid.protocol.CellProtocol.SumHeat;
import io.quadrat.grid.protocol.CellProtocol.SumSquares;
import io.quadrat.grid.protocol.RegistryProtocol.Copy;
import io.quadrat.grid.protocol.RegistryProtocol.Counted;
import io.quadrat.grid.protocol.RegistryProtocol.Looked;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.tree.Layout;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** The clustering jobs of one call. */
public record Clusterings(Coordinator call) {
  /** A territory narrower than this many eps would be mostly margin. */
  private static final int EPS_A_SIDE = 8;

  private static final int BYTES_A_LABEL = 80;

  /** Colliders in id order, and the state that they are at least as new as. */
  public record Snapshot(Colliders colliders, WorldSettings settings, List<Long> stamp) {}

  /**
   * Each cell labels its own points, or one does for a group of cells that are small beside eps.
   */
  public CompletableFuture<DbscanResult> dbscan(Selection selection, DbscanPart.Rules rules) {
    CompletableFuture<List<DbscanPart>> parts =
        call.attempt(
            view -> {
              Map<Integer, Integer> workers = new LinkedHashMap<>();
              double least =
                  EPS_A_SIDE * rules.eps() / (rules.geographic() ? Sphere.METRES_PER_DEGREE : 1);
              for (int cell = 0; cell < view.layout().size(); cell++) {
                workers.putIfAbsent(widen(view.layout(), view.layout().path(cell), least), cell);
              }
              return Futures.all(
                  workers.entrySet().stream()
                      .map(
                          worker ->
                              job(
                                  view.spec().cell(worker.getValue()),
                                  (id, reply) ->
                                      new RunDbscan(
                                          id,
                                          view.spec(),
                                          worker.getKey(),
                                          selection,
                                          rules,
                                          reply),
                                  (DbscanPart part) -> (long) BYTES_A_LABEL * part.ids().length))
                      .toList());
            });
    return call.asJob(parts, all -> DbscanResult.merge(all, rules.geographic()));
  }

  /** The path's deepest ancestor, or itself, that is at least so wide and high. */
  private static int widen(Layout layout, int path, double least) {
    Rect area = layout.boundsOf(path);
    return path == 1 || Math.min(area.width(), area.height()) >= least
        ? path
        : widen(layout, path / 2, least);
  }

  public CompletableFuture<List<HeatMap>> heat(
      Selection selection, Region area, HeatMap.Frame frame) {
    Centres points = new Centres(area.boxes(), selection);
    return call.attempt(
        view ->
            jobs(
                view,
                points,
                (id, reply) -> new SumHeat(id, points, frame, reply),
                part -> (long) BYTES_A_LABEL * part.squares().length));
  }

  /** The grid method's map clusters. The view is made for the world's present bounds. */
  public CompletableFuture<GridMap> squares(
      Selection selection, Function<Projection, GridView> viewer) {
    return call.attempt(
        view -> {
          GridView asked = viewer.apply(view.spec().settings().projection());
          Centres points = new Centres(List.of(asked.area()), selection);
          return call.asJob(
              jobs(
                  view,
                  points,
                  (id, reply) -> new SumSquares(id, points, asked, reply),
                  GridView.Part::bytes),
              parts -> new GridMap(asked, parts));
        });
  }

  /** Runs a job in each cell that has some of the points. */
  private <R> CompletableFuture<List<R>> jobs(
      View view,
      Centres points,
      BiFunction<Long, Reply<R>, CellProtocol.Call> request,
      ToLongFunction<R> bytes) {
    IntArrayList cells = new IntArrayList();
    view.layout().cellsOf(points.boxes(), cells);
    return Futures.each(cells.size(), i -> job(view.spec().cell(cells.getInt(i)), request, bytes));
  }

  private <R> CompletableFuture<R> job(
      Address.OfCell cell,
      BiFunction<Long, Reply<R>, CellProtocol.Call> request,
      ToLongFunction<R> bytes) {
    long id = ThreadLocalRandom.current().nextLong();
    CompletableFuture<R> result = call.read(cell, reply -> request.apply(id, reply));
    return result.thenApply(
        part -> {
          call.take(bytes.applyAsLong(part));
          return part;
        });
  }

  /** Differs after any change that a snapshot would show. */
  public CompletableFuture<List<Long>> stamp() {
    return call.attempt(this::stampOf);
  }

  private CompletableFuture<List<Long>> stampOf(View view) {
    WorldSpec spec = view.spec();
    return call.counts(spec)
        .thenApply(
            counts ->
                Stream.concat(
                        Stream.of(spec.id(), spec.epoch()), counts.stream().map(Counted::version))
                    .toList());
  }

  /** Copies from the registries, where each collider is once, whatever moves. */
  public CompletableFuture<Snapshot> snapshot(Selection selection) {
    return call.attempt(
        view ->
            stampOf(view)
                .thenCompose(
                    stamp ->
                        call.asJob(
                            Futures.each(
                                view.spec().registries(),
                                index -> copy(view.spec(), index, selection)),
                            parts ->
                                new Snapshot(
                                    Colliders.inIdOrder(parts), view.spec().settings(), stamp))));
  }

  private CompletableFuture<Colliders> copy(WorldSpec spec, int index, Selection selection) {
    return call.<Looked>read(
            spec.registry(index), reply -> new Copy(spec.generation(), selection, reply))
        .thenApply(
            part -> {
              call.take((long) BYTES_A_LABEL * part.colliders().size());
              return part.colliders();
            });
  }
}
