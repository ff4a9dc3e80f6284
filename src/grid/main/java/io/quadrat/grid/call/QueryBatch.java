package io.quadrat.grid.call;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quadrat.geometry.character.Slide;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.query.Regions;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Fields;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.search.Query;
import io.quadrat.index.time.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Checked queries, as they were asked. The maps go by a query's place. One call uses it.
 *
 * @param subjects the stored colliders that queries are about
 * @param slides the query of a slide has its mover as the region
 * @param times null if all ask about the present; else NaN for each that does
 * @param failed why queries have no answer; null if the first such is to end the call
 */
public record QueryBatch(
    List<Query> queries,
    Map<Integer, Subject> subjects,
    Map<Integer, Slide> slides,
    double @Nullable [] times,
    @Nullable Map<Integer, Refusal> failed) {
  /** Keeps the place of a query that has failed. It lies beyond all bounds, so no cell gets it. */
  public static final Query NOTHING =
      Query.intersect(new Point(Double.MAX_VALUE, Double.MAX_VALUE));

  public QueryBatch(
      List<Query> queries,
      Map<Integer, Subject> subjects,
      Map<Integer, Slide> slides,
      double @Nullable [] times) {
    this(queries, subjects, slides, times, null);
  }

  /**
   * A stored collider, its key if it was named by that, and whether the query finds only what its
   * mask lets it meet.
   */
  public record Subject(long id, String key, boolean masked) {}

  /** Takes a query out, so that the rest goes on. Unless that was asked for, it ends the call. */
  public void fail(int place, Refusal cause) {
    if (failed == null) {
      throw cause;
    }
    failed.putIfAbsent(place, cause);
    queries.set(place, NOTHING);
    subjects.remove(place);
    slides.remove(place);
    if (times != null) {
      times[place] = Double.NaN;
    }
  }

  /** Fails the queries about times that a span does not hold. */
  void checkTimes(Coordinator call, Span span) {
    for (int place = 0; times != null && place < times.length; place++) {
      if (isPast(place) && !span.holds(times[place])) {
        fail(place, notHeld(place, times[place], call.describe(span)));
      }
    }
  }

  private static Refusal notHeld(int place, double time, String held) {
    String field = "queries[" + place + "].at: ";
    return Double.isInfinite(time)
        ? Refusal.invalid(field + "must be finite; " + held)
        : new Refusal(
            Refusal.Code.OUT_OF_RANGE, field + "is " + Fields.text(time) + ", and " + held);
  }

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
              ColliderTable stored = ColliderTable.of(found);
              List<Query> resolved = new ArrayList<>(queries);
              for (int place : List.copyOf(subjects.keySet())) {
                Collider subject =
                    isPast(place)
                        ? past.get(place)
                        : find(stored.find(idAt(place)) >= 0 ? stored : known, place);
                if (subject == null) {
                  fail(place, missing(place));
                }
                resolved.set(place, subject == null ? NOTHING : about(call, place, subject));
              }
              return checkWithin(resolved);
            });
  }

  private Query about(Coordinator call, int place, Collider subject) {
    Query query = queries.get(place);
    Filter filter = query.filter().without(subject.id());
    return query.from(
        Regions.of(subject.shape(), call.settings().geographic()),
        requireNonNull(subjects.get(place)).masked ? filter.metBy(subject.attributes()) : filter);
  }

  private List<Query> checkWithin(List<Query> asked) {
    for (int place = 0; place < asked.size(); place++) {
      if (asked.get(place).mode() == Query.Mode.WITHIN
          && asked.get(place).region() instanceof Composite parts
          && parts.isSolid()
          && parts.whole() == null) {
        fail(
            place,
            Refusal.invalid(
                "queries[" + place + "].within: needs a convex region in three dimensions"));
        asked.set(place, NOTHING);
      }
    }
    return asked;
  }

  /**
   * Refuses unless every subject and time will be there once the changes have been applied. It
   * notes the subjects' shapes, in case another caller removes them meanwhile. Queries that may
   * fail alone hold no change back, and are checked as they are asked.
   */
  public CompletableFuture<Ack> check(Coordinator call, Changes changes, ColliderTable known) {
    if (failed != null) {
      return completedFuture(Ack.DONE);
    }
    checkWithin(queries);
    CompletableFuture<Ack> past =
        times == null ? completedFuture(Ack.DONE) : checkPast(call, changes.time());
    return past.thenCompose(
        checked ->
            subjects.isEmpty() ? completedFuture(Ack.DONE) : checkSubjects(call, changes, known));
  }

  private CompletableFuture<Ack> checkPast(Coordinator call, @Nullable Double next) {
    double length = call.settings().history();
    return call.span()
        .thenCompose(
            span -> {
              checkTimes(call, next == null || length == 0 ? span : span.advancedTo(next, length));
              return inTime(call, () -> recall(call, span.to()));
            })
        .thenApply(
            past -> {
              past.forEach((place, subject) -> require(subject, place));
              return Ack.DONE;
            });
  }

  /** Runs a read, and again without the queries whose times the history turns out not to hold. */
  <T> CompletableFuture<T> inTime(Coordinator call, Supplier<CompletableFuture<T>> read) {
    return read.get()
        .exceptionallyCompose(
            failure -> {
              if (!(Refusal.unwrap(failure) instanceof RewindCall.NotHeld outside)) {
                return failedFuture(failure);
              }
              checkTimes(call, outside.span);
              return inTime(call, read);
            });
  }

  private CompletableFuture<Ack> checkSubjects(
      Coordinator call, Changes changes, ColliderTable known) {
    return Survivors.find(call, presentIds(), changes, known)
        .thenApply(
            found -> {
              subjects.keySet().stream()
                  .filter(place -> !isPast(place))
                  .forEach(place -> require(find(known, place), place));
              return Ack.DONE;
            });
  }

  /** The subjects of the queries about times up to a latest one, or null where there was none. */
  private CompletableFuture<Map<Integer, @Nullable Collider>> recall(
      Coordinator call, double latest) {
    if (subjects.isEmpty()) {
      return completedFuture(Map.of());
    }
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
              Map<Integer, @Nullable Collider> byPlace = new LinkedHashMap<>();
              for (int i = 0; i < places.length; i++) {
                Colliders then = found.get(i).colliders();
                byPlace.put(places[i], then == null ? null : then.get(0));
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

  private @Nullable Collider find(ColliderTable table, int place) {
    int row = table.find(idAt(place));
    return row < 0 ? null : table.rows().get(row);
  }

  private void require(@Nullable Collider subject, int place) {
    if (subject == null) {
      throw missing(place);
    }
  }

  private Refusal missing(int place) {
    String key = requireNonNull(subjects.get(place)).key;
    return Refusal.notFound(
        "queries["
            + place
            + "]: there is no collider with the "
            + (key.isEmpty() ? "id " + Long.toUnsignedString(idAt(place)) : "key \"" + key + "\"")
            + (isPast(place) ? " at that time" : ""));
  }
}
