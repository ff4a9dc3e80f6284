package io.quadrat.grid.call;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Regions;
import io.quadrat.geometry.character.Slide;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.Collider;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Colliders;
import io.quadrat.index.Filter;
import io.quadrat.index.Ids;
import io.quadrat.index.Query;
import io.quadrat.index.Selection;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Checked queries, as they were asked. The maps go by a query's place.
 *
 * @param subjects the stored colliders that queries are about
 * @param slides the query of a slide has its mover as the region
 * @param times null if all ask about the present; else NaN for each that does
 */
public record QueryBatch(
    List<Query> queries,
    Map<Integer, Subject> subjects,
    Map<Integer, Slide> slides,
    double @Nullable [] times) {
  /**
   * A stored collider, its key if it was named by that, and whether the query finds only what its
   * mask lets it meet.
   */
  public record Subject(long id, String key, boolean masked) {}

  /**
   * The queries, with their subjects' shapes as regions. One that is not stored is taken from those
   * that are known, if it is there.
   */
  CompletableFuture<List<Query>> resolve(Coordinator call, ColliderTable known) {
    if (subjects.isEmpty()) {
      return completedFuture(checkWithin(queries));
    }
    return call.get(presentIds(), Selection.ALL)
        .thenCombine(
            recall(call, Double.POSITIVE_INFINITY),
            (found, past) -> {
              ColliderTable table = ColliderTable.of(found);
              List<Query> resolved = new ArrayList<>(queries);
              subjects.forEach(
                  (place, subject) -> {
                    Collider about =
                        isPast(place)
                            ? requireNonNull(past.get(place))
                            : require(table.find(subject.id) >= 0 ? table : known, place);
                    Filter filter = queries.get(place).filter().without(subject.id);
                    resolved.set(
                        place,
                        queries
                            .get(place)
                            .from(
                                Regions.of(about.shape(), call.settings().geographic()),
                                subject.masked ? filter.metBy(about.attributes()) : filter));
                  });
              return checkWithin(resolved);
            });
  }

  private static List<Query> checkWithin(List<Query> queries) {
    for (int place = 0; place < queries.size(); place++) {
      if (queries.get(place).mode() == Query.Mode.WITHIN
          && queries.get(place).region() instanceof Composite parts
          && parts.isSolid()
          && parts.whole() == null) {
        throw Refusal.invalid(
            "queries[" + place + "].within: needs a convex region in three dimensions");
      }
    }
    return queries;
  }

  /**
   * Refuses unless every subject and time will be there once the changes have been applied. It
   * notes the subjects' shapes, in case another caller removes them meanwhile.
   */
  public CompletableFuture<Ack> check(Coordinator call, Changes changes, ColliderTable known) {
    checkWithin(queries);
    CompletableFuture<?> past =
        times == null
            ? completedFuture(Ack.DONE)
            : call.span()
                .thenCompose(
                    span -> {
                      double length = call.settings().history();
                      RewindCall.require(
                          call,
                          times,
                          changes.time() == null || length == 0
                              ? span
                              : span.advancedTo(changes.time(), length));
                      return recall(call, span.to());
                    });
    return past.thenCompose(
        checked ->
            subjects.isEmpty() ? completedFuture(Ack.DONE) : checkSubjects(call, changes, known));
  }

  private CompletableFuture<Ack> checkSubjects(
      Coordinator call, Changes changes, ColliderTable known) {
    return call.get(presentIds(), Selection.ALL)
        .thenApply(
            stored -> {
              LongSet removed = new LongOpenHashSet(changes.remove());
              List<IntPredicate> removals =
                  changes.removeWhere().stream()
                      .map(where -> where.over(stored, call.settings().bounds()))
                      .toList();
              IntStream.range(0, stored.size())
                  .filter(
                      row ->
                          !removed.contains(stored.id(row))
                              && removals.stream().noneMatch(where -> where.test(row)))
                  .forEach(row -> known.put(stored, row));
              IntStream.range(0, changes.put().size())
                  .forEach(row -> known.put(changes.put(), row));
              subjects.keySet().stream()
                  .filter(place -> !isPast(place))
                  .forEach(place -> require(known, place));
              return Ack.DONE;
            });
  }

  /** The subjects of the queries about times up to a latest one. */
  private CompletableFuture<Map<Integer, Collider>> recall(Coordinator call, double latest) {
    int[] places =
        subjects.keySet().stream()
            .mapToInt(Integer::intValue)
            .filter(place -> isPast(place) && requireNonNull(times)[place] <= latest)
            .toArray();
    if (places.length == 0) {
      return completedFuture(Map.of());
    }
    return new RewindCall(call, requireNonNull(times), places)
        .recall(Arrays.stream(places).mapToLong(this::idAt).toArray())
        .thenApply(
            found -> {
              Map<Integer, Collider> byPlace = new HashMap<>();
              for (int i = 0; i < places.length; i++) {
                Colliders then = found.get(i).colliders();
                if (then == null) {
                  throw missing(places[i], " at that time");
                }
                byPlace.put(places[i], then.get(0));
              }
              return byPlace;
            });
  }

  private boolean isPast(int place) {
    return times != null && !Double.isNaN(times[place]);
  }

  private long idAt(int place) {
    return requireNonNull(subjects.get(place)).id;
  }

  private long[] presentIds() {
    return Ids.distinct(
        subjects.keySet().stream().filter(place -> !isPast(place)).mapToLong(this::idAt).toArray());
  }

  private Collider require(ColliderTable table, int place) {
    int row = table.find(idAt(place));
    if (row < 0) {
      throw missing(place, "");
    }
    return table.rows().get(row);
  }

  private Refusal missing(int place, String when) {
    String key = requireNonNull(subjects.get(place)).key;
    return Refusal.notFound(
        "queries["
            + place
            + "]: there is no collider with the "
            + (key.isEmpty() ? "id " + Long.toUnsignedString(idAt(place)) : "key \"" + key + "\"")
            + when);
  }
}
