package io.quadrat.clustering;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.globe.Longitudes;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sums over some points. They are exact, so the order in which parts are added cannot show.
 *
 * @param moments the weighted sum of each coordinate, then the plain sum of each
 */
public record Tally(
    long count, BigDecimal weight, List<BigDecimal> moments, @Nullable Rect bounds) {
  static final Tally NONE = new Tally(0, BigDecimal.ZERO, List.of(), null);

  /** The bounds are of the given coordinates, and the moments of the measured ones. */
  static Tally of(Points given, Points measured, int[] members) {
    if (members.length == 0) {
      return NONE;
    }
    int dimensions = measured.dimensions();
    ExactSum weight = new ExactSum();
    List<ExactSum> moments = Stream.generate(ExactSum::new).limit(2L * dimensions).toList();
    for (int point : members) {
      weight.add(given.weights()[point]);
      for (int axis = 0; axis < dimensions; axis++) {
        double coordinate = measured.coordinates()[point * dimensions + axis];
        moments.get(axis).add(given.weights()[point] * coordinate);
        moments.get(dimensions + axis).add(coordinate);
      }
    }
    return new Tally(
        members.length,
        weight.total(),
        moments.stream().map(ExactSum::total).toList(),
        Rect.around(members, given::x, given::y));
  }

  /**
   * On the globe each share lies in one hemisphere. The bounds then cross the antimeridian if that
   * is the shorter way, and have the greater longitude first.
   */
  static Tally join(List<Tally> shares, boolean geographic) {
    Tally all = shares.stream().reduce(NONE, Tally::plus);
    if (!geographic || all.bounds == null || all.bounds.width() <= 180) {
      return all;
    }
    Map<Boolean, Rect> halves =
        shares.stream()
            .map(Tally::bounds)
            .filter(Objects::nonNull)
            .collect(Collectors.toMap(box -> box.minX() < 0, box -> box, Rect::union));
    return new Tally(
        all.count,
        all.weight,
        all.moments,
        Longitudes.around(List.copyOf(halves.values())).over(all.bounds));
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
        bounds.union(other.bounds));
  }

  /** Weighted, unless nothing has weight. */
  public double[] centroid(boolean geographic) {
    int dimensions = moments.size() / 2;
    boolean weighted = weight.signum() > 0;
    double[] mean =
        IntStream.range(0, dimensions)
            .mapToDouble(
                axis ->
                    moments
                        .get(weighted ? axis : dimensions + axis)
                        .divide(
                            weighted ? weight : BigDecimal.valueOf(count), MathContext.DECIMAL128)
                        .doubleValue())
            .toArray();
    return geographic
        ? new double[] {
          Math.toDegrees(Math.atan2(mean[1], mean[0])),
          Math.toDegrees(Math.atan2(mean[2], Math.hypot(mean[0], mean[1])))
        }
        : mean;
  }
}
