package io.quadrat.clustering;

import java.math.BigDecimal;

/**
 * A sum of doubles without rounding, so that the order of its terms cannot show. Two doubles hold
 * it while they can, as a BigDecimal for each term would be a hundred times slower.
 */
final class ExactSum {
  private double high;
  private double low;
  private BigDecimal rest = BigDecimal.ZERO;

  void add(double term) {
    double carry = lost(high, term);
    if (lost(low, carry) == 0) {
      high += term;
      low += carry;
    } else {
      rest = rest.add(new BigDecimal(term));
    }
  }

  BigDecimal total() {
    return rest.add(new BigDecimal(high)).add(new BigDecimal(low));
  }

  /** What a + b loses to rounding, by Knuth's two-sum. NaN if it overflows. */
  private static double lost(double a, double b) {
    double sum = a + b;
    double ofB = sum - a;
    return (a - (sum - ofB)) + (b - ofB);
  }
}
