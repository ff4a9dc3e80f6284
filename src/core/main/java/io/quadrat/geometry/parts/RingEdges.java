package io.quadrat.geometry.parts;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Segments;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** The edges of some rings under a tree, but for those without length. One thread uses it. */
final class RingEdges {
  /** So many steps take about a second. */
  private static final long MOST_STEPS = 50_000_000;

  private static final int STEPS_AN_EDGE = 500;

  /** What arithmetic without rounding costs. */
  private static final int EXACT_STEPS = 100;

  private final List<Capsule> edges = new ArrayList<>();
  private final IntArrayList rings = new IntArrayList();
  private final @Nullable BoxTree tree;
  private long stepsLeft;

  /** The work has passed its limit, as it can grow with the square of the edges. */
  static final class Tangled extends RuntimeException {
    private static final long serialVersionUID = 1;

    Tangled() {
      super(null, null, false, false);
    }
  }

  /**
   * @param around the rings that hold a place just beside the point
   * @param through the edges that hold the point itself
   */
  record Place(IntSet around, IntList through) {}

  RingEdges(List<double[]> all) {
    for (int ring = 0; ring < all.size(); ring++) {
      double[] xy = all.get(ring);
      for (int from = 0; from < xy.length; from += 2) {
        int to = (from + 2) % xy.length;
        if (xy[from] != xy[to] || xy[from + 1] != xy[to + 1]) {
          edges.add(new Capsule(xy[from], xy[from + 1], xy[to], xy[to + 1], 0));
          rings.add(ring);
        }
      }
    }
    tree = edges.isEmpty() ? null : new BoxTree(edges.size(), 2, 8, edges::get);
    stepsLeft = MOST_STEPS + (long) STEPS_AN_EDGE * edges.size();
  }

  static void toggle(IntSet rings, int ring) {
    if (!rings.remove(ring)) {
      rings.add(ring);
    }
  }

  int size() {
    return edges.size();
  }

  Capsule edge(int number) {
    return edges.get(number);
  }

  int ringOf(int edge) {
    return rings.getInt(edge);
  }

  /** Hands on the edges that share a point with one, among them itself. */
  void touching(int number, IntConsumer each) {
    Capsule edge = edge(number);
    near(
        edge,
        other -> {
          if (straddles(edge(other), edge) <= 0 && straddles(edge, edge(other)) <= 0) {
            each.accept(other);
          }
        });
  }

  /** Whether one follows the other in their ring, and does not run back along it. */
  boolean goOn(int a, int b) {
    Capsule first = edge(Math.min(a, b));
    Capsule second = edge(Math.max(a, b));
    return Math.abs(a - b) == 1
        && ringOf(a) == ringOf(b)
        && (side(first, second.x2(), second.y2()) != 0
            || !(first.bounds().holds(second.x2(), second.y2())
                || second.bounds().holds(first.x1(), first.y1())));
  }

  /** The ends of an edge and where others meet it, in a row. */
  List<ExactPoint> cuts(int number) {
    Capsule edge = edge(number);
    TreeSet<ExactPoint> cuts = new TreeSet<>(ExactPoint::compare);
    touching(
        number,
        each -> {
          Capsule other = edge(each);
          spend(5 * EXACT_STEPS);
          if (straddles(other, edge) < 0) {
            cuts.add(ExactPoint.crossing(edge, other));
          } else {
            addIfOn(edge, other.x1(), other.y1(), cuts);
            addIfOn(edge, other.x2(), other.y2(), cuts);
          }
        });
    return List.copyOf(cuts);
  }

  /** By the edges that a ray to the right crosses. */
  Place locate(ExactPoint point) {
    Place place = new Place(new IntOpenHashSet(), new IntArrayList());
    Vec at = point.rounded();
    near(
        new Rect(at.x(), at.y(), Double.MAX_VALUE, at.y()),
        number -> {
          Capsule edge = edge(number);
          int low = point.compareY(edge.minY());
          int high = point.compareY(edge.maxY());
          if (low < 0 || high > 0 || point.compareX(edge.maxX()) > 0) {
            return;
          }
          boolean before = point.compareX(edge.minX()) < 0;
          spend(before ? 0 : EXACT_STEPS);
          int left = before ? 1 : edge.y2() > edge.y1() ? point.side(edge) : -point.side(edge);
          if (left == 0) {
            place.through.add(number);
          } else if (left > 0 && high < 0) {
            toggle(place.around, ringOf(number));
          }
        });
    return place;
  }

  private void near(Shape box, IntConsumer each) {
    Rect bounds = box.bounds();
    PieceSearch search =
        new BoxSearch(bounds) {
          @Override
          protected void offer(Shape piece) {}
        };
    requireNonNull(tree)
        .search(
            Pose.STILL,
            search,
            number -> {
              spend(1);
              if (bounds.overlaps(edge(number))) {
                each.accept(number);
              }
            });
  }

  private void spend(int steps) {
    stepsLeft -= steps;
    if (stepsLeft < 0) {
      throw new Tangled();
    }
  }

  private static void addIfOn(Capsule edge, double x, double y, Set<ExactPoint> cuts) {
    if (edge.bounds().holds(x, y) && side(edge, x, y) == 0) {
      cuts.add(ExactPoint.of(x, y));
    }
  }

  /** Below 0 if its ends are on both sides of a line, and 0 if one is on it. */
  private static int straddles(Capsule edge, Capsule line) {
    return side(line, edge.x1(), edge.y1()) * side(line, edge.x2(), edge.y2());
  }

  private static int side(Capsule line, double x, double y) {
    return Segments.side(line.x1(), line.y1(), line.x2(), line.y2(), x, y);
  }
}
