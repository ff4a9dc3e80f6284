package io.quadrat.index.collider;

import io.quadrat.geometry.Entry;
import java.math.BigDecimal;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An immutable JSON object in one array, at a fraction of a hash map's size. It keeps its order.
 */
public final class Fields extends AbstractMap<String, @Nullable Object> {
  private final @Nullable Object[] pairs;

  private Fields(@Nullable Object[] pairs) {
    this.pairs = pairs;
  }

  /** The shortest decimal that reads back as the same number, with no exponent. */
  public static String text(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  /** Takes a known number of distinct names. */
  public static final class Builder {
    /** Colliders tend to have the same names. A race here only costs a second copy of one. */
    private static final @Nullable String[] RECENT_NAMES = new String[512];

    private final @Nullable Object[] pairs;
    private int size;

    public Builder(int count) {
      pairs = new Object[2 * count];
    }

    public boolean isFull() {
      return size == pairs.length;
    }

    public void add(String name, @Nullable Object value) {
      int slot = name.hashCode() & (RECENT_NAMES.length - 1);
      String recent = RECENT_NAMES[slot];
      String shared = name.equals(recent) ? recent : name;
      RECENT_NAMES[slot] = shared;
      pairs[size++] = shared;
      pairs[size++] = value;
    }

    public Map<String, @Nullable Object> build() {
      return size == 0 ? Attributes.DEFAULT.properties() : new Fields(pairs);
    }
  }

  @Override
  public int size() {
    return pairs.length / 2;
  }

  @Override
  public boolean containsKey(@Nullable Object name) {
    return find(name) >= 0;
  }

  @Override
  public @Nullable Object get(@Nullable Object name) {
    int at = find(name);
    return at < 0 ? null : pairs[at + 1];
  }

  @Override
  public void forEach(BiConsumer<? super String, ? super @Nullable Object> action) {
    for (int at = 0; at < pairs.length; at += 2) {
      action.accept((String) pairs[at], pairs[at + 1]);
    }
  }

  @Override
  public Set<Entry<String, @Nullable Object>> entrySet() {
    Map<String, @Nullable Object> copy = new LinkedHashMap<>();
    forEach(copy::put);
    return Collections.unmodifiableMap(copy).entrySet();
  }

  private int find(@Nullable Object name) {
    for (int at = 0; at < pairs.length; at += 2) {
      if (Objects.equals(name, pairs[at])) {
        return at;
      }
    }
    return -1;
  }
}
