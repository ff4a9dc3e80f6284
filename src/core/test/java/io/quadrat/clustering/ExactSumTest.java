package io.quadrat.clustering;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ExactSumTest {
  @Test
  void losesNothingToRoundingOrOverflow() {
    Random random = new Random(1);
    for (int spread : new int[] {1, 60, 2000}) {
      ExactSum sum = new ExactSum();
      BigDecimal expected = BigDecimal.ZERO;
      for (int i = 0; i < 1000; i++) {
        double term = Math.scalb(random.nextDouble(-1, 1), 1023 - random.nextInt(spread));
        sum.add(term);
        expected = expected.add(new BigDecimal(term));
      }
      assertThat(sum.total()).isEqualByComparingTo(expected);
    }
  }
}
