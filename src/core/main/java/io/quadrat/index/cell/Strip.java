package io.quadrat.index.cell;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Sweep;

/**
 * The strip of ground between two parallel lines that a cast stays within. Most entries of a grid
 * lie to one side of it, which takes a few multiplications to see.
 */
record Strip(double dx, double dy, double offset, double width) {
  /** Every finite place is on it. */
  static final Strip EVERYWHERE = new Strip(0, 0, 0, 0);

  static Strip of(Region region) {
    if (!(region instanceof Sweep sweep)) {
      return EVERYWHERE;
    }
    Rect start = sweep.shape().bounds();
    double dx = sweep.motion().x();
    double dy = sweep.motion().y();
    double slack = Regions.slack(sweep);
    return new Strip(
        dx,
        dy,
        dx * start.y() - dy * start.x(),
        Math.abs(dx) * (start.height() / 2 + slack) + Math.abs(dy) * (start.width() / 2 + slack));
  }

  /** For a box, by its centre and its half sides: 1 or 0, with no branch. 0 if x is infinite. */
  int touches(double x, double y, double reachX, double reachY) {
    double most = (width + Math.abs(dx) * reachY + Math.abs(dy) * reachX) * (1 + 1e-12);
    // From 0 up, doubles are in the order of their bits, and what is no number comes last.
    long off = Double.doubleToRawLongBits(dx * y - dy * x - offset) & Long.MAX_VALUE;
    return (int) (~(Double.doubleToRawLongBits(most) - off) >>> 63);
  }

  /** Where its middle crosses a level line. */
  double xAt(double y) {
    return (dx * y - offset) / dy;
  }

  /** How far from there along x the centre of a box can be that touches it. */
  double spread(double reachX, double reachY) {
    return (width + Math.abs(dx) * reachY + Math.abs(dy) * reachX) * (1 + 1e-9) / Math.abs(dy);
  }

  /** Whether it crosses level lines steeply enough for {@link #xAt}. */
  boolean isSlanted() {
    return Math.abs(dy) > 1e-6 * Math.abs(dx) + 1e-100;
  }

  boolean isNarrow() {
    return dx != 0 || dy != 0;
  }
}
