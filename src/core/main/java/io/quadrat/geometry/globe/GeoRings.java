package io.quadrat.geometry.globe;

import com.google.common.primitives.Doubles;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.plane.Rings;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Redraws rings that were published for a sphere, so that they hold the same on the plane of
 * longitudes and latitudes.
 */
public final class GeoRings {
  private GeoRings() {}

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
        || isMeantTheLongWay(ring, turns, winding)) {
      return ring;
    }
    if (winding != 0 && Rings.bounds(ring).maxX() > 180) {
      // Longitudes from 0 to 360 jump at Greenwich, and the cut belongs on the antimeridian.
      double[] wrapped = ring.clone();
      Arrays.setAll(wrapped, i -> i % 2 == 0 && ring[i] > 180 ? ring[i] - 360 : ring[i]);
      return Rings.bounds(wrapped).maxX() > 180 ? ring : unwrapped(wrapped);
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

  /**
   * An edge of more than 180 degrees may also be what it says, as in a box over much of the world.
   * The wider the gap that it would jump, the likelier that is. In between, the winding of RFC 7946
   * decides.
   */
  private static boolean isMeantTheLongWay(double[] ring, int[] turns, int winding) {
    double gap =
        IntStream.range(0, turns.length)
            .filter(vertex -> turns[vertex] != 0)
            .mapToDouble(vertex -> 360 - Math.abs(at(ring, vertex + 1, 0) - at(ring, vertex, 0)))
            .max()
            .orElseThrow();
    Rect box = Rings.bounds(ring);
    if (winding != 0) {
      return gap > 90 && box.minY() < 45 && box.maxY() > -45;
    }
    boolean tallBox = ring.length <= 10 && box.height() > 60;
    return gap > 120 || (Rings.area(ring) > 0 && (gap > 30 || tallBox));
  }

  /**
   * The pole on the ring's smaller side. Vertices are no guide, as a rugged coast has most of them.
   */
  private static double innerPole(double[] xy) {
    double sum = 0;
    for (int i = 2; i < xy.length; i += 2) {
      sum += (xy[i] - xy[i - 2]) * Math.sin(Math.toRadians((xy[i + 1] + xy[i - 1]) / 2));
    }
    return Math.copySign(90, sum * (xy[xy.length - 2] - xy[0]));
  }

  private static double[] overPole(double[] xy, int winding) {
    double edge = 180 * winding;
    int last = xy.length - 2;
    double run = xy[0] + 2 * edge - xy[last];
    double latitude =
        run == 0 ? xy[1] : xy[last + 1] + (xy[1] - xy[last + 1]) * (edge - xy[last]) / run;
    double pole = innerPole(xy);
    return Doubles.concat(
        xy, new double[] {edge, latitude, edge, pole, -edge, pole, -edge, latitude});
  }

  private static double at(double[] ring, int vertex, int axis) {
    return ring[Math.floorMod(2 * vertex, ring.length) + axis];
  }
}
