package io.quadrat.clustering;

import io.quadrat.index.Colliders;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One property over some colliders. */
public final class Aggregates {
  private Aggregates() {}

  /** Over those where it is a number. */
  public static DoubleSummaryStatistics numbers(Colliders all, int[] rows, String property) {
    return values(all, rows, property)
        .filter(Double.class::isInstance)
        .mapToDouble(Double.class::cast)
        .summaryStatistics();
  }

  /** How many have each value, as text. */
  public static Map<String, Long> counts(Colliders all, int[] rows, String property) {
    return values(all, rows, property)
        .map(
            value ->
                value instanceof Double number
                    ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
                    : value.toString())
        .collect(Collectors.groupingBy(text -> text, TreeMap::new, Collectors.counting()));
  }

  private static Stream<Object> values(Colliders all, int[] rows, String property) {
    return Arrays.stream(rows)
        .mapToObj(row -> all.attributes(row).properties().get(property))
        .filter(Objects::nonNull);
  }
}
