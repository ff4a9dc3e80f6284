package io.quadrat.geometry.parts;

import io.quadrat.geometry.Vec;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Joins segments, of which an even number end at each vertex, into outlines with holes. */
final class Loops {
  /** Two in a row are a segment, so the other end of number n is n ^ 1. */
  private final List<Vec> ends = new ArrayList<>();

  void add(Vec from, Vec to) {
    if (from.x() != to.x() || from.y() != to.y()) {
      // A map tells 0 from -0.
      ends.add(from.plus(Vec.ZERO));
      ends.add(to.plus(Vec.ZERO));
    }
  }

  /** A ring inside an odd number of others is a hole of the innermost. */
  List<List<double[]>> polygons() {
    List<double[]> rings = rings();
    RingEdges edges = new RingEdges(rings);
    List<IntSet> around = new ArrayList<>();
    for (double[] ring : rings) {
      IntSet others = edges.locate(onLongestEdge(ring)).around();
      others.remove(around.size());
      around.add(others);
    }
    Map<Integer, List<double[]>> polygons = new TreeMap<>();
    for (int ring = 0; ring < rings.size(); ring++) {
      int depth = around.get(ring).size();
      int outline =
          around
              .get(ring)
              .intStream()
              .filter(other -> depth % 2 == 1 && around.get(other).size() == depth - 1)
              .min()
              .orElse(ring);
      List<double[]> polygon = polygons.computeIfAbsent(outline, first -> new ArrayList<>());
      polygon.add(outline == ring ? 0 : polygon.size(), rings.get(ring));
    }
    return List.copyOf(polygons.values());
  }

  /** None comes to a vertex twice. */
  private List<double[]> rings() {
    int[] onward = pairs();
    BitSet walked = new BitSet();
    List<double[]> rings = new ArrayList<>();
    for (int start = 0; start < ends.size(); start += 2) {
      List<Vec> way = new ArrayList<>(List.of(ends.get(start)));
      Map<Vec, Integer> places = new HashMap<>(Map.of(ends.get(start), 0));
      for (int end = start; !walked.get(end / 2); end = onward[end ^ 1]) {
        Deadline.checkpoint(end / 2);
        walked.set(end / 2);
        Integer earlier = places.putIfAbsent(ends.get(end ^ 1), way.size());
        if (earlier == null) {
          way.add(ends.get(end ^ 1));
          continue;
        }
        if (way.size() - earlier > 2) {
          rings.add(
              way.subList(earlier, way.size()).stream()
                  .flatMapToDouble(vertex -> DoubleStream.of(vertex.x(), vertex.y()))
                  .toArray());
        }
        while (way.size() > earlier + 1) {
          places.remove(way.remove(way.size() - 1));
        }
      }
    }
    return rings;
  }

  /** At each vertex an end goes on with its neighbour by angle, so that no two rings cross. */
  private int[] pairs() {
    int[] order = IntStream.range(0, ends.size()).toArray();
    IntArrays.mergeSort(order, this::compare);
    int[] onward = new int[order.length];
    for (int i = 0; i < order.length; i++) {
      onward[order[i]] = order[i ^ 1];
    }
    return onward;
  }

  private int compare(int a, int b) {
    Deadline.checkpoint(a);
    int byX = Double.compare(ends.get(a).x(), ends.get(b).x());
    int byY = Double.compare(ends.get(a).y(), ends.get(b).y());
    return byX != 0 ? byX : byY != 0 ? byY : Double.compare(angle(a), angle(b));
  }

  private double angle(int end) {
    Vec along = ends.get(end ^ 1).minus(ends.get(end));
    return StrictMath.atan2(along.y(), along.x());
  }

  /** Rounding may have laid a short edge over another ring. */
  private static ExactPoint onLongestEdge(double[] xy) {
    int longest = 2;
    for (int i = 4; i < xy.length; i += 2) {
      longest = lengthTo(xy, i) > lengthTo(xy, longest) ? i : longest;
    }
    return ExactPoint.of(xy[longest - 2], xy[longest - 1])
        .halfwayTo(ExactPoint.of(xy[longest], xy[longest + 1]));
  }

  private static double lengthTo(double[] xy, int i) {
    return Vec.length(xy[i] - xy[i - 2], xy[i + 1] - xy[i - 1]);
  }
}
