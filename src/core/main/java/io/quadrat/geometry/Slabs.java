package io.quadrat.geometry;

/**
 * The slab test of a moving box against stored ones, four at a time. A stored box is its least
 * coordinates, then its greatest.
 */
public final class Slabs {
  private static final int WHOLE_WAY = high(1);
  private static final long NUMBER = 0xffffffffL;

  /** In place of infinity, which times 0 is no number. */
  private static final double STANDING = 1e300;

  private final int stride;
  private final Slab x;
  private final Slab y;
  private final Slab z;

  /**
   * One axis: where a stored box has the side that is met first and last, the sides of the moving
   * box that meet them, and the share of the way that a unit takes.
   */
  private record Slab(int near, int far, double front, double back, double per) {
    static Slab of(int axis, int axes, double centre, double half, double motion) {
      double per = Math.max(-STANDING, Math.min(STANDING, 1 / motion));
      return per > 0
          ? new Slab(axis, axis + axes, centre + half, centre - half, per)
          : new Slab(axis + axes, axis, centre - half, centre + half, per);
    }

    int enter(float[] boxes, int at) {
      return high((boxes[at + near] - front) * per);
    }

    int leave(float[] boxes, int at) {
      return high((boxes[at + far] - back) * per);
    }
  }

  Slabs(Vec centre, Vec half, Vec motion, int axes) {
    stride = 2 * axes;
    x = Slab.of(0, axes, centre.x(), half.x(), motion.x());
    y = Slab.of(1, axes, centre.y(), half.y(), motion.y());
    z = axes == 3 ? Slab.of(2, axes, centre.z(), half.z(), motion.z()) : x;
  }

  /** From 0 up, doubles are in the order of their high bits, which compare without a branch. */
  private static int high(double share) {
    return (int) (Double.doubleToRawLongBits(share) >> 32);
  }

  /** A little less than the share of the way at which a box on the stack is reached. */
  public static double shareOf(long entry) {
    return Double.longBitsToDouble(entry & ~NUMBER);
  }

  /**
   * Pushes those of four boxes that are met onto a stack, the nearest on top, and gives its size.
   * The low half of an entry is the box's number, counted on from a first.
   */
  public int push(float[] boxes, int from, int first, long[] stack, int size) {
    int top = size;
    for (int box = 0, at = from; box < 4; box++, at += stride) {
      int enter =
          Math.max(
              Math.max(0, x.enter(boxes, at)), Math.max(y.enter(boxes, at), z.enter(boxes, at)));
      int leave =
          Math.min(
              Math.min(WHOLE_WAY, x.leave(boxes, at)),
              Math.min(y.leave(boxes, at), z.leave(boxes, at)));
      stack[top] = ((long) enter << 32) | (first + box);
      top += ~(leave | (leave - enter)) >>> 31;
    }
    for (int sorted = size + 1; sorted < top; sorted++) {
      long entry = stack[sorted];
      int at = sorted;
      for (; at > size && stack[at - 1] < entry; at--) {
        stack[at] = stack[at - 1];
      }
      stack[at] = entry;
    }
    return top;
  }
}
