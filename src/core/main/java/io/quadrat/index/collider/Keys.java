package io.quadrat.index.collider;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** The keys of some colliders, by id. Not thread-safe. */
public final class Keys {
  private final Long2ObjectOpenHashMap<String> byId = new Long2ObjectOpenHashMap<>(0);

  /** Of those that are in a table. It costs nothing where no row has attributes. */
  public static Keys from(ColliderTable table, long[] ids) {
    Keys keys = new Keys();
    for (int i = 0; !table.rows().onlyDefaults() && i < ids.length; i++) {
      int row = table.find(ids[i]);
      keys.put(ids[i], row < 0 ? "" : table.rows().attributes(row).key());
    }
    return keys;
  }

  public static Keys from(Colliders all) {
    Keys keys = new Keys();
    for (int row = 0; !all.onlyDefaults() && row < all.size(); row++) {
      keys.put(all.id(row), all.attributes(row).key());
    }
    return keys;
  }

  public static boolean any(Colliders all) {
    return !all.onlyDefaults()
        && IntStream.range(0, all.size()).anyMatch(row -> !all.attributes(row).key().isEmpty());
  }

  public int size() {
    return byId.size();
  }

  public long[] ids() {
    return byId.keySet().toLongArray();
  }

  /** Empty if it has none. */
  public String get(long id) {
    return byId.getOrDefault(id, "");
  }

  /** An empty one is left out. */
  public void put(long id, String key) {
    if (!key.isEmpty()) {
      byId.put(id, key);
    }
  }

  public void putAll(Keys more) {
    byId.putAll(more.byId);
  }

  public String remove(long id) {
    return Objects.requireNonNullElse(byId.isEmpty() ? null : byId.remove(id), "");
  }

  /** Only those of some ids. */
  public Keys only(long[] ids) {
    Keys some = new Keys();
    for (int i = 0; !byId.isEmpty() && i < ids.length; i++) {
      some.put(ids[i], get(ids[i]));
    }
    return some;
  }

  /** One for each id, or no list at all if none of them has a key. */
  public List<String> of(long[] ids) {
    return byId.isEmpty() || Arrays.stream(ids).noneMatch(byId::containsKey)
        ? List.of()
        : Arrays.stream(ids).mapToObj(this::get).toList();
  }
}
