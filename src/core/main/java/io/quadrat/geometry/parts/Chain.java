package io.quadrat.geometry.parts;

import com.google.common.primitives.Doubles;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.geometry.plane.Segments;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A line, or an outline less its holes, each with an inside by the even-odd rule. Its pieces are
 * its edges, so no ring has to be valid enough to triangulate. Callers must not change the arrays.
 */
public final class Chain implements Part {
  /** Up to so many edges are just looked through. */
  static final int SHORT = 48;

  private static final int LEAF = 16;
  private static final int[] ONE_RING = {0, 1};

  /** What it was given as. Its order is part of the storage format. */
  public enum Form {
    POLYGON,
    AREA,
    /** A later part of the area before it. */
    MORE_AREA,
    PATH,
    /** The last three are only on the globe. */
    RECT,
    POINT,
    CIRCLE
  }

  private final Form form;
  private final double[] givenXy;
  private final int[] givenEnds;

  /** The given ones, unless holes overlap or stick out: then the border of what they leave. */
  private final double[] xy;

  private final int[] ends;

  /** The numbers of the rings that are outlines, and then how many rings there are. */
  private final int[] outlines;

  private final boolean tangled;
  private final double radius;
  private final double pieceRadius;
  private final Rect box;
  private final @Nullable BoxTree tree;
  private final @Nullable Anchors anchors;

  /**
   * Takes the vertices of all rings in a row.
   *
   * @param ends for each ring, the number after its last vertex
   * @param onGlobe whether the radius is in metres. Its pieces and its box then leave it out.
   */
  public Chain(Form form, double[] xy, int[] ends, double radius, boolean onGlobe) {
    this.form = form;
    givenXy = xy;
    givenEnds = ends;
    List<List<double[]>> left = null;
    boolean gaveUp = false;
    try {
      left = ends.length == 1 ? null : Cutout.of(split(xy, ends), onGlobe);
    } catch (RingEdges.Tangled e) {
      gaveUp = true;
    }
    tangled = gaveUp;
    if (left == null) {
      this.xy = xy;
      this.ends = ends;
      outlines = ends.length == 1 ? ONE_RING : new int[] {0, ends.length};
    } else {
      List<double[]> rings = left.stream().flatMap(List::stream).toList();
      this.xy = Doubles.concat(rings.toArray(double[][]::new));
      this.ends = endsOf(rings);
      outlines = IntStream.concat(IntStream.of(0), left.stream().mapToInt(List::size)).toArray();

      Arrays.parallelPrefix(outlines, Integer::sum);
    }
    this.radius = radius;
    pieceRadius = onGlobe ? 0 : radius;
    box = Rings.bounds(this.xy).grown(pieceRadius);
    tree = edges() <= SHORT ? null : new BoxTree(edges(), 2, LEAF, edge -> edge(edge, Pose.STILL));
    anchors = tree != null && isFilled() ? new Anchors(this, box) : null;
  }

  /** Of one line or ring. */
  public static Chain of(Form form, double[] xy, double radius, boolean onGlobe) {
    return new Chain(form, xy, new int[] {xy.length / 2}, radius, onGlobe);
  }

  /** Of an outline and its holes. */
  public static Chain area(Form form, List<double[]> rings, boolean onGlobe) {
    return new Chain(
        form, Doubles.concat(rings.toArray(double[][]::new)), endsOf(rings), 0, onGlobe);
  }

  private static int[] endsOf(List<double[]> rings) {
    int[] ends = rings.stream().mapToInt(ring -> ring.length / 2).toArray();
    Arrays.parallelPrefix(ends, Integer::sum);
    return ends;
  }

  public Form form() {
    return form;
  }

  /** As it was put. */
  public double[] xy() {
    return givenXy;
  }

  public int[] ends() {
    return givenEnds;
  }

  /**
   * Whether its holes took too much work to cut out, so that all its rings count by the even-odd
   * rule.
   */
  public boolean isTangled() {
    return tangled;
  }

  /** Whether its border is other than the rings that were put. */
  public boolean isCut() {
    return xy != givenXy;
  }

  @Override
  public double radius() {
    return radius;
  }

  /** Each ring that was put, or the line, as it lies. */
  public List<double[]> rings(Pose pose) {
    return split(pose.apply(givenXy, 2), givenEnds);
  }

  /** What it holds, as outlines with holes that are inside them and apart. */
  public List<List<double[]>> polygons(Pose pose) {
    List<double[]> rings = split(pose.apply(xy, 2), ends);
    return IntStream.range(1, outlines.length)
        .mapToObj(i -> rings.subList(outlines[i - 1], outlines[i]))
        .toList();
  }

  private static List<double[]> split(double[] xy, int[] ends) {
    return IntStream.range(0, ends.length)
        .mapToObj(
            ring -> Arrays.copyOfRange(xy, ring == 0 ? 0 : 2 * ends[ring - 1], 2 * ends[ring]))
        .toList();
  }

  @Override
  public Shape box() {
    return box;
  }

  @Override
  public int vertices() {
    return givenXy.length / 2;
  }

  @Override
  public long bytes() {
    return 152
        + 8L * givenXy.length
        + 4L * givenEnds.length
        + (isCut() ? 8L * xy.length + 8L * ends.length : 0)
        + (tree == null ? 0 : tree.bytes());
  }

  @Override
  public boolean isFilled() {
    return form != Form.PATH && form != Form.POINT && form != Form.CIRCLE;
  }

  @Override
  public Vec point(Pose pose) {
    return pose.apply(xy[0], xy[1], 0);
  }

  @Override
  public boolean anyIsland(Pose pose, Predicate<Vec> test) {
    for (int i = 0; i + 1 < outlines.length; i++) {
      int first = i == 0 ? 0 : 2 * ends[outlines[i] - 1];
      if (test.test(pose.apply(xy[first], xy[first + 1], 0))) {
        return true;
      }
    }
    return false;
  }

  /** On the globe, the same by whole turns as near as it gets to a longitude. */
  Chain near(double longitude) {
    double east = 360 * Math.rint((longitude - box.x()) / 360);
    return east == 0
        ? this
        : new Chain(form, Pose.STILL.shiftedBy(east).apply(givenXy, 2), givenEnds, radius, true);
  }

  @Override
  public void search(Pose pose, PieceSearch search) {
    BoxSearch near =
        pose.isStill() && pieceRadius == 0 && search instanceof BoxSearch box ? box : null;
    if (tree != null) {
      tree.search(pose, search, edge -> offer(edge, pose, search, near));
      return;
    }
    for (int edge = 0; edge < edges() && !search.hasStopped(); edge++) {
      offer(edge, pose, search, near);
    }
  }

  private void offer(int edge, Pose pose, PieceSearch search, @Nullable BoxSearch near) {
    if (near == null || !near.misses(xy, 2 * edge, 2 * next(edge))) {
      search.consider(edge(edge, pose));
    }
  }

  /** Whether a point is inside or on a ring. Exact for the vertices as they lie. */
  boolean encloses(Pose pose, double x, double y) {
    if (anchors == null) {
      return enclosesPlainly(pose.apply(xy, 2), x, y);
    }
    if (pose.isStill()) {
      return anchors.encloses(x, y);
    }
    Vec own = pose.undo(x, y);
    Rect doubt = new Point(own.x(), own.y()).bounds().grown(4 * pose.rounding(4 * box.magnitude()));
    return touchesEdge(doubt) ? enclosesByRay(pose, x, y) : anchors.encloses(own.x(), own.y());
  }

  /** As it was put. */
  boolean touchesEdge(Shape shape) {
    PieceSearch search =
        new BoxSearch(shape) {
          @Override
          protected void offer(Shape edge) {
            if (Convex.touches(edge, shape)) {
              stop();
            }
          }
        };
    search(Pose.STILL, search);
    return search.hasStopped();
  }

  private boolean enclosesPlainly(double[] at, double x, double y) {
    int crossings = 0;
    int start = 0;
    for (int end : ends) {
      for (int i = start, before = 2 * end - 2; i < 2 * end; before = i, i += 2) {
        if ((at[i + 1] > y) != (at[before + 1] > y) || at[before + 1] == y) {
          int crossing = crossing(at[before], at[before + 1], at[i], at[i + 1], x, y);
          if (crossing < 0) {
            return true;
          }
          crossings += crossing;
        }
      }
      start = 2 * end;
    }
    return crossings % 2 == 1;
  }

  private boolean enclosesByRay(Pose pose, double x, double y) {
    int[] crossings = {0};
    PieceSearch ray =
        new BoxSearch(new Rect(x, y, Double.MAX_VALUE, y)) {
          @Override
          protected void offer(Shape piece) {
            Capsule edge = (Capsule) piece;
            int crossing = crossing(edge.x1(), edge.y1(), edge.x2(), edge.y2(), x, y);
            crossings[0] += crossing;
            if (crossing < 0) {
              stop();
            }
          }
        };
    search(pose, ray);
    return ray.hasStopped() || crossings[0] % 2 == 1;
  }

  /** 1 if an edge crosses the ray to the right of a point, -1 if it holds the point, else 0. */
  private static int crossing(double ax, double ay, double bx, double by, double x, double y) {
    if ((ay > y) != (by > y)) {
      int side = Segments.side(ax, ay, bx, by, x, y);
      return side == 0 ? -1 : (side > 0) == (by > ay) ? 1 : 0;
    }
    return ay == y && (ax == x || (by == y && (ax < x) != (bx < x))) ? -1 : 0;
  }

  int edges() {
    return isFilled() ? xy.length / 2 : Math.max(1, xy.length / 2 - 1);
  }

  private Capsule edge(int from, Pose pose) {
    int to = next(from);
    if (pose.isStill()) {
      return new Capsule(xy[2 * from], xy[2 * from + 1], xy[2 * to], xy[2 * to + 1], pieceRadius);
    }
    Vec a = pose.apply(xy[2 * from], xy[2 * from + 1], 0);
    Vec b = pose.apply(xy[2 * to], xy[2 * to + 1], 0);
    return new Capsule(a.x(), a.y(), b.x(), b.y(), pieceRadius);
  }

  private int next(int vertex) {
    int ring =
        ends.length == 1 ? (vertex + 1 == ends[0] ? 0 : -1) : Arrays.binarySearch(ends, vertex + 1);
    return ring < 0 ? vertex + 1 : ring == 0 ? 0 : ends[ring - 1];
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Chain chain
        && form == chain.form
        && radius == chain.radius
        && Arrays.equals(givenXy, chain.givenXy)
        && Arrays.equals(givenEnds, chain.givenEnds);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(givenXy);
  }
}
