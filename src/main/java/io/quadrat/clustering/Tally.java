package io.quadrat.clustering;

import io.quadrat.geometry.Point;
import io.quadrat.geometry.Shape;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sums over some points. They are exact, so the order in which parts are added cannot show.
 *
 * @param moments the weighted sum of each coordinate, then the plain sum of each
 */
public record Tally(
    long count, BigDecimal weight, List<BigDecimal> moments, @Nullable Shape bounds) {
  static final Tally NONE = new Tally(0, BigDecimal.ZERO, List.of(), null);

  static Tally of(Points given, Points measured, int point) {
    BigDecimal weight = new BigDecimal(given.weights()[point]);
    List<BigDecimal> plain =
        Arrays.stream(
                measured.coordinates(),
                point * measured.dimensions(),
                (point + 1) * measured.dimensions())
            .mapToObj(BigDecimal::new)
            .toList();
    return new Tally(
        1,
        weight,
        Stream.concat(plain.stream().map(weight::multiply), plain.stream()).toList(),
        new Point(given.x(point), given.y(point)));
  }

  Tally plus(Tally other) {
    if (bounds == null || other.bounds == null) {
      return bounds == null ? other : this;
    }
    return new Tally(
        count + other.count,
        weight.add(other.weight),
        IntStream.range(0, moments.size())
            .mapToObj(i -> moments.get(i).add(other.moments.get(i)))
            .toList(),
        bounds.bounds().union(other.bounds));
  }

  /** Weighted, unless nothing has weight. */
  public double[] centroid(boolean geographic) {
    int dimensions = moments.size() / 2;
    boolean weighted = weight.signum() > 0;
    double[] mean =
        IntStream.range(0, dimensions)
            .mapToDouble(
                axis ->
                    moments.get(weighted ? axis : dimensions + axis).doubleValue()
                        / (weighted ? weight.doubleValue() : (double) count))
            .toArray();
    return geographic
        ? new double[] {
          Math.toDegrees(Math.atan2(mean[1], mean[0])),
          Math.toDegrees(Math.atan2(mean[2], Math.hypot(mean[0], mean[1])))
        }
        : mean;
  }
}
