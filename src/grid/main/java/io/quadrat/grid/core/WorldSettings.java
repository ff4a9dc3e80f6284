package io.quadrat.grid.core;

import io.quadrat.clustering.Projection;
import io.quadrat.geometry.Rect;
import io.quadrat.index.visit.FeedSpec;
import java.util.List;

/**
 * What a user chooses for a world.
 *
 * @param depth of every cell, or in an adaptive world the greatest
 * @param capacity the colliders at which a cell splits, or 0 for a fixed tree
 * @param relaxed whether writes are acknowledged before they are saved
 * @param yUp whether users call the height y. Inside, it is always z.
 * @param plainSpheres whether hits between spheres have no translation vector. So it was in release
 *     1.0, and its worlds of three dimensions answer as they did.
 * @param history how far back queries can ask, on the clock of its writes
 */
public record WorldSettings(
    String name,
    boolean geographic,
    int dimensions,
    Rect bounds,
    int depth,
    int capacity,
    Axis firstAxis,
    boolean relaxed,
    boolean yUp,
    boolean plainSpheres,
    double history,
    Keeping keeping) {
  /** A capacity that follows the size of the world and of the cluster. */
  public static final int AUTO_CAPACITY = Integer.MAX_VALUE;

  /** Which axis is halved first. */
  public enum Axis {
    AUTO,
    X,
    Y
  }

  public WorldSettings(
      String name,
      boolean geographic,
      int dimensions,
      Rect bounds,
      int depth,
      int capacity,
      Axis firstAxis,
      boolean relaxed) {
    this(
        name,
        geographic,
        dimensions,
        bounds,
        depth,
        capacity,
        firstAxis,
        relaxed,
        false,
        false,
        0,
        Keeping.PLAIN);
  }

  public WorldSettings kept(Keeping other) {
    return new WorldSettings(
        name,
        geographic,
        dimensions,
        bounds,
        depth,
        capacity,
        firstAxis,
        relaxed,
        yUp,
        plainSpheres,
        history,
        other);
  }

  public WorldSettings withFeeds(List<FeedSpec> feeds) {
    return kept(keeping.with(feeds));
  }

  public WorldSettings withHistory(double length) {
    return with(yUp, plainSpheres, length);
  }

  /** With other values for what release 1.0 did not have. */
  public WorldSettings with(boolean up, boolean plain, double length) {
    return new WorldSettings(
        name,
        geographic,
        dimensions,
        bounds,
        depth,
        capacity,
        firstAxis,
        relaxed,
        up,
        plain,
        length,
        keeping);
  }

  public boolean adaptive() {
    return capacity > 0;
  }

  public boolean xFirst() {
    return firstAxis == Axis.AUTO ? bounds.width() >= bounds.height() : firstAxis == Axis.X;
  }

  public Projection projection() {
    return new Projection(geographic, bounds);
  }

  /** Whether the same input is valid in both. */
  public boolean sameSpace(WorldSettings other) {
    return geographic == other.geographic && dimensions == other.dimensions && yUp == other.yUp;
  }
}
