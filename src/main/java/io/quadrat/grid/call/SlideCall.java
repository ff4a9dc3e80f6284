package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.character.Slide;
import io.quadrat.geometry.character.Surroundings;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Colliders;
import io.quadrat.index.Hits;
import io.quadrat.index.Query;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A batch that has slides. Each fetches the colliders around its mover along with the other
 * queries, and is worked out here, so borders between cells play no part. One that gets further
 * fetches more, and starts again.
 */
final class SlideCall {
  private final Coordinator call;
  private final QueryBatch batch;
  private final List<Query> queries;
  private final List<Hits> results;
  private final Map<Integer, Slide.Outcome> outcomes = new HashMap<>();

  /** A slide under way, with its obstacles by id, and the boxes that it has asked for. */
  private record Progress(int place, Slide slide, Colliders obstacles, List<Shape> boxes) {}

  SlideCall(Coordinator call, QueryBatch batch, List<Query> queries) {
    this.call = call;
    this.batch = batch;
    this.queries = queries;
    results = new ArrayList<>(queries.size());
  }

  CompletableFuture<BatchCall.Results> run() {
    List<Query> first = new ArrayList<>(queries);
    List<Progress> open = new ArrayList<>();
    batch
        .slides()
        .forEach(
            (place, slide) -> {
              Progress progress =
                  new Progress(
                      place,
                      slide,
                      new Colliders(0),
                      List.of(slide.firstBox((Shape) queries.get(place).region())));
              open.add(progress);
              first.set(place, gather(progress));
            });
    return BatchCall.ask(call, first, batch.times())
        .thenCompose(
            hits -> {
              results.addAll(hits);
              return work(open, i -> hits.get(open.get(i).place));
            });
  }

  private CompletableFuture<BatchCall.Results> work(
      List<Progress> open, IntFunction<Hits> fetched) {
    List<Progress> further = new ArrayList<>();
    for (int i = 0; i < open.size(); i++) {
      call.deadline().check();
      Progress progress = open.get(i);
      Colliders obstacles = merged(progress.obstacles, fetched.apply(i).colliders());
      try {
        finish(progress, obstacles);
      } catch (Surroundings.Unknown more) {
        further.add(
            new Progress(
                progress.place,
                progress.slide,
                obstacles,
                Stream.concat(Stream.of(more.box()), progress.boxes.stream()).toList()));
      }
    }
    if (further.isEmpty()) {
      return completedFuture(new BatchCall.Results(queries, results, outcomes));
    }
    double[] times = batch.times();
    return BatchCall.ask(
            call,
            further.stream().map(this::gather).toList(),
            times == null
                ? null
                : further.stream().mapToDouble(each -> times[each.place]).toArray())
        .thenCompose(hits -> work(further, hits::get));
  }

  private void finish(Progress progress, Colliders obstacles) {
    Query query = queries.get(progress.place);
    Shape[] shapes = new Shape[obstacles.size()];
    Arrays.setAll(shapes, obstacles::shape);
    Slide.Outcome outcome =
        progress.slide.run(
            (Shape) query.region(), new Surroundings(Arrays.asList(shapes), progress.boxes));
    Colliders met = new Colliders(outcome.met().size());
    for (int row : outcome.met().keySet()) {
      if (met.size() < query.limit()) {
        met.add(obstacles, row);
      }
    }
    outcomes.put(progress.place, outcome);
    results.set(progress.place, Hits.of(query, met, null));
  }

  private Query gather(Progress progress) {
    return new Query(
        Query.Mode.BOUNDING_BOXES,
        progress.boxes.get(0),
        0,
        Query.NO_LIMIT,
        false,
        Query.Detail.OBSTACLES,
        queries.get(progress.place).filter());
  }

  /** In the order of their ids, so that no layout decides a tie. */
  private static Colliders merged(Colliders known, @Nullable Colliders more) {
    if (more == null || known.size() + more.size() <= 1) {
      return more == null || more.size() == 0 ? known : more;
    }
    Colliders all = known.size() == 0 ? more : known;
    if (known.size() > 0) {
      ColliderTable table = ColliderTable.of(known);
      IntStream.range(0, more.size()).forEach(row -> table.put(more, row));
      all = table.rows();
    }
    long[] ids = all.ids();
    int[] order = new int[ids.length];
    Arrays.setAll(order, row -> row);
    IntArrays.quickSort(order, (a, b) -> Long.compareUnsigned(ids[a], ids[b]));
    return all.pick(order);
  }
}
