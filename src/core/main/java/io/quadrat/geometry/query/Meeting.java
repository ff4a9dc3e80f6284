package io.quadrat.geometry.query;

import io.quadrat.geometry.Entry;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.parts.Convex;
import org.jspecify.annotations.Nullable;

/**
 * The two convex pieces that meet first in a cast.
 *
 * @param member the number of the fixed one's part in its compound, or -1 if that is not known
 * @param triangle the fixed one's number in its mesh, or -1
 */
record Meeting(Entry entry, Shape moving, Shape fixed, int member, int triangle) {
  double time() {
    return entry.time();
  }

  /**
   * Whether this one counts as the first. Of two that block at once, as at a seam between tiles, it
   * is the piece that was nearer to begin with: its face was met, and only the other's corner.
   */
  boolean isBefore(@Nullable Meeting other, Sweep sweep) {
    if (other == null) {
      return true;
    }
    if (sweep.isBlocking()
        && Math.abs(time() - other.time()) * sweep.length() <= Convex.graze(moving, fixed)) {
      return Convex.penetration(moving, fixed).depth()
          > Convex.penetration(other.moving, other.fixed).depth();
    }
    return time() < other.time()
        || (time() == other.time()
            && (member == other.member ? triangle < other.triangle : member < other.member));
  }
}
