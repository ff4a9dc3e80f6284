package io.quadrat.grid.watch;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.index.collider.Filter;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one watch.
 *
 * @param follow the collider that the region stays centred on, if any
 * @param crossings whether it wants what passes through between two updates
 * @param pauseNanos the least time between updates
 * @param bytes about the heap of its region and filter
 */
public record Interest(
    Shape region,
    Filter filter,
    @Nullable Long follow,
    boolean geofence,
    boolean crossings,
    long pauseNanos,
    long bytes) {
  /** The region around the followed collider. */
  Shape around(Shape leader) {
    return region instanceof Ball ball && leader instanceof Ball other
        ? new Ball(other.coordinates(), ball.radius())
        : region.movedTo(leader.x(), leader.y(), leader.z());
  }
}
