package io.quadrat.index.search;

import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.index.cell.Descent;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;

/**
 * Finds the nearest rows, or the first that a cast meets, by branch and bound: it visits the nearer
 * block first, and none that cannot beat the worst that it has.
 */
final class ClosestDescent extends Descent {
  private final Colliders all;
  private final Query query;
  private final Region region;
  private final Filter filter;
  private final BestRows best;
  private final double slack;
  private final boolean filtered;
  private final boolean cast;

  /** Whether this is the cell that the query starts in, which is always asked. */
  private final boolean home;

  private double bound;

  ClosestDescent(Colliders all, Query query, Territory territory, BestRows best) {
    super(query.region());
    this.all = all;
    this.best = best;
    this.query = query;
    region = query.region();
    filter = query.filter();
    filtered = !filter.keepsAll();
    cast = region instanceof Sweep;
    home = territory.holds(region.x(), region.y());
    slack = Regions.slack(region);
    bound = Math.min(Double.MAX_VALUE, query.reach());
  }

  @Override
  protected double rank(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
    double x = reachX + slack;
    double y = reachY + slack;
    double z = reachZ + slack;
    return region.leastDistance(minX - x, minY - y, minZ - z, maxX + x, maxY + y, maxZ + z);
  }

  /** An equal distance may still win by its id. */
  @Override
  protected boolean wants(double rank) {
    return rank <= bound;
  }

  @Override
  protected void offer(int row, double x, double y, double z) {
    // For a cast, the test of a box is far cheaper than that of the shape.
    if ((cast && !wants(rank(x, y, z, x, y, z)))
        || !query.faces(all, row)
        || (filtered && !filter.keeps(all, row))) {
      return;
    }
    Shape body = all.body(row);
    // The home cell has it too, and has searched all its pieces.
    if (!home && body instanceof Composite && body.bounds().holds(region.x(), region.y())) {
      return;
    }
    Deadline.checkpoint();
    double distance = Regions.distance(region, body == null ? new Point(x, y) : body, bound);
    if (distance <= bound) {
      best.offer(row, distance);
      bound = Math.min(bound, best.worst());
    }
  }
}
