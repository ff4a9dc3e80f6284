package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Region;
import io.quadrat.geometry.query.Regions;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.CellProtocol.Found;
import io.quadrat.grid.protocol.CellProtocol.Search;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.search.HitList;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.search.Searcher;
import io.quadrat.index.tree.Layout;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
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
  private final List<Query> queries;
  private final CellBatches batches;

  /** By the places of the queries that take the closest first, if there are several cells. */
  private final @Nullable Closest[] closest;

  private final IntArrayList cells = new IntArrayList();
  private final AtomicLong hits = new AtomicLong();

  /** The best hits so far, and whether further cells may have to be asked. */
  private static final class Closest {
    Hits best = Hits.NONE;
    boolean open = true;

    /** The cells that have been, unless its own has settled it. */
    @Nullable IntOpenHashSet asked;
  }

  private QueryCall(Coordinator call, View view, List<Query> queries) {
    this.call = call;
    this.view = view;
    this.queries = queries;
    layout = view.layout();
    readings = new CrossingCheck(view);
    batches = new CellBatches(queries.size());
    closest = new Closest[queries.size()];
  }

  static CompletableFuture<List<Hits>> run(Coordinator call, List<Query> queries) {
    return call.attempt(view -> new QueryCall(call, view, queries).start());
  }

  private CompletableFuture<List<Hits>> start() {
    for (int place = 0; place < queries.size(); place++) {
      begin(place);
    }
    if (!batches.hasUnsent()) {
      // Only a cell can tell whether the bounds that ruled all out still hold.
      batches.include(0);
    }
    return round();
  }

  private void begin(int place) {
    Deadline.checkpoint();
    Query query = queries.get(place);
    Region region = query.region();
    if (query.mode() != Query.Mode.NEAREST && !Regions.reaches(region, layout.bounds())) {
      return;
    }
    if (query.isClosestFirst()) {
      closest[place] = layout.size() > 1 ? new Closest() : null;
      cells.clear();
      cells.add(layout.cellAt(region.x(), region.y()));
    } else if (query.followsOutline()) {
      layout.cellsAlong(region, cells);
    } else {
      layout.cellsAround(region, cells);
    }
    visitCells(place, query);
  }

  /** Plans the next round, if cells that have not been asked could improve the answer. */
  private void widen(int place, Closest search) {
    Deadline.checkpoint();
    Query query = queries.get(place);
    Region region = query.region();
    List<Hits> parts = batches.take(place);
    if (search.best.count() > 0) {
      parts.add(search.best);
    }
    Hits best = Hits.join(parts).finish(query, parts.size() > 1);
    search.best = best;
    boolean full = best.count() == query.limit();
    double bound = full ? best.rank(best.count() - 1) : query.reach();
    if (search.asked == null) {
      if (full && staysHome(region, bound)) {
        search.open = false;
        return;
      }
      search.asked = IntOpenHashSet.of(layout.cellAt(region.x(), region.y()));
    }
    cells.clear();
    // With no bound yet, a few more cells at a time, as the first of them may settle it.
    int most = full ? Integer.MAX_VALUE : 3 * search.asked.size();
    search.open = !layout.cellsByDistance(region, bound, most, search.asked, cells);
    visitCells(place, query.within(bound));
  }

  private boolean staysHome(Region region, double distance) {
    layout.cellsOf(Regions.reach(region, distance), cells);
    return cells.size() == 1;
  }

  private void visitCells(int place, Query query) {
    if (batches.visits() + cells.size() > call.host().limits().hits()) {
      throw Refusal.exhausted(
          "the cells that these queries visit are "
              + Limits.past("hits", call.host().limits().hits())
              + "; send fewer in one call");
    }
    for (int i = 0; i < cells.size(); i++) {
      batches.add(place, cells.getInt(i), query);
    }
  }

  private CompletableFuture<List<Hits>> round() {
    List<CellBatches.Batch> sent = batches.takeUnsent();
    return call.host()
        .messenger()
        .each(sent.size(), i -> ask(sent.get(i)))
        .thenCompose(
            replies -> {
              for (int i = 0; i < sent.size(); i++) {
                readings.add(sent.get(i).cell, replies.get(i).reading());
                sent.get(i).answers = replies.get(i).hits();
              }
              for (int place = 0; place < closest.length; place++) {
                Closest search = closest[place];
                if (search != null && search.open) {
                  widen(place, search);
                }
              }
              return batches.hasUnsent() ? round() : finish();
            });
  }

  private CompletableFuture<Found> ask(CellBatches.Batch batch) {
    return call.<Found>read(view.spec().cell(batch.cell), reply -> new Search(batch.queries, reply))
        .thenApply(found -> tally(batch.queries, found));
  }

  /**
   * Fails as soon as the replies are too large. Queries with a limit get slack for what it will
   * cut.
   */
  private Found tally(List<Query> asked, Found found) {
    long size = 0;
    long bytes = 0;
    for (int i = 0; i < asked.size(); i++) {
      size += found.hits().count(i);
      bytes += found.hits().bytes(i, asked.get(i));
    }
    if (hits.addAndGet(size) > 4L * call.host().limits().hits()
        || (hits.get() > call.host().limits().hits()
            && queries.stream().allMatch(query -> query.limit() == Query.NO_LIMIT))) {
      throw call.host().limits().tooManyHits();
    }
    call.take(bytes);
    return found;
  }

  private CompletableFuture<List<Hits>> finish() {
    call.host().meters().fanOut.record(readings.cells());
    return readings.inDoubt() && IntStream.range(0, queries.size()).anyMatch(this::spansCells)
        ? readings.latecomers(call).thenApply(this::merge)
        : completedFuture(merge(null));
  }

  /** Within one cell nothing can be missed, and a count may be off by what moved. */
  private boolean spansCells(int place) {
    Closest search = closest[place];
    return search != null
        ? search.asked != null
        : batches.hasSeveral(place) && queries.get(place).detail() != Query.Detail.COUNT;
  }

  private List<Hits> merge(@Nullable CellIndex latecomers) {
    Searcher late =
        latecomers == null || latecomers.size() == 0
            ? null
            : new Searcher(latecomers, Territory.EVERYWHERE);
    HitList results =
        new HitList(queries.size(), (int) Math.min(hits.get(), call.host().limits().hits()));
    long size = 0;
    for (int place = 0; place < queries.size(); place++) {
      Deadline.checkpoint();
      boolean crossed = latecomers != null && spansCells(place);
      merge(place, crossed, crossed ? late : null, results);
      size += results.count(place);
    }
    if (size > call.host().limits().hits()) {
      throw call.host().limits().tooManyHits();
    }
    return results;
  }

  private void merge(int place, boolean crossed, @Nullable Searcher late, HitList results) {
    Query query = queries.get(place);
    Closest search = closest[place];
    boolean repeats = crossed || (batches.hasSeveral(place) && query.followsOutline());
    if (search == null && !repeats && batches.joinPlain(place, query.limit(), results)) {
      if (query.ordered()) {
        results.sortLast();
      }
      return;
    }
    List<Hits> parts = batches.take(place);
    if (search != null) {
      repeats |= !parts.isEmpty();
      parts.add(search.best);
    }
    if (late != null) {
      parts.add(late.answer(query));
    }
    results.add(Hits.join(parts).finish(query, repeats));
  }
}
