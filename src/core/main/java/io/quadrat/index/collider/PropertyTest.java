package io.quadrat.index.collider;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A test of one top-level property.
 *
 * @param values the values that pass; null asks for a number from min to max
 */
public record PropertyTest(
    String name, @Nullable Set<@Nullable Object> values, double min, double max) {
  public static PropertyTest anyOf(String name, Collection<@Nullable Object> values) {
    Set<@Nullable Object> set = new HashSet<>(values);
    // Boxed, the two zeros differ.
    if (set.contains(0.0) || set.contains(-0.0)) {
      set.addAll(List.of(0.0, -0.0));
    }
    return new PropertyTest(name, set, 0, 0);
  }

  public static PropertyTest range(String name, double min, double max) {
    return new PropertyTest(name, null, min, max);
  }

  boolean passes(Map<String, @Nullable Object> properties) {
    Object value = properties.get(name);
    if (values == null) {
      return value instanceof Double number && number >= min && number <= max;
    }
    return values.contains(value) && (value != null || properties.containsKey(name));
  }
}
