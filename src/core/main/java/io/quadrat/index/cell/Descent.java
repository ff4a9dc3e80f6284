package io.quadrat.index.cell;

import io.quadrat.geometry.Region;
import io.quadrat.index.collider.ColliderTable;
import org.jspecify.annotations.Nullable;

/**
 * A search that descends through blocks of a grid's buckets, so that what it cannot use costs next
 * to nothing. A block is known by a box around its entries' centres.
 */
public abstract class Descent {
  /** The rank of a block that has nothing to offer. */
  protected static final double SKIP = Double.POSITIVE_INFINITY;

  /** The rank of a block whose entries need no test of their place. */
  protected static final double WHOLE = -1;

  /** How far the shapes of the present grid reach from their centres. */
  protected double reachX;

  protected double reachY;
  protected double reachZ;

  /** Whether any of them may miss its own centre. */
  protected boolean hollow;

  /** The blocks and entries looked at. */
  protected long steps;

  /** Entries that lie beside it are not offered. */
  final Strip strip;

  /** Set while it walks shared rows of which some are hidden. */
  @Nullable ColliderTable hiding;

  protected Descent(Region region) {
    strip = Strip.of(region);
  }

  final void reach(double x, double y, double z) {
    reachX = x;
    reachY = y;
    reachZ = z;
  }

  /** Of two blocks, the one with the lower rank is visited first. */
  protected abstract double rank(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ);

  /** Whether a block of this rank is still of use. */
  protected abstract boolean wants(double rank);

  /** Offers an entry, with its centre. */
  protected abstract void offer(int row, double x, double y, double z);

  /** Offers a run of a WHOLE block. */
  protected void offerWhole(PackedGrid grid, int from, int to) {
    grid.offer(from, to, this);
  }
}
