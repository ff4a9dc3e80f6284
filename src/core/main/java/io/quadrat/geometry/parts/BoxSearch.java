package io.quadrat.geometry.parts;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;

/** A search for the pieces whose boxes touch that of a shape. */
public abstract class BoxSearch extends PieceSearch {
  private final double left;
  private final double bottom;
  private final double floor;
  private final double right;
  private final double top;
  private final double roof;

  protected BoxSearch(Shape near) {
    left = Bounds.minX(near);
    bottom = Bounds.minY(near);
    floor = Bounds.minZ(near);
    right = Bounds.maxX(near);
    top = Bounds.maxY(near);
    roof = Bounds.maxZ(near);
  }

  /**
   * Its box as a tree stores one, but always with three axes. On the plane, the third is y again.
   */
  final float[] windowFrom(Vec origin, int axes) {
    float low = BoxTree.below(bottom - origin.y());
    float high = BoxTree.above(top - origin.y());
    return new float[] {
      BoxTree.below(left - origin.x()),
      low,
      axes == 3 ? BoxTree.below(floor - origin.z()) : low,
      BoxTree.above(right - origin.x()),
      high,
      axes == 3 ? BoxTree.above(roof - origin.z()) : high
    };
  }

  /** Whether a triangle lies wholly beyond a side, by where its vertices are stored. */
  final boolean misses(double[] xyz, int a, int b, int c) {
    return beyond(xyz[a], xyz[b], xyz[c], left, right)
        || beyond(xyz[a + 1], xyz[b + 1], xyz[c + 1], bottom, top)
        || beyond(xyz[a + 2], xyz[b + 2], xyz[c + 2], floor, roof);
  }

  /** The same for an edge with no radius. */
  final boolean misses(double[] xy, int a, int b) {
    return beyond(xy[a], xy[b], xy[b], left, right)
        || beyond(xy[a + 1], xy[b + 1], xy[b + 1], bottom, top);
  }

  private static boolean beyond(double a, double b, double c, double least, double most) {
    return (a < least && b < least && c < least) || (a > most && b > most && c > most);
  }

  /** Whether a subclass's rank rules more out. If not, a tree saves itself the calls. */
  protected boolean narrows() {
    return false;
  }

  @Override
  protected double rank(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
    return minX <= right
            && left <= maxX
            && minY <= top
            && bottom <= maxY
            && minZ <= roof
            && floor <= maxZ
        ? 0
        : SKIP;
  }
}
