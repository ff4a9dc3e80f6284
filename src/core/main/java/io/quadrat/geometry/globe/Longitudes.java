package io.quadrat.geometry.globe;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** From west eastward to east. Across the antimeridian, west is the greater. */
public record Longitudes(double west, double east) {
  /** Of two spans that are equal but for rounding, the one that does not cross is taken. */
  private static final double ROUNDING = 1e-9;

  /** The shortest span that holds some numbered places. */
  public static Longitudes around(int[] places, IntToDoubleFunction longitude) {
    DoubleSummaryStatistics all = Arrays.stream(places).mapToDouble(longitude).summaryStatistics();
    if (all.getMax() - all.getMin() <= 180) {
      return new Longitudes(all.getMin(), all.getMax());
    }
    double[] xs = Arrays.stream(places).mapToDouble(longitude).toArray();
    return leavingWidestGap(xs, xs);
  }

  /** The shortest span that holds some boxes, which may run past 180. */
  public static Longitudes around(List<? extends Shape> boxes) {
    DoubleArrayList wests = new DoubleArrayList();
    DoubleArrayList easts = new DoubleArrayList();
    for (Shape shape : boxes) {
      for (Rect box : Sphere.boxes(shape.minX(), 0, shape.maxX(), 0)) {
        // A box that only ends on the antimeridian has a twin without width on its other side.
        if (box.width() > 0 || box.minX() == Sphere.wrap(shape.minX())) {
          wests.add(box.minX());
          easts.add(box.maxX());
        }
      }
    }
    return leavingWidestGap(wests.toDoubleArray(), easts.toDoubleArray());
  }

  /** Sorts both. No span is open between the nth end and the next start, if that comes later. */
  private static Longitudes leavingWidestGap(double[] wests, double[] easts) {
    Arrays.sort(wests);
    Arrays.sort(easts);
    Longitudes best = new Longitudes(wests[0], easts[easts.length - 1]);
    for (int i = 1; i < wests.length; i++) {
      if (wests[i] - easts[i - 1] > 360 - best.width() + ROUNDING) {
        best = new Longitudes(wests[i], easts[i - 1]);
      }
    }
    return best;
  }

  public boolean crosses() {
    return west > east;
  }

  public double width() {
    return east - west + (crosses() ? 360 : 0);
  }

  public double middle() {
    return Sphere.wrap(west + width() / 2);
  }

  /**
   * With the latitudes of a box, as the API gives a rect: one that crosses has the greater x first.
   */
  public Rect over(Rect box) {
    return new Rect(west, box.minY(), east, box.maxY());
  }
}
