package io.quadrat.index.search;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.query.Within;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import org.jspecify.annotations.Nullable;

/**
 * One question to an index.
 *
 * @param region for nearest, only its centre counts
 * @param reach for nearest and casts, the greatest distance
 * @param limit the most hits to give; above 0
 * @param sight an index applies only its cone
 */
public record Query(
    Mode mode,
    Region region,
    double reach,
    int limit,
    boolean ordered,
    Detail detail,
    Filter filter,
    @Nullable Sight sight) {
  public static final int NO_LIMIT = Integer.MAX_VALUE;

  public Query(
      Mode mode,
      Region region,
      double reach,
      int limit,
      boolean ordered,
      Detail detail,
      Filter filter) {
    this(mode, region, reach, limit, ordered, detail, filter, null);
  }

  /** What makes a collider a hit. */
  public enum Mode {
    EXACT,
    BOUNDING_BOXES,
    NEAREST,
    /** It lies wholly within the region. */
    WITHIN
  }

  /** How much is said about the hits. */
  public enum Detail {
    IDS,
    /** And their keys, if any has one. */
    KEYS,

    COLLIDERS,
    /** The colliders, for the coordinator's own use. No reply will repeat their vertices. */
    OBSTACLES,
    COUNT,
    ANY
  }

  public static Query intersect(Region region) {
    return new Query(
        Mode.EXACT, region, Double.POSITIVE_INFINITY, NO_LIMIT, true, Detail.IDS, Filter.NONE);
  }

  public static Query nearest(Region origin, int count) {
    return new Query(
        Mode.NEAREST, origin, Double.POSITIVE_INFINITY, count, true, Detail.IDS, Filter.NONE);
  }

  boolean wantsColliders() {
    return detail == Detail.COLLIDERS || detail == Detail.OBSTACLES;
  }

  /** Whether the answer is only a number. Nearest needs its ids to merge. */
  public boolean onlyCounts() {
    return mode != Mode.NEAREST && (detail == Detail.COUNT || detail == Detail.ANY);
  }

  /**
   * Whether it wants only the first so many by distance: nearest, or an ordered cast with a limit.
   */
  public boolean isClosestFirst() {
    return mode == Mode.NEAREST
        || (region instanceof Sweep && ordered && limit != NO_LIMIT && !onlyCounts());
  }

  /**
   * Whether it goes only to the cells that its outline touches, which may be few of those in its
   * bounding box. Each then reports all the hits that it has, so a count cannot go this way.
   */
  public boolean followsOutline() {
    return (mode == Mode.EXACT || mode == Mode.WITHIN)
        && detail != Detail.COUNT
        && Regions.isSparse(region);
  }

  /** Whether a shape is a hit by its place. Not for nearest. */
  public boolean matches(Shape shape) {
    if (mode != Mode.BOUNDING_BOXES) {
      return mode == Mode.WITHIN
          ? Within.test((Shape) region, shape)
          : Regions.touches(region, shape);
    }
    if (region instanceof GeoShape own) {
      return shape.boxes().stream().anyMatch(own::overlaps);
    }
    return (region instanceof Ball ball && shape instanceof Ball other)
        ? ball.overlaps(other)
        : Bounds.touch((Shape) region, shape);
  }

  /** Whether a row's centre lies in the cone of its sight, if it has one. */
  public boolean faces(Colliders all, int row) {
    if (sight == null) {
      return true;
    }
    Shape body = all.body(row);
    double z = body == null ? 0 : body.z();
    return sight.cone().holds(all.x(row) - region.x(), all.y(row) - region.y(), z - region.z());
  }

  public Query within(double distance) {
    return new Query(mode, region, distance, limit, ordered, detail, filter, sight);
  }

  /** The same question about a stored shape, which a cast then moves. */
  public Query from(Shape other, Filter narrowed) {
    Region about =
        region instanceof Sweep sweep
            ? new Sweep(other, sweep.motion(), sweep.isBlocking())
            : other;
    return new Query(mode, about, reach, limit, ordered, detail, narrowed, sight);
  }
}
