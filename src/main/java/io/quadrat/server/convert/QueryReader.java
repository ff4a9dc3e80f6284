package io.quadrat.server.convert;

import io.quadrat.geometry.Cap;
import io.quadrat.geometry.Point;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Sweep;
import io.quadrat.grid.call.QueryBatch;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.watch.Interest;
import io.quadrat.index.Filter;
import io.quadrat.index.Ids;
import io.quadrat.index.PropertyTest;
import io.quadrat.index.Query;
import io.quadrat.index.Selection;
import io.quadrat.v1.Cast;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.WatchSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks and converts queries, filters and selections. */
public record QueryReader(ShapeReader shapes) {
  /** Stands in for the shape of a stored collider until that has been fetched. */
  private static final Region PENDING = new Point(0, 0);

  /**
   * A query as it was asked.
   *
   * @param subject the stored collider whose shape it is about, if any
   */
  private record Asked(Query query, @Nullable Long subject) {}

  /** Checks a whole batch. */
  public QueryBatch batch(List<io.quadrat.v1.Query> messages) {
    List<Asked> all = BadField.refusing(() -> BadField.each("queries", messages, this::read));
    QueryBatch batch = new QueryBatch(new ArrayList<>(all.size()), new LinkedHashMap<>());
    for (Asked asked : all) {
      if (asked.subject != null) {
        batch.subjects().put(batch.queries().size(), asked.subject);
      }
      batch.queries().add(asked.query);
    }
    return batch;
  }

  private Asked read(io.quadrat.v1.Query query) {
    Query.Mode mode = query.getBoundingBoxes() ? Query.Mode.BOUNDING_BOXES : Query.Mode.EXACT;
    return switch (query.getKindCase()) {
      case INTERSECT ->
          new Asked(
              build(
                  query,
                  mode,
                  BadField.in("intersect", () -> shapes.region(query.getIntersect())),
                  0),
              null);
      case INTERSECT_COLLIDER ->
          new Asked(
              build(query, mode, PENDING, 0),
              id("intersect_collider", query.getIntersectCollider()));
      case NEAREST -> nearest(query);
      case CAST -> new Asked(build(query, mode, cast(query), Double.POSITIVE_INFINITY), null);
      case KIND_NOT_SET ->
          throw new BadField(
              "intersect", "is missing; a query needs a shape, a collider or nearest");
    };
  }

  private Sweep cast(io.quadrat.v1.Query query) {
    shapes.requirePlane("casts");
    BadField.unless(!query.getBoundingBoxes(), "bounding_boxes", "is not for a cast");
    Cast cast = query.getCast();
    return new Sweep(
        BadField.in("cast.shape", () -> shapes.shape(cast.getShape())),
        shapes.number("cast.motion.x", cast.getMotion().getX()),
        shapes.number("cast.motion.y", cast.getMotion().getY()));
  }

  /** Checks the settings of a watch. */
  public Interest watch(WatchSpec watch) {
    Region region = BadField.in("region", () -> shapes.region(watch.getRegion()));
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
        rate == 0 ? 0 : (long) Math.min(1e15, 1e9 / rate));
  }

  private Asked nearest(io.quadrat.v1.Query query) {
    Nearest nearest = query.getNearest();
    BadField.unless(!query.getBoundingBoxes(), "bounding_boxes", "is not for nearest");
    BadField.unless(nearest.hasPoint() || nearest.hasCollider(), "nearest.point", "is missing");
    double reach =
        nearest.hasMaxDistance()
            ? shapes.size("nearest.max_distance", nearest.getMaxDistance())
            : Double.POSITIVE_INFINITY;
    return nearest.hasPoint()
        ? new Asked(
            build(
                query,
                Query.Mode.NEAREST,
                BadField.in("nearest.point", () -> shapes.origin(nearest.getPoint())),
                reach),
            null)
        : new Asked(
            build(query, Query.Mode.NEAREST, PENDING, reach),
            id("nearest.collider", nearest.getCollider()));
  }

  private Query build(io.quadrat.v1.Query query, Query.Mode mode, Region region, double reach) {
    Query.Detail detail =
        switch (query.getDetail()) {
          case DETAIL_UNSPECIFIED -> Query.Detail.IDS;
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
    return new Query(mode, region, reach, limit, nearest || !query.getUnordered(), detail, filter);
  }

  public static long id(String field, ColliderRef collider) {
    BadField.unless(
        collider.hasId() || !collider.getKey().isEmpty(), field, "needs an id or a key");
    return collider.hasId() ? collider.getId() : Ids.ofKey(collider.getKey());
  }

  public Selection selection(io.quadrat.v1.Selection selection) {
    Region region =
        selection.hasRegion()
            ? BadField.in("region", () -> shapes.region(selection.getRegion()))
            : null;
    return new Selection(region, BadField.in("filter", () -> filter(selection.getFilter())));
  }

  public Filter filter(io.quadrat.v1.Filter filter) {
    int kinds =
        BadField.each("kinds", filter.getKindsList(), QueryReader::kind).stream()
            .mapToInt(ShapeKind::bit)
            .reduce((a, b) -> a | b)
            .orElse(Filter.ALL_KINDS);
    long[] excluded =
        ChangesReader.ids(
            filter.getExcludeIdsCount(),
            filter::getExcludeIds,
            "exclude_keys",
            filter.getExcludeKeysList());
    Arrays.sort(excluded);
    return new Filter(
        filter.hasLayers() ? filter.getLayers() : null,
        kinds,
        BadField.each("properties", filter.getPropertiesList(), this::test),
        excluded);
  }

  private static ShapeKind kind(io.quadrat.v1.ShapeKind kind) {
    return switch (kind) {
      case SHAPE_KIND_POINT -> ShapeKind.POINT;
      case SHAPE_KIND_CIRCLE -> ShapeKind.CIRCLE;
      case SHAPE_KIND_RECT -> ShapeKind.RECT;
      case SHAPE_KIND_BOX -> ShapeKind.BOX;
      case SHAPE_KIND_CAPSULE -> ShapeKind.CAPSULE;
      case SHAPE_KIND_POLYGON -> ShapeKind.POLYGON;
      case SHAPE_KIND_UNSPECIFIED, UNRECOGNIZED -> throw new BadField("", "is not a kind of shape");
    };
  }

  private PropertyTest test(io.quadrat.v1.PropertyTest test) {
    Limits limits = shapes.limits();
    return switch (test.getTestCase()) {
      case EQUALS ->
          BadField.in(
              "equals",
              () ->
                  PropertyTest.anyOf(
                      test.getName(),
                      Collections.singleton(Json.read(test.getEquals(), limits, 1))));
      case ANY_OF ->
          BadField.in(
              "any_of",
              () -> PropertyTest.anyOf(test.getName(), Json.readList(test.getAnyOf(), limits, 1)));
      case RANGE -> {
        double min = test.getRange().hasMin() ? test.getRange().getMin() : Double.NEGATIVE_INFINITY;
        double max = test.getRange().hasMax() ? test.getRange().getMax() : Double.POSITIVE_INFINITY;
        BadField.unless(min <= max, "range", "min must be a number that is not above max");
        yield PropertyTest.range(test.getName(), min, max);
      }
      case TEST_NOT_SET -> throw new BadField("", "needs equals, any_of or range");
    };
  }
}
