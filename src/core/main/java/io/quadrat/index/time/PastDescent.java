package io.quadrat.index.time;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.index.cell.Descent;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.doubles.DoubleComparators;
import it.unimi.dsi.fastutil.doubles.DoubleHeapPriorityQueue;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Answers one query from indexes whose rows only stand for colliders, which are worked out as they
 * are needed.
 */
final class PastDescent extends Descent {
  private final Query query;
  private final Region region;
  private final Rect bounds;
  private final double slack;
  private final boolean closestFirst;
  private final boolean byDistance;
  private final Colliders found = new Colliders(1);
  private final DoubleArrayList ranks = new DoubleArrayList(1);

  /** The least distances so far, with the greatest of them on top. */
  private final DoubleHeapPriorityQueue least =
      new DoubleHeapPriorityQueue(DoubleComparators.OPPOSITE_COMPARATOR);

  private IntFunction<@Nullable Collider> colliders = row -> null;
  private double bound;

  PastDescent(Query query, Rect bounds) {
    super(query.region());
    this.query = query;
    this.bounds = bounds;
    region = query.region();
    slack = Regions.slack(region);
    closestFirst = query.isClosestFirst();
    byDistance = closestFirst || region instanceof Sweep;
    bound = byDistance ? Math.min(Double.MAX_VALUE, query.reach()) : 0;
  }

  /** Call before it walks an index. */
  void readRowsBy(IntFunction<@Nullable Collider> rows) {
    colliders = rows;
  }

  boolean mayWant(Shape box) {
    return wants(rankOf(box.minX(), box.minY(), box.minZ(), box.maxX(), box.maxY(), box.maxZ()));
  }

  Hits hits() {
    if (query.onlyCounts() || found.size() == 0) {
      return Hits.counted(found.size());
    }
    return Hits.of(query, found, ranks.toDoubleArray()).finish(query, false);
  }

  @Override
  protected double rank(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
    return rankOf(
        minX - reachX, minY - reachY, minZ - reachZ, maxX + reachX, maxY + reachY, maxZ + reachZ);
  }

  @Override
  protected boolean wants(double rank) {
    return rank <= bound;
  }

  @Override
  protected void offer(int row, double x, double y, double z) {
    Deadline.checkpoint();
    boolean near = !(region instanceof Sweep) || wants(rank(x, y, z, x, y, z));
    Collider collider = near && bound >= 0 ? colliders.apply(row) : null;
    if (collider != null) {
      consider(collider);
    }
  }

  void consider(Collider collider) {
    if (bound < 0
        || !query.filter().keeps(collider.id(), collider.shape(), collider.attributes())) {
      return;
    }
    Shape shape = collider.shape();
    double rank =
        byDistance
            ? Regions.distance(region, shape, bound)
            : -(double) collider.attributes().priority();
    if ((byDistance ? rank <= bound : query.matches(shape)) && Regions.reaches(shape, bounds)) {
      keep(collider, rank);
    }
  }

  private void keep(Collider collider, double rank) {
    found.add(collider);
    ranks.add(rank);
    if (closestFirst) {
      least.enqueue(rank);
      if (least.size() > query.limit()) {
        least.dequeueDouble();
      }
      bound = least.size() == query.limit() ? least.firstDouble() : bound;
    } else if ((query.onlyCounts() || !query.ordered()) && found.size() == query.limit()) {
      bound = -1;
    }
  }

  private double rankOf(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
    if (byDistance) {
      return region.leastDistance(
          minX - slack, minY - slack, minZ - slack, maxX + slack, maxY + slack, maxZ + slack);
    }
    Rect box = new Rect(minX, minY, maxX, maxY).grown(slack);
    boolean near =
        minZ - slack <= region.maxZ()
            && maxZ + slack >= region.minZ()
            && (query.mode() == Query.Mode.BOUNDING_BOXES
                ? box.overlaps((Shape) region)
                : region.cover(box) != Cover.NONE);
    return near ? 0 : SKIP;
  }
}
