package io.quadrat.grid.call;

import io.quadrat.clustering.DbscanPart;
import io.quadrat.clustering.DbscanResult;
import io.quadrat.clustering.HeatMap;
import io.quadrat.clustering.Points;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Sphere;
import io.quadrat.grid.cell.CellProtocol.CancelJob;
import io.quadrat.grid.cell.CellProtocol.Gather;
import io.quadrat.grid.cell.CellProtocol.RunDbscan;
import io.quadrat.grid.cell.CellProtocol.SumHeat;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.registry.RegistryProtocol.Copy;
import io.quadrat.grid.registry.RegistryProtocol.Count;
import io.quadrat.grid.registry.RegistryProtocol.Counted;
import io.quadrat.index.Colliders;
import io.quadrat.index.Layout;
import io.quadrat.index.Selection;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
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
  public CompletableFuture<DbscanResult> dbscan(
      Selection selection, DbscanPart.Rules rules, CompletionStage<?> callerLeft) {
    return call.attempt(
            view -> {
              Map<Integer, Integer> workers = new LinkedHashMap<>();
              double least =
                  EPS_A_SIDE * rules.eps() / (rules.geographic() ? Sphere.METRES_PER_DEGREE : 1);
              for (int cell = 0; cell < view.layout().size(); cell++) {
                workers.putIfAbsent(widen(view.layout(), view.layout().path(cell), least), cell);
              }
              List<CompletableFuture<DbscanPart>> parts = new ArrayList<>();
              workers.forEach(
                  (path, cell) -> {
                    long id = ThreadLocalRandom.current().nextLong();
                    CompletableFuture<DbscanPart> part =
                        call.read(
                            view.spec().cell(cell),
                            new RunDbscan(id, view.spec(), path, selection, rules));
                    Futures.always(
                        callerLeft,
                        () -> {
                          if (!part.isDone()) {
                            Futures.always(
                                call.host()
                                    .post()
                                    .ask(
                                        view.spec().cell(cell),
                                        new CancelJob(id),
                                        call.host().deadline()),
                                () -> {});
                          }
                        });
                    parts.add(
                        part.thenApply(
                            done -> {
                              call.allowance().take((long) BYTES_A_LABEL * done.ids().length);
                              return done;
                            }));
                  });
              return Futures.all(parts);
            })
        .thenApplyAsync(DbscanResult::merge, call.host().jobs());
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
    return call.attempt(
        view -> {
          IntArrayList cells = new IntArrayList();
          view.layout().cellsOf(area.boxes(), cells);
          SumHeat request = new SumHeat(new Gather(List.copyOf(area.boxes()), selection), frame);
          return Futures.each(
              cells.size(), i -> call.read(view.spec().cell(cells.getInt(i)), request));
        });
  }

  /** Differs after any change that a snapshot would show. */
  public CompletableFuture<List<Long>> stamp() {
    return call.attempt(this::stampOf);
  }

  private CompletableFuture<List<Long>> stampOf(View view) {
    WorldSpec spec = view.spec();
    return Futures.each(
            spec.registries(),
            index -> call.read(spec.registry(index), new Count(spec.generation())))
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
                        Futures.each(
                                view.spec().registries(),
                                index ->
                                    call.read(
                                            view.spec().registry(index),
                                            new Copy(view.spec().generation(), selection))
                                        .thenApply(
                                            part -> {
                                              call.allowance()
                                                  .take(
                                                      (long) BYTES_A_LABEL
                                                          * part.colliders().size());
                                              return part.colliders();
                                            }))
                            .thenApplyAsync(
                                parts ->
                                    new Snapshot(inIdOrder(parts), view.spec().settings(), stamp),
                                call.host().jobs())));
  }

  private static Colliders inIdOrder(List<Colliders> parts) {
    Colliders all = new Colliders(parts.stream().mapToInt(Colliders::size).sum());
    parts.forEach(all::addAll);
    return all.pick(Points.order(all.ids()));
  }
}
