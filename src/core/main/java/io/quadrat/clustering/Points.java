package io.quadrat.clustering;

import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;

/** Weighted points in columns, with one run of coordinates for each. */
public record Points(long[] ids, int dimensions, double[] coordinates, double[] weights) {
  /** The centres of the chosen rows. */
  public static Points of(Colliders all, int[] rows, int dimensions) {
    Points points =
        new Points(
            new long[rows.length],
            dimensions,
            new double[rows.length * dimensions],
            new double[rows.length]);
    for (int i = 0; i < rows.length; i++) {
      points.ids[i] = all.id(rows[i]);
      points.weights[i] = all.attributes(rows[i]).weight();
      points.coordinates[i * dimensions] = all.x(rows[i]);
      points.coordinates[i * dimensions + 1] = all.y(rows[i]);
      if (all.body(rows[i]) instanceof Ball ball) {
        System.arraycopy(ball.coordinates(), 0, points.coordinates, i * dimensions, dimensions);
      }
    }
    return points;
  }

  public static Points join(List<Points> parts, int dimensions) {
    LongArrayList ids = new LongArrayList();
    DoubleArrayList coordinates = new DoubleArrayList();
    DoubleArrayList weights = new DoubleArrayList();
    for (Points part : parts) {
      ids.addElements(ids.size(), part.ids);
      coordinates.addElements(coordinates.size(), part.coordinates);
      weights.addElements(weights.size(), part.weights);
    }
    return new Points(
        ids.toLongArray(), dimensions, coordinates.toDoubleArray(), weights.toDoubleArray());
  }

  public int size() {
    return ids.length;
  }

  public double x(int point) {
    return coordinates[point * dimensions];
  }

  public double y(int point) {
    return dimensions == 1 ? 0 : coordinates[point * dimensions + 1];
  }

  /**
   * Longitude and latitude as unit vectors, where the antimeridian and the poles are nothing
   * special.
   */
  Points onSphere() {
    double[] vectors = new double[3 * size()];
    for (int i = 0; i < size(); i++) {
      double cos = Sphere.cos(y(i));
      vectors[3 * i] = cos * Math.cos(Math.toRadians(x(i)));
      vectors[3 * i + 1] = cos * Math.sin(Math.toRadians(x(i)));
      vectors[3 * i + 2] = Math.sin(Math.toRadians(y(i)));
    }
    return new Points(ids, 3, vectors, weights);
  }
}
