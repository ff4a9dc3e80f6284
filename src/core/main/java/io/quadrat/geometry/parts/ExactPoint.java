package io.quadrat.geometry.parts;

import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Capsule;
import java.math.BigDecimal;
import java.math.MathContext;

/**
 * A point as fractions over one denominator, which is above 0. Doubles cannot hold the place where
 * two edges cross.
 *
 * @param rounded the same for equal points, however they were reached
 */
record ExactPoint(BigDecimal x, BigDecimal y, BigDecimal over, Vec rounded) {
  static ExactPoint of(double x, double y) {
    return new ExactPoint(
        new BigDecimal(x), new BigDecimal(y), BigDecimal.ONE, new Vec(x + 0.0, y + 0.0, 0));
  }

  private static ExactPoint of(BigDecimal x, BigDecimal y, BigDecimal over) {
    return over.signum() < 0
        ? of(x.negate(), y.negate(), over.negate())
        : new ExactPoint(x, y, over, new Vec(round(x, over), round(y, over), 0));
  }

  /** Of two edges that are not parallel. */
  static ExactPoint crossing(Capsule edge, Capsule other) {
    ExactPoint from = of(edge.x1(), edge.y1());
    ExactPoint to = of(edge.x2(), edge.y2());
    BigDecimal before = from.leftOf(other);
    BigDecimal after = to.leftOf(other);
    return of(
        to.x.multiply(before).subtract(from.x.multiply(after)),
        to.y.multiply(before).subtract(from.y.multiply(after)),
        before.subtract(after));
  }

  ExactPoint halfwayTo(ExactPoint other) {
    return of(
        x.multiply(other.over).add(other.x.multiply(over)),
        y.multiply(other.over).add(other.y.multiply(over)),
        over.add(over).multiply(other.over));
  }

  /** By x, then by y. That orders the points of any one line. */
  int compare(ExactPoint other) {
    int byX = x.multiply(other.over).compareTo(other.x.multiply(over));
    return byX != 0 ? byX : y.multiply(other.over).compareTo(other.y.multiply(over));
  }

  int compareX(double other) {
    return compare(x, rounded.x(), other);
  }

  int compareY(double other) {
    return compare(y, rounded.y(), other);
  }

  /** 1 if it is left of an edge's line, -1 if right, 0 if on it. */
  int side(Capsule edge) {
    return leftOf(edge).signum();
  }

  private int compare(BigDecimal own, double near, double other) {
    return near < other
        ? -1
        : near > other ? 1 : own.compareTo(over.multiply(new BigDecimal(other)));
  }

  private BigDecimal leftOf(Capsule edge) {
    BigDecimal fromX = new BigDecimal(edge.x1());
    BigDecimal fromY = new BigDecimal(edge.y1());
    return new BigDecimal(edge.x2())
        .subtract(fromX)
        .multiply(y.subtract(fromY.multiply(over)))
        .subtract(
            new BigDecimal(edge.y2()).subtract(fromY).multiply(x.subtract(fromX.multiply(over))));
  }

  private static double round(BigDecimal part, BigDecimal over) {
    return part.divide(over, MathContext.DECIMAL128).doubleValue() + 0.0;
  }
}
