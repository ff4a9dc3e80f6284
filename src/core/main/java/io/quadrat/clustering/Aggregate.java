package io.quadrat.clustering;

import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Fields;
import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * One property over some colliders.
 *
 * @param count those where it is a number
 * @param values how many have each value, in the order of the texts
 */
public record Aggregate(
    String property, long count, BigDecimal sum, double min, double max, List<Times> values) {
  /** A value as text, and how many have it. */
  public record Times(String value, long times) {}

  /** The properties to sum up, and those whose values to count. */
  public record Wanted(List<String> summed, List<String> counted) {
    List<Aggregate> over(Colliders all, int[] rows) {
      return Stream.concat(summed.stream(), counted.stream())
          .distinct()
          .map(name -> over(all, rows, name))
          .toList();
    }

    private Aggregate over(Colliders all, int[] rows, String property) {
      boolean summing = summed.contains(property);
      boolean counting = counted.contains(property);
      DoubleSummaryStatistics numbers = new DoubleSummaryStatistics();
      ExactSum sum = new ExactSum();
      Map<String, Long> times = new TreeMap<>();
      for (int row : rows) {
        Object value = all.attributes(row).properties().get(property);
        if (summing && value instanceof Double number) {
          numbers.accept(number);
          sum.add(number);
        }
        if (counting && value != null) {
          times.merge(
              value instanceof Double number ? Fields.text(number) : value.toString(),
              1L,
              Long::sum);
        }
      }
      return new Aggregate(
          property,
          numbers.getCount(),
          sum.total(),
          numbers.getMin(),
          numbers.getMax(),
          listOf(times));
    }
  }

  Aggregate plus(Aggregate other) {
    Map<String, Long> times = new TreeMap<>();
    Stream.concat(values.stream(), other.values.stream())
        .forEach(each -> times.merge(each.value, each.times, Long::sum));
    return new Aggregate(
        property,
        count + other.count,
        sum.add(other.sum),
        Math.min(min, other.min),
        Math.max(max, other.max),
        listOf(times));
  }

  private static List<Times> listOf(Map<String, Long> times) {
    return times.entrySet().stream()
        .map(each -> new Times(each.getKey(), each.getValue()))
        .toList();
  }
}
