package io.quadrat.index.search;

import static java.util.Objects.requireNonNull;

import io.quadrat.index.collider.ByteSizes;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.collider.Ids;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The answer to one query, or one cell's part of it.
 *
 * @param count the number of hits; the arrays are empty if only that was asked
 * @param ranks what orders the hits before their ids do, lowest first; null if all are 0
 * @param colliders null unless asked for
 * @param keys null unless asked for, and some hit has one
 */
public record Hits(
    int count,
    long[] ids,
    double @Nullable [] ranks,
    @Nullable Colliders colliders,
    String @Nullable [] keys) {
  static final int BYTES_AN_ID = 32;
  public static final Hits NONE = new Hits(0, new long[0], null, null);

  public Hits(int count, long[] ids, double @Nullable [] ranks, @Nullable Colliders colliders) {
    this(count, ids, ranks, colliders, null);
  }

  /** In the order of some rows, with the detail that a query asks for. */
  public static Hits of(Query query, Colliders rows, double @Nullable [] ranks) {
    return new Hits(
        rows.size(),
        rows.ids(),
        ranks,
        query.wantsColliders() ? rows : null,
        keysOf(query, rows, rows.size(), row -> row));
  }

  static String @Nullable [] keysOf(Query query, Colliders all, int count, IntUnaryOperator rows) {
    String[] keys = null;
    for (int i = 0; query.detail() == Query.Detail.KEYS && !all.onlyDefaults() && i < count; i++) {
      String key = all.attributes(rows.applyAsInt(i)).key();
      if (!key.isEmpty()) {
        keys = keys == null ? blankKeys(count) : keys;
        keys[i] = key;
      }
    }
    return keys;
  }

  private static String[] blankKeys(int count) {
    String[] keys = new String[count];
    Arrays.fill(keys, "");
    return keys;
  }

  public static Hits counted(int count) {
    return new Hits(count, NONE.ids, null, null);
  }

  /** Whether its ids are all that it says. */
  boolean isPlain() {
    return count == ids.length && ranks == null && colliders == null && keys == null;
  }

  public double rank(int index) {
    return ranks == null ? 0 : ranks[index];
  }

  /** About how much memory these hits take on their way into a reply. */
  public long bytes(Query query) {
    long bytes = (long) BYTES_AN_ID * ids.length;
    for (int i = 0; keys != null && i < keys.length; i++) {
      bytes += 16 + 2L * keys[i].length();
    }
    for (int row = 0; colliders != null && row < colliders.size(); row++) {
      bytes +=
          query.detail() == Query.Detail.OBSTACLES
              ? HeapSizes.IN_TABLE
              : ByteSizes.inReply(colliders, row);
    }
    return bytes;
  }

  /** Joins parts, in no order. */
  public static Hits join(List<Hits> parts) {
    if (parts.size() <= 1) {
      return parts.isEmpty() ? NONE : parts.get(0);
    }
    int count = 0;
    int size = 0;
    boolean ranked = false;
    for (Hits part : parts) {
      count += part.count;
      size += part.ids.length;
      ranked |= part.ranks != null;
    }
    long[] ids = new long[size];
    double[] ranks = ranked ? new double[size] : null;
    String[] keys = null;
    Colliders colliders = null;
    int at = 0;
    for (Hits part : parts) {
      System.arraycopy(part.ids, 0, ids, at, part.ids.length);
      if (ranks != null && part.ranks != null) {
        System.arraycopy(part.ranks, 0, ranks, at, part.ids.length);
      }
      if (part.colliders != null) {
        colliders = colliders == null ? new Colliders(size) : colliders;
        colliders.addAll(part.colliders);
      }
      if (part.keys != null) {
        keys = keys == null ? blankKeys(size) : keys;
        System.arraycopy(part.keys, 0, keys, at, part.ids.length);
      }
      at += part.ids.length;
    }
    return new Hits(count, ids, ranks, colliders, keys);
  }

  /**
   * Sorts as the query asks, and cuts at its limit. The arrays may be overwritten.
   *
   * @param repeats whether an id may be there more than once
   */
  public Hits finish(Query query, boolean repeats) {
    int limit = query.limit();
    if (query.onlyCounts()) {
      return count > limit ? counted(limit) : this;
    }
    if (count <= 1 || (!query.ordered() && !repeats && count <= limit)) {
      return this;
    }
    if (ranks == null && colliders == null && keys == null) {
      long[] sorted = Ids.distinct(ids);
      long[] first = sorted.length > limit ? Arrays.copyOf(sorted, limit) : sorted;
      return new Hits(first.length, first, null, null);
    }
    int[] order = new int[count];
    Arrays.setAll(order, index -> index);
    IntArrays.quickSort(
        order,
        (a, b) -> {
          Deadline.checkpoint(a);
          return rank(a) == rank(b)
              ? Long.compareUnsigned(ids[a], ids[b])
              : Double.compare(rank(a), rank(b));
        });
    LongSet seen = repeats ? new LongOpenHashSet(Math.min(count, limit)) : null;
    int kept = 0;
    for (int i = 0; i < count && kept < limit; i++) {
      if (seen == null || seen.add(ids[order[i]])) {
        order[kept++] = order[i];
      }
    }
    return pick(order, kept);
  }

  private Hits pick(int[] order, int size) {
    long[] pickedIds = new long[size];
    double[] pickedRanks = new double[size];
    Colliders picked = colliders == null ? null : new Colliders(size);
    for (int i = 0; i < size; i++) {
      pickedIds[i] = ids[order[i]];
      pickedRanks[i] = rank(order[i]);
      if (picked != null) {
        picked.add(requireNonNull(colliders), order[i]);
      }
    }
    String[] named = keys;
    return new Hits(
        size,
        pickedIds,
        pickedRanks,
        picked,
        named == null
            ? null
            : Arrays.stream(order, 0, size).mapToObj(place -> named[place]).toArray(String[]::new));
  }
}
