package io.quadrat.grid.wire;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableBiMap;
import java.util.Map;

/** Pairs the constants of a Java enum with those of the schema. */
final class EnumTable<J, W> {
  private final ImmutableBiMap<J, W> pairs;

  EnumTable(Map<J, W> pairs) {
    this.pairs = ImmutableBiMap.copyOf(pairs);
  }

  W write(J constant) {
    return requireNonNull(pairs.get(constant));
  }

  J read(W constant) {
    J known = pairs.inverse().get(constant);
    if (known == null) {
      throw new IllegalArgumentException("unknown kind of " + constant.getClass().getSimpleName());
    }
    return known;
  }
}
