package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Region;
import io.quadrat.geometry.query.Regions;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.CellProtocol.Found;
import io.quadrat.grid.protocol.CellProtocol.Search;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.search.Searcher;
import io.quadrat.index.tree.Layout;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One attempt at a batch of queries. Each round sends one message to each cell concerned. An
 * intersection needs one round; nearest and first-hit casts start in their own cell, and go on to
 * those that could still beat it.
 */
public final class QueryCall {

  private final Coordinator call;
  private final View view;
  private final Layout layout;
  private final CrossingCheck readings;
  private final List<Progress> all;
  private final IntArrayList cells = new IntArrayList();
  private final AtomicLong hits = new AtomicLong();
  private Map<Integer, Batch> batches = new HashMap<>();
  private long visits;

  /** One query, and what has come back for it. */
  private static final class Progress {
    final Query query;
    final List<Hits> parts = new ArrayList<>(2);

    /**
     * Whether further cells may have to be asked, and those that have been if it is more than one.
     */
    boolean open;

    @Nullable IntOpenHashSet asked;

    Progress(Query query) {
      this.query = query;
    }
  }

  private record Batch(List<Query> queries, List<Progress> owners) {}

  private QueryCall(Coordinator call, View view, List<Query> queries) {
    this.call = call;
    this.view = view;
    layout = view.layout();
    readings = new CrossingCheck(view);
    all = queries.stream().map(Progress::new).toList();
  }

  static CompletableFuture<List<Hits>> run(Coordinator call, List<Query> queries) {
    return call.attempt(view -> new QueryCall(call, view, queries).start());
  }

  private CompletableFuture<List<Hits>> start() {
    all.forEach(this::begin);
    if (batches.isEmpty()) {
      // Only a cell can tell whether the bounds that ruled all out still hold.
      batches.put(0, new Batch(List.of(), List.of()));
    }
    return round();
  }

  private void begin(Progress progress) {
    Deadline.checkpoint();
    Region region = progress.query.region();
    if (progress.query.mode() != Query.Mode.NEAREST && !Regions.reaches(region, layout.bounds())) {
      return;
    }
    if (progress.query.isClosestFirst()) {
      progress.open = layout.size() > 1;
      visit(layout.cellAt(region.x(), region.y()), progress.query, progress);
    } else {
      if (progress.query.followsOutline()) {
        layout.cellsAlong(region, cells);
      } else {
        layout.cellsOf(region.boxes(), cells);
      }
      for (int i = 0; i < cells.size(); i++) {
        visit(cells.getInt(i), progress.query, progress);
      }
    }
  }

  /** Plans the next round, if cells that have not been asked could improve the answer. */
  private void widen(Progress progress) {
    Deadline.checkpoint();
    Query query = progress.query;
    Region region = query.region();
    Hits best = Hits.join(progress.parts).finish(query, progress.parts.size() > 1);
    progress.parts.clear();
    progress.parts.add(best);
    boolean full = best.count() == query.limit();
    double bound = full ? best.rank(best.count() - 1) : query.reach();
    if (progress.asked == null) {
      if (full && staysHome(region, bound)) {
        progress.open = false;
        return;
      }
      progress.asked = IntOpenHashSet.of(layout.cellAt(region.x(), region.y()));
    }
    cells.clear();
    // With no bound yet, a few more cells at a time, as the first of them may settle it.
    int most = full ? Integer.MAX_VALUE : 3 * progress.asked.size();
    progress.open = !layout.cellsByDistance(region, bound, most, progress.asked, cells);
    for (int i = 0; i < cells.size(); i++) {
      visit(cells.getInt(i), query.within(bound), progress);
    }
  }

  private boolean staysHome(Region region, double distance) {
    layout.cellsOf(Regions.reach(region, distance), cells);
    return cells.size() == 1;
  }

  private void visit(int cell, Query query, Progress owner) {
    if (++visits > call.host().limits().hits()) {
      throw Refusal.exhausted(
          "the cells that these queries visit are "
              + Limits.past("hits", call.host().limits().hits())
              + "; send fewer in one call");
    }
    Batch batch =
        batches.computeIfAbsent(cell, first -> new Batch(new ArrayList<>(), new ArrayList<>()));
    batch.queries.add(query);
    batch.owners.add(owner);
  }

  private CompletableFuture<List<Hits>> round() {
    List<Map.Entry<Integer, Batch>> sent = List.copyOf(batches.entrySet());
    batches = new HashMap<>();
    return call.host()
        .messenger()
        .each(
            sent.size(),
            i ->
                call.<Found>read(
                        view.spec().cell(sent.get(i).getKey()),
                        reply -> new Search(sent.get(i).getValue().queries, reply))
                    .thenApply(found -> tally(sent.get(i).getValue().queries, found)))
        .thenCompose(
            replies -> {
              for (int i = 0; i < sent.size(); i++) {
                collect(sent.get(i).getKey(), sent.get(i).getValue(), replies.get(i));
              }
              for (Progress progress : all) {
                if (progress.open) {
                  widen(progress);
                }
              }
              return batches.isEmpty() ? finish() : round();
            });
  }

  /**
   * Fails as soon as the replies are too large. Queries with a limit get slack for what it will
   * cut.
   */
  private Found tally(List<Query> asked, Found found) {
    long size = 0;
    long bytes = 0;
    for (int i = 0; i < asked.size(); i++) {
      Hits part = found.hits().get(i);
      size += part.ids().length;
      bytes += part.bytes(asked.get(i));
    }
    if (hits.addAndGet(size) > 4L * call.host().limits().hits()
        || (hits.get() > call.host().limits().hits()
            && all.stream().allMatch(each -> each.query.limit() == Query.NO_LIMIT))) {
      throw call.host().limits().tooManyHits();
    }
    call.take(bytes);
    return found;
  }

  private void collect(int cell, Batch batch, Found found) {
    readings.add(cell, found.reading());
    for (int i = 0; i < batch.owners.size(); i++) {
      batch.owners.get(i).parts.add(found.hits().get(i));
    }
  }

  private CompletableFuture<List<Hits>> finish() {
    call.host().meters().fanOut.record(readings.cells());
    return readings.inDoubt() && all.stream().anyMatch(QueryCall::spansCells)
        ? readings.latecomers(call).thenApply(this::merge)
        : completedFuture(merge(null));
  }

  /** Within one cell nothing can be missed, and a count may be off by what moved. */
  private static boolean spansCells(Progress progress) {
    Query query = progress.query;
    return progress.asked != null
        || (progress.parts.size() > 1 && query.detail() != Query.Detail.COUNT);
  }

  private List<Hits> merge(@Nullable CellIndex latecomers) {
    Searcher late =
        latecomers == null || latecomers.size() == 0
            ? null
            : new Searcher(latecomers, Territory.EVERYWHERE);
    List<Hits> results = new ArrayList<>(all.size());
    long size = 0;
    for (Progress progress : all) {
      Deadline.checkpoint();
      boolean repeats = latecomers != null && spansCells(progress);
      if (late != null && repeats) {
        progress.parts.add(late.answer(progress.query));
      }
      Hits result =
          Hits.join(progress.parts)
              .finish(
                  progress.query,
                  repeats
                      || (progress.parts.size() > 1
                          && (progress.asked != null || progress.query.followsOutline())));
      size += result.ids().length;
      results.add(result);
    }
    if (size > call.host().limits().hits()) {
      throw call.host().limits().tooManyHits();
    }
    return results;
  }
}
