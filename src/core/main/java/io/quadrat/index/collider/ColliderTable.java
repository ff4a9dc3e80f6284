package io.quadrat.index.collider;

import io.quadrat.geometry.Shape;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Colliders by id: dense rows, and an open-addressing hash of row numbers. A removal moves the last
 * row into the gap. Not thread-safe.
 */
public final class ColliderTable {
  /**
   * From this size on it grows in small steps, as spare room is then most of what it could save.
   */
  private static final int LARGE = 512;

  private static final double FULLEST = 0.75;

  private final Colliders rows = new Colliders();
  // Random, so that no set of ids is slow everywhere, and one table's order does not clump in
  // another.
  private final long salt = ThreadLocalRandom.current().nextLong();

  /**
   * 0 for a free bucket. Else the low bits are a row number plus 1, and the others are of its id's
   * hash, so that a probe seldom reads another row.
   */
  private int[] buckets = new int[8];

  private int rowMask = 7;

  /** The row after the one that was last found. */
  private int next;

  private @Nullable Base base;
  private @Nullable LongPredicate isOwn;

  /** The base's rows that have been replaced or removed here. */
  private IntOpenHashSet hidden = new IntOpenHashSet(0);

  private boolean filling;
  private int sharedCount;
  private long objectBytes;
  private long vertexBytes;

  /** Colliders that many tables start from. They never change. */
  public interface Base {
    ColliderTable table();
  }

  /**
   * A table that starts with the colliders of a base, and holds only what differs from that. The
   * others have rows from {@link Colliders#SHARED} on, which can only be read.
   *
   * @param isOwn which ids it takes from the base, or null for all
   */
  public static ColliderTable over(Base base, @Nullable LongPredicate isOwn) {
    ColliderTable table = new ColliderTable();
    table.base = base;
    table.isOwn = isOwn;
    table.rows.share(base.table().rows);
    table.sharedCount = isOwn == null ? base.table().size() : (int) table.sharedRows().count();
    return table;
  }

  public static ColliderTable of(Colliders colliders) {
    ColliderTable table = new ColliderTable();
    table.beginFilling();
    for (int row = 0; row < colliders.size(); row++) {
      Deadline.checkpoint(row);
      table.put(colliders, row);
    }
    table.endFilling();
    return table;
  }

  /** The rows, to read. Only the table makes a change that may alter their size. */
  public Colliders rows() {
    return rows;
  }

  /** Its own rows, which are numbered from 0. */
  public int size() {
    return rows.size();
  }

  /** With the shared ones. */
  public int count() {
    return size() + sharedCount;
  }

  public @Nullable Base base() {
    return base;
  }

  /** The numbers of all its rows, the shared ones too. */
  public IntStream allRows() {
    return sharedCount == 0
        ? IntStream.range(0, size())
        : IntStream.concat(IntStream.range(0, size()), sharedRows());
  }

  /** Whether {@link #shows} is false for any of the base's rows. */
  public boolean hidesAny() {
    return isOwn != null || !hidden.isEmpty();
  }

  /** Whether a row of the base is still one of its colliders. */
  public boolean shows(int sharedRow) {
    return !hidden.contains(sharedRow) && (isOwn == null || isOwn.test(rows.id(sharedRow)));
  }

  /** The ids of the base that it no longer has. */
  public long[] removedIds() {
    return hidden.intStream().mapToLong(rows::id).filter(id -> find(id) < 0).toArray();
  }

  public int hiddenCount() {
    return hidden.size();
  }

  /** Takes what it needs now, and gives a way to make an equal table later, on any thread. */
  public Supplier<ColliderTable> copier() {
    Colliders own = rows.copy();
    IntOpenHashSet gone = hidden.clone();
    int count = sharedCount;
    return () -> {
      ColliderTable copy = of(own);
      if (base != null) {
        copy.base = base;
        copy.isOwn = isOwn;
        copy.rows.share(base.table().rows);
        copy.hidden = gone;
        copy.sharedCount = count;
      }
      return copy;
    };
  }

  /** The heap of the rows' shapes and attributes, without {@link #vertexBytes}. */
  public long objectBytes() {
    return objectBytes;
  }

  /** The heap of the large shapes' vertices. */
  public long vertexBytes() {
    return vertexBytes;
  }

  /** The row of an id, or -1. */
  public int find(long id) {
    // Ticks tend to name their colliders in the same order each time, and then need no hashing.
    for (int row = next, end = Math.min(size(), next + 2); row < end; row++) {
      if (rows.id(row) == id) {
        next = row + 1;
        return row;
      }
    }
    next = lookUp(id);
    if (next > 0 || base == null) {
      return next - 1;
    }
    int shared = base.table().lookUp(id) - 1;
    return shared >= 0 && shows(Colliders.SHARED + shared) ? Colliders.SHARED + shared : -1;
  }

  /** Adds or replaces a collider, and returns its row. */
  public int put(Colliders from, int fromRow) {
    return put(
        from.id(fromRow),
        from.x(fromRow),
        from.y(fromRow),
        from.body(fromRow),
        from.attributes(fromRow));
  }

  public int put(long id, double x, double y, @Nullable Shape body, Attributes with) {
    int row = find(id);
    if (row >= Colliders.SHARED) {
      remove(row);
    } else if (row >= 0) {
      place(row, x, y, body);
      describe(row, with);
      return row;
    }
    boolean thrifty = size() >= LARGE && !filling;
    rows.reserve(thrifty ? size() / 16 : size() + 4);
    rows.add(id, x, y, body, with);
    weigh(size() - 1, 1);
    if (size() > buckets.length * FULLEST) {
      rehash(buckets.length + (thrifty ? buckets.length / 3 : buckets.length));
    } else {
      list(size() - 1);
    }
    return size() - 1;
  }

  /** Many rows are coming, so it grows in large steps until {@link #endFilling}. */
  public void beginFilling() {
    filling = true;
  }

  public void endFilling() {
    if (filling && size() >= LARGE) {
      rows.resize(size() + size() / 32);
      if (size() < buckets.length / 2) {
        rehash(size() + size() / 2);
      }
    }
    filling = false;
  }

  /** Overwrites a row's shape. */
  public void place(int row, double x, double y, @Nullable Shape body) {
    Shape old = rows.body(row);
    if (!HeapSizes.isSame(old, body)) {
      objectBytes += HeapSizes.of(body) - HeapSizes.of(old);
      vertexBytes += HeapSizes.ofVertices(body) - HeapSizes.ofVertices(old);
    }
    rows.place(row, x, y, body);
  }

  /** Overwrites a row's attributes. */
  @SuppressWarnings("ReferenceEquality") // It only saves weighing both.
  public void describe(int row, Attributes with) {
    Attributes old = rows.attributes(row);
    if (old != with) {
      objectBytes += HeapSizes.of(with) - HeapSizes.of(old);
      rows.describe(row, with);
    }
  }

  public void remove(int row) {
    if (row >= Colliders.SHARED) {
      hidden.add(row);
      sharedCount--;
      return;
    }
    weigh(row, -1);
    int hole = bucketOf(rows.id(row));
    // Shifts back what had probed past the hole.
    for (int at = after(hole); buckets[at] != 0; at = after(at)) {
      if (distance(home(hash(rows.id((buckets[at] & rowMask) - 1))), at) >= distance(hole, at)) {
        buckets[hole] = buckets[at];
        hole = at;
      }
    }
    buckets[hole] = 0;
    int last = rows.size() - 1;
    if (row != last) {
      buckets[bucketOf(rows.id(last))] -= last - row;
    }
    rows.swapRemove(row);
    if (buckets.length > 64 && rows.size() < buckets.length / 8) {
      rehash(buckets.length / 2);
    }
  }

  private IntStream sharedRows() {
    return IntStream.range(
            Colliders.SHARED, Colliders.SHARED + (base == null ? 0 : base.table().size()))
        .filter(this::shows);
  }

  private void weigh(int row, long sign) {
    objectBytes += sign * HeapSizes.ofObjects(rows, row);
    vertexBytes += sign * HeapSizes.ofVertices(rows.body(row));
  }

  /** A row number plus 1, or 0. */
  private int lookUp(long id) {
    return buckets[bucketOf(id)] & rowMask;
  }

  private int bucketOf(long id) {
    long hash = hash(id);
    int bucket = home(hash);
    for (int entry = buckets[bucket]; entry != 0; entry = buckets[bucket]) {
      if (((entry ^ (int) hash) & ~rowMask) == 0 && rows.id((entry & rowMask) - 1) == id) {
        break;
      }
      bucket = after(bucket);
    }
    return bucket;
  }

  private void list(int row) {
    long id = rows.id(row);
    buckets[bucketOf(id)] = ((int) hash(id) & ~rowMask) | (row + 1);
  }

  private long hash(long id) {
    long mixed = (id ^ salt) * 0x9E3779B97F4A7C15L;
    return (mixed ^ (mixed >>> 32)) * 0x9E3779B97F4A7C15L;
  }

  private int after(int bucket) {
    return bucket + 1 == buckets.length ? 0 : bucket + 1;
  }

  private int distance(int from, int to) {
    return to >= from ? to - from : to - from + buckets.length;
  }

  private int home(long hash) {
    return (int) (((hash >>> 32) * buckets.length) >>> 32);
  }

  private void rehash(int capacity) {
    buckets = new int[capacity];
    rowMask = -1 >>> Integer.numberOfLeadingZeros(capacity - 1);
    for (int row = 0; row < rows.size(); row++) {
      list(row);
    }
  }

  /** Throws if an invariant is broken. */
  public void validate() {
    if (Arrays.stream(buckets).filter(bucket -> bucket != 0).count() != size()
        || IntStream.range(0, size()).anyMatch(row -> find(rows.id(row)) != row)) {
      throw new IllegalStateException("the hash and the rows disagree");
    }
  }
}
