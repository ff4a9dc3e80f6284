package io.quadrat.grid.watch;

import io.quadrat.geometry.Ball;
import io.quadrat.geometry.Cap;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.index.Filter;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one watch.
 *
 * @param follow the collider that the region stays centred on, if any
 * @param pauseNanos the least time between updates
 */
public record Interest(
    Region region, Filter filter, @Nullable Long follow, boolean geofence, long pauseNanos) {
  /** The region around the followed collider. */
  Region around(Shape leader) {
    if (region instanceof Cap cap) {
      return new Cap(leader.x(), leader.y(), cap.radius());
    }
    return region instanceof Ball ball
        ? new Ball(((Ball) leader).centre(), ball.radius())
        : ((Shape) region).movedTo(leader.x(), leader.y());
  }
}
