package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.character.Slide;
import io.quadrat.geometry.character.Surroundings;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.walk.Nearby;
import io.quadrat.work.Deadline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;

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

  /** A slide under way. */
  private record Progress(int place, Slide slide, Nearby nearby) {}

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
              Query query = queries.get(place);
              Nearby nearby = new Nearby(query.filter());
              open.add(new Progress(place, slide, nearby));
              first.set(place, nearby.ask(slide.firstBox((Shape) query.region())));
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
    List<Query> questions = new ArrayList<>();
    for (int i = 0; i < open.size(); i++) {
      Deadline.checkpoint();
      Progress progress = open.get(i);
      progress.nearby.add(fetched.apply(i).colliders());
      try {
        finish(progress);
      } catch (Surroundings.Unknown more) {
        further.add(progress);
        questions.add(progress.nearby.ask(more.box()));
      } catch (Surroundings.TooIntricate refused) {
        batch.fail(
            progress.place,
            Refusal.exhausted("queries[" + progress.place + "].slide: " + refused.getMessage()));
      }
    }
    if (further.isEmpty()) {
      return completedFuture(new BatchCall.Results(queries, results, outcomes));
    }
    double[] times = batch.times();
    return BatchCall.ask(
            call,
            questions,
            times == null
                ? null
                : further.stream().mapToDouble(each -> times[each.place]).toArray())
        .thenCompose(hits -> work(further, hits::get));
  }

  private void finish(Progress progress) {
    Query query = queries.get(progress.place);
    Slide.Outcome outcome =
        progress.slide.run((Shape) query.region(), progress.nearby.surroundings());
    outcomes.put(progress.place, outcome);
    results.set(
        progress.place,
        Hits.of(query, progress.nearby.pick(outcome.met().keySet(), query.limit()), null));
  }
}
