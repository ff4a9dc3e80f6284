package io.quadrat.index.cell;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.query.Figures;
import io.quadrat.index.collider.BodyBounds;
import io.quadrat.index.collider.Colliders;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The colliders of about one size and slant, in a grid by their centres. A search widens its box by
 * the largest of them, so a few huge shapes do not slow the search for the small ones, and wide
 * walls do not slow it for the tall ones.
 */
final class SizeClass {
  private static final int SIZES = 20;

  /** Points, then for each size those that are squarish, wide and tall. */
  static final int COUNT = 1 + 3 * SIZES;

  /** A shape is wide or tall from this ratio of its sides on. */
  private static final int SLENDER = 8;

  /** Shapes are alike if their boxes have on average this share of the area of the largest. */
  private static final double ALIKE = 0.6;

  final PackedGrid grid = new PackedGrid();
  private double reachX;
  private double reachY;
  private double reachZ;
  private boolean hollow;

  /** Made for zones, once searches have paid for it. Any thread that searches a snapshot may. */
  private volatile @Nullable BoxBuckets buckets;

  private int searches;

  /**
   * Sets the class of the listed rows, or with null of all, and gives the size of each class. Sizes
   * go by powers of 4, down from the largest.
   */
  static int[] classify(
      Colliders all, int @Nullable [] rows, int count, int first, byte[] classes) {
    int[] counts = new int[COUNT];
    if (rows == null && all.onlyPoints()) {
      Arrays.fill(classes, (byte) first);
      counts[0] = count;
      return counts;
    }
    short[] forms = new short[count];
    int largest = Double.MIN_EXPONENT - 1;
    for (int i = 0; i < count; i++) {
      Shape body = all.body(rows == null ? i : rows[i]);
      if (body != null) {
        forms[i] = (short) formOf(body);
        largest = Math.max(largest, forms[i] >> 2);
      }
    }
    for (int i = 0; i < count; i++) {
      int slant = forms[i] & 3;
      int number =
          slant == 0 ? 0 : slant + 3 * Math.min(SIZES - 1, (largest - (forms[i] >> 2)) / 2);
      classes[rows == null ? i : rows[i]] = (byte) (first + number);
      counts[number]++;
    }
    int[] hosts = merge(counts);
    for (int i = 0; i < count; i++) {
      int row = rows == null ? i : rows[i];
      classes[row] = (byte) (first + hosts[classes[row] - first]);
    }
    return counts;
  }

  /** Four times the exponent of its size, plus 1 if it is squarish, 2 if wide and 3 if tall. */
  private static int formOf(Shape body) {
    double width = BodyBounds.maxX(body) - BodyBounds.minX(body);
    double height = BodyBounds.maxY(body) - BodyBounds.minY(body);
    int exponent =
        Math.getExponent(BodyBounds.isSolid(body) ? body.size() : Math.max(width, height));
    return 4 * exponent + (width > SLENDER * height ? 2 : height > SLENDER * width ? 3 : 1);
  }

  /**
   * Each grid costs every search a little. So a class joins a squarish one of no smaller size, as
   * long as that grows by at most half. Gives the class that each ends up in.
   */
  private static int[] merge(int[] counts) {
    int[] hosts = new int[COUNT];
    int host = 0;
    int room = 0;
    for (int number = 1; number < COUNT; number++) {
      hosts[number] = counts[number] <= room ? host : number;
      if (counts[number] <= room) {
        room -= counts[number];
        counts[host] += counts[number];
        counts[number] = 0;
      } else if (number % 3 == 1) {
        host = number;
        room = counts[number] / 2;
      }
    }
    return hosts;
  }

  /** Indexes those of the rows whose class is this one. */
  void build(Colliders all, int @Nullable [] rows, int count, byte[] classes, int self, int own) {
    UnsortedEntries entries = UnsortedEntries.withRoom(own);
    reachX = 0;
    reachY = 0;
    reachZ = 0;
    hollow = false;
    buckets = null;
    searches = 0;
    double areas = 0;
    for (int i = 0; i < count; i++) {
      int row = rows == null ? i : rows[i];
      if (classes[row] == self) {
        entries.add(row, all.x(row), all.y(row));
        Shape body = all.body(row);
        if (body != null) {
          double ownX = reachX(body, all.x(row));
          double ownY = reachY(body, all.y(row));
          reachX = ownX > reachX ? ownX : reachX;
          reachY = ownY > reachY ? ownY : reachY;
          areas += ownX * ownY;

          hollow |= Figures.compositeOf(body) != null;
          if (BodyBounds.isSolid(body)) {
            reachZ = Math.max(reachZ, reachZ(body));
            entries.lift(body.z(), reachZ);
          }
        }
      }
    }
    grid.build(entries);
    grid.setReaches(areas < ALIKE * own * reachX * reachY ? reachesByPlace(all) : null);
  }

  /** With these, a search passes over a small shape among large ones without looking it up. */
  private float[] reachesByPlace(Colliders all) {
    float[] reaches = new float[3 * grid.size()];
    for (int place = 0; place < grid.size(); place++) {
      int row = grid.row(place);
      Shape body = all.shape(row);
      reaches[3 * place] = Math.nextUp((float) reachX(body, all.x(row)));
      reaches[3 * place + 1] = Math.nextUp((float) reachY(body, all.y(row)));
      reaches[3 * place + 2] = Math.nextUp((float) reachZ(body));
    }
    return reaches;
  }

  /** Adds the rows whose bounding boxes touch a box between two heights. */
  void search(Colliders all, Rect box, double floor, double roof, RowList out) {
    int from = out.size;
    if (hollow && reachZ == 0 && buckets == null && ++searches > 2 * grid.size() + 64) {
      buckets = new BoxBuckets(all, grid);
    }
    BoxBuckets quick = buckets;
    if (quick == null || !quick.search(box, out)) {
      out.box = box;
      grid.search(
          box.minX() - reachX,
          box.minY() - reachY,
          floor - reachZ,
          box.maxX() + reachX,
          box.maxY() + reachY,
          roof + reachZ,
          out);
    }
    if (out.budget >= 0
        && (hollow || reachX > 0 || reachY > 0 || floor > Double.NEGATIVE_INFINITY)) {
      int kept = from;
      for (int i = from; i < out.size; i++) {
        int row = out.items[i];
        out.items[kept] = row;
        kept += overlaps(all, row, box, floor, roof) ? 1 : 0;
      }
      out.size = kept;
    }
  }

  /** Ranks what a test of its shapes costs: more with many parts, and then more with size. */
  double costliness() {
    return hollow ? reachX + reachY + reachZ : -1;
  }

  void walk(Descent walk) {
    walk.reach(reachX, reachY, reachZ);
    walk.hollow = hollow;
    grid.walk(walk);
  }

  static double reachX(Shape body, double x) {
    return reach(BodyBounds.minX(body), x, BodyBounds.maxX(body));
  }

  static double reachY(Shape body, double y) {
    return reach(BodyBounds.minY(body), y, BodyBounds.maxY(body));
  }

  static double reachZ(Shape body) {
    return body.isSolid() ? reach(Bounds.minZ(body), body.z(), Bounds.maxZ(body)) : 0;
  }

  /** Rounded up, as the difference may have been rounded down. */
  private static double reach(double min, double centre, double max) {
    return Math.max(centre - min, max - centre) * (1 + 1e-15);
  }

  static boolean overlaps(Colliders all, int row, Rect box, double floor, double roof) {
    Shape body = floor == Double.NEGATIVE_INFINITY ? null : all.body(row);
    return all.overlaps(row, box)
        && (body == null || (Bounds.minZ(body) <= roof && floor <= Bounds.maxZ(body)));
  }
}
