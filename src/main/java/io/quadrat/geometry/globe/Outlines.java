package io.quadrat.geometry.globe;

import com.google.common.primitives.Doubles;
import io.quadrat.geometry.plane.Rect;
import io.quadrat.geometry.plane.Rings;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Redraws rings that were published for a sphere, so that they hold the same on the plane of
 * longitudes and latitudes.
 */
public final class Outlines {
  private Outlines() {}

  /**
   * A ring whose longitudes jump at the antimeridian runs on past 180 instead. One that goes around
   * a pole is cut open there, and closed over that pole. Any other comes back as it is.
   */
  public static double[] unwrapped(double[] ring) {
    int[] turns =
        IntStream.range(0, ring.length / 2).map(vertex -> turnAfter(ring, vertex)).toArray();
    int winding = Arrays.stream(turns).sum();
    if (Arrays.stream(turns).allMatch(turn -> turn == 0)
        || Math.abs(winding) > 1
        || isWideBox(ring)) {
      return ring;
    }
    int last =
        winding == 0
            ? turns.length - 1
            : IntStream.range(0, turns.length)
                .filter(vertex -> turns[vertex] == winding)
                .findFirst()
                .orElseThrow();
    double[] xy = new double[ring.length];
    for (int i = 0, turn = 0; i < turns.length; i++) {
      int vertex = (last + 1 + i) % turns.length;
      xy[2 * i] = ring[2 * vertex] + 360 * turn;
      xy[2 * i + 1] = ring[2 * vertex + 1];
      turn += turns[vertex];
    }
    return winding == 0 ? near(xy, 0) : overPole(xy, winding);
  }

  /** The same ring, by whole turns as near as it gets to a longitude. */
  public static double[] near(double[] ring, double longitude) {
    double shift = 360 * Math.rint((longitude - Rings.bounds(ring).x()) / 360);
    return shift == 0
        ? ring
        : IntStream.range(0, ring.length)
            .mapToDouble(i -> i % 2 == 0 ? ring[i] + shift : ring[i])
            .toArray();
  }

  /** 1 if the edge from a vertex crosses the antimeridian eastward, -1 if westward, else 0. */
  private static int turnAfter(double[] ring, int vertex) {
    double jump = at(ring, vertex + 1, 0) - at(ring, vertex, 0);
    boolean onPole =
        Math.abs(at(ring, vertex, 1)) == 90 && at(ring, vertex + 1, 1) == at(ring, vertex, 1);
    return Math.abs(jump) <= 180 || onPole || (Math.abs(jump) == 360 && isSideOfMap(ring, vertex))
        ? 0
        : (int) -Math.signum(jump);
  }

  /** It goes along the antimeridian, across the whole map, and back along the other side. */
  private static boolean isSideOfMap(double[] ring, int vertex) {
    return rise(ring, vertex, -1) * rise(ring, vertex + 1, 1) > 0;
  }

  /** How far north the next other vertex is, if it is on the same meridian. */
  private static double rise(double[] ring, int vertex, int step) {
    int other = vertex + step;
    other +=
        at(ring, other, 0) == at(ring, vertex, 0) && at(ring, other, 1) == at(ring, vertex, 1)
            ? step
            : 0;
    return at(ring, other, 0) == at(ring, vertex, 0) ? at(ring, other, 1) - at(ring, vertex, 1) : 0;
  }

  /** A bounding box of much of the world, wound as RFC 7946 asks. */
  private static boolean isWideBox(double[] ring) {
    Rect box = Rings.bounds(ring);
    return ring.length <= 10
        && Rings.area(ring) > 0.999 * box.width() * box.height()
        && (box.width() < 330 || box.height() > 60);
  }

  private static double[] overPole(double[] xy, int winding) {
    double edge = 180 * winding;
    int last = xy.length - 2;
    double run = xy[0] + 2 * edge - xy[last];
    double latitude =
        run == 0 ? xy[1] : xy[last + 1] + (xy[1] - xy[last + 1]) * (edge - xy[last]) / run;
    double pole = Math.copySign(90, Rings.mean(xy).y());
    return Doubles.concat(
        xy, new double[] {edge, latitude, edge, pole, -edge, pole, -edge, latitude});
  }

  private static double at(double[] ring, int vertex, int axis) {
    return ring[Math.floorMod(2 * vertex, ring.length) + axis];
  }
}
