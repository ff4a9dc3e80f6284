package io.quadrat.server.convert;

import io.quadrat.geometry.Cone;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Slide;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.grid.call.QueryBatch;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.watch.Interest;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.search.Query;
import io.quadrat.index.search.Sight;
import io.quadrat.v1.Cast;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.WatchSpec;
import io.quadrat.work.Deadline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;

/** Checks and converts queries, and the settings of watches. */
public record QueryReader(ShapeReader shapes) {

  /** Stands in for the shape of a stored collider until that has been fetched. */
  private static final Shape PENDING = new Point(0, 0);

  /**
   * A query as it was asked.
   *
   * @param subject the stored collider whose shape it is about, if any
   */
  private record Asked(Query query, QueryBatch.@Nullable Subject subject, @Nullable Slide slide) {}

  /** Checks a whole batch. To keep going, it notes the queries that are refused. */
  public QueryBatch batch(QueryRuns messages, boolean withKeys, boolean keepGoing) {
    QueryBatch batch =
        new QueryBatch(
            new ArrayList<>(Collections.nCopies(messages.size(), QueryBatch.NOTHING)),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            times(messages),
            keepGoing ? new HashMap<>() : null);
    for (int place = 0; place < messages.size(); place++) {
      Deadline.checkpoint();
      Query again =
          messages.repeats(place) ? repeat(batch.queries().get(place - 1), messages, place) : null;
      if (again != null) {
        batch.queries().set(place, again);
        continue;
      }
      try {
        Asked asked = read(messages, place, withKeys);
        batch.queries().set(place, asked.query);
        if (asked.subject != null) {
          batch.subjects().put(place, asked.subject);
        }
        if (asked.slide != null) {
          batch.slides().put(place, asked.slide);
        }
      } catch (Refusal refusal) {
        batch.fail(place, refusal);
      }
    }
    return batch;
  }

  /**
   * The query before, at another place. Null if either is at fault, which a whole reading then
   * names. In more than two dimensions, the first of a run always is.
   */
  private @Nullable Query repeat(Query before, QueryRuns runs, int place) {
    if (before.equals(QueryBatch.NOTHING)) {
      return null;
    }
    try {
      double x = runs.number(place, 0);
      double y = runs.number(place, 1);
      return before.from(
          runs.head(place).getIntersect().hasCircle()
              ? shapes.disc(x, y, runs.number(place, 2))
              : shapes.spot(x, y),
          before.filter());
    } catch (BadField bad) {
      return null;
    }
  }

  private Asked read(QueryRuns messages, int place, boolean keys) {
    try {
      return read(messages.get(place), keys);
    } catch (BadField bad) {
      throw bad.inside("queries[" + place + "]");
    }
  }

  /** One that is not finite is refused later, when the span of the history is known. */
  private static double @Nullable [] times(QueryRuns messages) {
    double[] times = null;
    for (int i = 0; i < messages.size(); i++) {
      io.quadrat.v1.Query query = messages.head(i);
      if (query.hasAt() && times == null) {
        times = new double[messages.size()];
        Arrays.fill(times, Double.NaN);
      }
      if (query.hasAt() && times != null) {
        times[i] = Double.isNaN(query.getAt()) ? Double.POSITIVE_INFINITY : query.getAt();
      }
    }
    return times;
  }

  private Asked read(io.quadrat.v1.Query query, boolean keys) {
    if (!query.hasIntersect() && !query.hasIntersectCollider()) {
      BadField.unless(
          !query.getBoundingBoxes(), "bounding_boxes", "is not for nearest, a cast or a slide");
      BadField.unless(!query.getWithin(), "within", "is not for nearest, a cast or a slide");
    }
    BadField.unless(
        !query.getWithin() || !query.getBoundingBoxes(),
        "within",
        "cannot be given together with bounding_boxes");
    Query.Mode mode =
        query.getBoundingBoxes()
            ? Query.Mode.BOUNDING_BOXES
            : query.getWithin() ? Query.Mode.WITHIN : Query.Mode.EXACT;
    return switch (query.getKindCase()) {
      case INTERSECT ->
          new Asked(
              build(
                  query,
                  keys,
                  mode,
                  BadField.in("intersect", () -> shapes.region(query.getIntersect())),
                  0),
              null,
              null);
      case INTERSECT_COLLIDER ->
          new Asked(
              build(query, keys, mode, PENDING, 0),
              subject("intersect_collider", query.getIntersectCollider(), false),
              null);
      case NEAREST -> nearest(query, keys);
      case CAST -> cast(query, keys);
      case SLIDE -> slide(query, keys);
      case KIND_NOT_SET ->
          throw new BadField(
              "intersect",
              "is missing; a query needs a shape, a collider, nearest, a cast or a slide");
    };
  }

  private Asked cast(io.quadrat.v1.Query query, boolean keys) {
    shapes.requireFlatSpace("casts");
    Cast cast = query.getCast();
    BadField.unless(
        !cast.hasCollider() || !cast.hasShape(),
        "cast.collider",
        "cannot be given together with shape");
    Shape shape =
        cast.hasCollider()
            ? PENDING
            : BadField.in("cast.shape", () -> shapes.shape(cast.getShape()));
    Sweep sweep =
        new Sweep(shape, shapes.vector("cast.motion", cast.getMotion()), cast.getBlocking());
    return new Asked(
        build(query, keys, Query.Mode.EXACT, sweep, Double.POSITIVE_INFINITY),
        cast.hasCollider() ? subject("cast.collider", cast.getCollider(), true) : null,
        null);
  }

  private Asked slide(io.quadrat.v1.Query query, boolean keys) {
    shapes.requireFlatSpace("slides");
    io.quadrat.v1.Slide slide = query.getSlide();
    Shape mover =
        slide.hasCollider()
            ? PENDING
            : BadField.in("slide.shape", () -> shapes.shape(slide.getShape()));
    return new Asked(
        build(query, keys, Query.Mode.EXACT, mover, 0),
        slide.hasCollider() ? subject("slide.collider", slide.getCollider(), true) : null,
        BadField.in("slide", () -> new SlideReader(shapes).slide(slide)));
  }

  private static QueryBatch.Subject subject(String field, ColliderRef collider, boolean masked) {
    return new QueryBatch.Subject(id(field, collider), collider.getKey(), masked);
  }

  /** Checks the settings of a watch. */
  public Interest watch(WatchSpec watch) {
    Shape region = BadField.in("region", () -> shapes.region(watch.getRegion()));
    if (watch.getCrossings()) {
      shapes.requireFewDimensions("crossings");
    }
    BadField.unless(
        !watch.hasFollow() || !shapes.geographic() || region instanceof Cap,
        "region",
        "must be a circle to follow a collider in a geographic world");
    double rate = shapes.size("max_rate", watch.getMaxRate());
    return new Interest(
        region,
        BadField.in("filter", () -> filter(watch.getFilter())),
        watch.hasFollow() ? id("follow", watch.getFollow()) : null,
        watch.getGeofence(),
        watch.getCrossings(),
        rate == 0 ? 0 : (long) Math.min(1e15, 1e9 / rate),
        HeapSizes.ofWhole(region)
            + (long) Limits.PARSED_SIZE * watch.getFilter().getSerializedSize());
  }

  private Asked nearest(io.quadrat.v1.Query query, boolean keys) {
    Nearest nearest = query.getNearest();

    BadField.unless(nearest.hasPoint() || nearest.hasCollider(), "nearest.point", "is missing");
    double reach =
        nearest.hasMaxDistance()
            ? shapes.size("nearest.max_distance", nearest.getMaxDistance())
            : Double.POSITIVE_INFINITY;
    Shape origin =
        nearest.hasPoint()
            ? BadField.in("nearest.point", () -> shapes.origin(nearest.getPoint()))
            : PENDING;
    return new Asked(
        build(query, keys, Query.Mode.NEAREST, origin, reach),
        nearest.hasPoint() ? null : subject("nearest.collider", nearest.getCollider(), false),
        null);
  }

  private Query build(
      io.quadrat.v1.Query query, boolean keys, Query.Mode mode, Region region, double reach) {
    Query.Detail detail =
        switch (query.getDetail()) {
          case DETAIL_UNSPECIFIED -> keys ? Query.Detail.KEYS : Query.Detail.IDS;
          case DETAIL_HITS -> Query.Detail.COLLIDERS;
          case DETAIL_COUNT -> Query.Detail.COUNT;
          case DETAIL_ANY -> Query.Detail.ANY;
          case UNRECOGNIZED -> throw new BadField("detail", "is not a known value");
        };
    boolean nearest = mode == Query.Mode.NEAREST;
    int limit = query.getLimit() > 0 ? query.getLimit() : Query.NO_LIMIT;
    if (detail == Query.Detail.ANY || (nearest && query.getLimit() == 0)) {
      limit = 1;
    }
    Filter filter =
        query.hasFilter() ? BadField.in("filter", () -> filter(query.getFilter())) : Filter.NONE;
    return new Query(
        mode,
        region,
        reach,
        limit,
        nearest || !query.getUnordered(),
        detail,
        filter,
        query.hasSight() ? sight(query) : null);
  }

  private Sight sight(io.quadrat.v1.Query query) {
    BadField.unless(!query.hasCast() && !query.hasSlide(), "sight", "is not for a cast or a slide");
    shapes.requireFlatSpace("queries with sight");
    io.quadrat.v1.Sight sight = query.getSight();
    Vec facing = shapes.vector("sight.facing", sight.getFacing()).unit();
    double angle = shapes.size("sight.half_angle", sight.getHalfAngle());
    // Pi in single precision is a little more than pi.
    BadField.unless(
        angle <= Math.PI + 1e-6, "sight.half_angle", "is in radians, and must be at most pi");
    Long viewer =
        query.hasIntersectCollider()
            ? Long.valueOf(id("intersect_collider", query.getIntersectCollider()))
            : query.getNearest().hasCollider() && !query.getNearest().hasPoint()
                ? Long.valueOf(id("nearest.collider", query.getNearest().getCollider()))
                : null;
    return new Sight(Cone.of(facing, angle), sight.getBlockers(), viewer);
  }

  public static long id(String field, ColliderRef collider) {
    BadField.unless(
        collider.hasId() || !collider.getKey().isEmpty(), field, "needs an id or a key");
    return collider.hasId() ? collider.getId() : Ids.ofKey(collider.getKey());
  }

  private Filter filter(io.quadrat.v1.Filter filter) {
    return new FilterReader(shapes).filter(filter);
  }
}
