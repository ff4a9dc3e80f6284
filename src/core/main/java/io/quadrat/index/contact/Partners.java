package io.quadrat.index.contact;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongArrays;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.Arrays;

/**
 * For each collider, those that it is in contact with. A few are a sorted array. Many are a hash
 * set, so that one more contact with a large zone does not copy all the others.
 */
final class Partners {
  private static final int MOST_IN_AN_ARRAY = 64;

  private final Long2ObjectOpenHashMap<long[]> few = new Long2ObjectOpenHashMap<>();
  private final Long2ObjectOpenHashMap<LongOpenHashSet> many = new Long2ObjectOpenHashMap<>(0);

  /** Ascending. The caller must not change it. */
  long[] of(long id) {
    LongOpenHashSet set = many.isEmpty() ? null : many.get(id);
    if (set == null) {
      return few.getOrDefault(id, LongArrays.EMPTY_ARRAY);
    }
    long[] sorted = set.toLongArray();
    Arrays.sort(sorted);
    return sorted;
  }

  void set(long id, long[] ascending) {
    if (ascending.length > MOST_IN_AN_ARRAY) {
      few.remove(id);
      many.put(id, new LongOpenHashSet(ascending));
      return;
    }
    if (!many.isEmpty()) {
      many.remove(id);
    }
    if (ascending.length == 0) {
      few.remove(id);
    } else {
      few.put(id, ascending);
    }
  }

  /** Adds a partner, or removes it if it is one. */
  void toggle(long id, long other) {
    LongOpenHashSet set = many.isEmpty() ? null : many.get(id);
    if (set != null) {
      if (!set.add(other) && set.remove(other) && set.isEmpty()) {
        many.remove(id);
      }
      return;
    }
    long[] sorted = few.getOrDefault(id, LongArrays.EMPTY_ARRAY);
    int at = Arrays.binarySearch(sorted, other);
    long[] next = Arrays.copyOf(sorted, sorted.length + (at < 0 ? 1 : -1));
    if (at < 0) {
      next[~at] = other;
      System.arraycopy(sorted, ~at, next, ~at + 1, sorted.length - ~at);
    } else {
      System.arraycopy(sorted, at + 1, next, at, next.length - at);
    }
    set(id, next);
  }

  /** Adds the ids that have partners. */
  void listIds(LongArrayList out) {
    out.addAll(few.keySet());
    out.addAll(many.keySet());
  }

  /** Visits each pair once, with the lesser id first. */
  void forEachPair(PairList.Visitor visitor) {
    few.long2ObjectEntrySet()
        .fastForEach(entry -> visit(entry.getLongKey(), entry.getValue(), visitor));
    many.long2ObjectEntrySet()
        .fastForEach(entry -> visit(entry.getLongKey(), entry.getValue().toLongArray(), visitor));
  }

  private static void visit(long id, long[] others, PairList.Visitor visitor) {
    for (long other : others) {
      if (id < other) {
        visitor.accept(id, other);
      }
    }
  }
}
