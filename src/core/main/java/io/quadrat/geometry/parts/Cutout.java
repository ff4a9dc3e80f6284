package io.quadrat.geometry.parts;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes holes out of an outline. The even-odd rule does that only while each hole is inside the
 * outline and outside the others. Otherwise the edges are cut where they meet, and those stretches
 * are kept that border on what is left. All is decided exactly, so they always join into rings.
 */
final class Cutout {
  private static final int OUTLINE = 0;

  private final RingEdges edges;

  private Cutout(List<double[]> rings) {
    edges = new RingEdges(rings);
  }

  /**
   * Takes an outline and its holes.
   *
   * @return what is left, as outlines with their holes. Null if the given rings already are that.
   */
  static @Nullable List<List<double[]>> of(List<double[]> given, boolean onGlobe) {
    List<double[]> rings = onGlobe ? withHolesOfOtherTurns(given) : given;
    Cutout cutout = new Cutout(rings);
    if (rings.size() == given.size()
        && rings.stream().allMatch(ring -> Rings.bounds(ring).size() > 0)
        && cutout.trace(cutout.meetingOtherRings(), (from, to) -> {})) {
      return null;
    }
    Loops border = new Loops();
    cutout.trace(cutout.meetingAny(), border::add);
    List<List<double[]>> left = border.polygons();
    // Like any ring without area, one of which nothing is left is kept as its outline.
    return left.isEmpty() ? List.of(List.of(given.get(OUTLINE), given.get(OUTLINE))) : left;
  }

  /** A hole at -175 is also one at 185. */
  private static List<double[]> withHolesOfOtherTurns(List<double[]> given) {
    Rect outline = Rings.bounds(given.get(OUTLINE));
    List<double[]> rings = new ArrayList<>(given);
    for (double[] hole : given.subList(1, given.size())) {
      Rect box = Rings.bounds(hole);
      for (int turn : new int[] {-360, 360}) {
        if (box.minX() + turn < outline.maxX() && box.maxX() + turn > outline.minX()) {
          rings.add(Pose.STILL.shiftedBy(turn).apply(hole, 2));
        }
      }
    }
    return rings;
  }

  /** Hands on the stretches that are kept, and tells whether that is all of them. */
  private boolean trace(BitSet meeting, BiConsumer<Vec, Vec> border) {
    boolean all = true;
    boolean kept = false;
    for (int number = 0; number < edges.size(); number++) {
      Deadline.checkpoint(number);
      if (meeting.get(number)) {
        all &= traceStretches(number, border);
        continue;
      }
      Capsule edge = edges.edge(number);
      int ring = edges.ringOf(number);
      // Nothing changes along a ring until it meets another.
      if (number == 0 || meeting.get(number - 1) || edges.ringOf(number - 1) != ring) {
        kept =
            separates(
                edges.locate(ExactPoint.of(edge.x1(), edge.y1())).around(), IntStream.of(ring));
      }
      if (kept) {
        border.accept(new Vec(edge.x1(), edge.y1(), 0), new Vec(edge.x2(), edge.y2(), 0));
      }
      all &= kept;
    }
    return all;
  }

  private BitSet meetingOtherRings() {
    BitSet meeting = new BitSet();
    for (int number = edges.size() - 1; number >= 0 && edges.ringOf(number) != OUTLINE; number--) {
      int own = number;
      edges.touching(
          own,
          other -> {
            if (edges.ringOf(other) != edges.ringOf(own)) {
              meeting.set(own);
              meeting.set(other);
            }
          });
    }
    return meeting;
  }

  /** Also those that meet their own ring, other than by going on from each other. */
  private BitSet meetingAny() {
    BitSet meeting = new BitSet();
    for (int number = 0; number < edges.size(); number++) {
      int own = number;
      edges.touching(
          own,
          other -> {
            if (other != own && !edges.goOn(own, other)) {
              meeting.set(own);
            }
          });
    }
    return meeting;
  }

  private boolean traceStretches(int number, BiConsumer<Vec, Vec> border) {
    List<ExactPoint> cuts = edges.cuts(number);
    boolean all = true;
    for (int i = 1; i < cuts.size(); i++) {
      RingEdges.Place middle = edges.locate(cuts.get(i - 1).halfwayTo(cuts.get(i)));
      // Of several edges along one stretch, the first stands for all.
      if (middle.through().intStream().allMatch(other -> other >= number)
          && separates(middle.around(), middle.through().intStream().map(edges::ringOf))) {
        border.accept(cuts.get(i - 1).rounded(), cuts.get(i).rounded());
      } else {
        all = false;
      }
    }
    return all;
  }

  /** Whether crossing some rings leads into what is left, or out of it. Changes the set. */
  private static boolean separates(IntSet around, IntStream crossed) {
    boolean before = isLeft(around);
    crossed.forEach(ring -> RingEdges.toggle(around, ring));
    return before != isLeft(around);
  }

  private static boolean isLeft(IntSet around) {
    return around.size() == 1 && around.contains(OUTLINE);
  }
}
