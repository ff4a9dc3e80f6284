package io.quadrat.index.collider;

import io.quadrat.geometry.Shape;
import io.quadrat.work.Deadline;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Colliders by id: dense rows, and an open-addressing hash of row numbers. A removal moves the last
 * row into the gap. Not thread-safe.
 */
public final class ColliderTable {
  private final Colliders rows = new Colliders();
  // Random, so that no set of ids is slow everywhere, and one table's order does not clump in
  // another.
  private final long salt = ThreadLocalRandom.current().nextLong();

  /** A row number plus 1, or 0 for a free bucket. */
  private int[] buckets = new int[8];

  /** The row after the one that was last found. */
  private int next;

  private long objectBytes;
  private long vertexBytes;

  public static ColliderTable of(Colliders colliders) {
    ColliderTable table = new ColliderTable();
    for (int row = 0; row < colliders.size(); row++) {
      Deadline.checkpoint(row);
      table.put(colliders, row);
    }
    return table;
  }

  /** The rows, to read. Only the table makes a change that may alter their size. */
  public Colliders rows() {
    return rows;
  }

  public int size() {
    return rows.size();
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
    next = buckets[bucketOf(id)];
    return next - 1;
  }

  /** Adds or replaces a collider, and returns its row. */
  public int put(Colliders from, int fromRow) {
    int row = find(from.id(fromRow));
    if (row >= 0) {
      place(row, from.x(fromRow), from.y(fromRow), from.body(fromRow));
      describe(row, from.attributes(fromRow));
      return row;
    }
    int bucket = bucketOf(from.id(fromRow));
    rows.add(from, fromRow);
    count(rows.size() - 1, 1);
    buckets[bucket] = rows.size();
    if (rows.size() > buckets.length * 0.6) {
      rehash(buckets.length * 2);
    }
    return rows.size() - 1;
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
    count(row, -1);
    int mask = buckets.length - 1;
    int hole = bucketOf(rows.id(row));
    // Shifts back what had probed past the hole.
    for (int at = (hole + 1) & mask; buckets[at] != 0; at = (at + 1) & mask) {
      if (((at - home(rows.id(buckets[at] - 1))) & mask) >= ((at - hole) & mask)) {
        buckets[hole] = buckets[at];
        hole = at;
      }
    }
    buckets[hole] = 0;
    int last = rows.size() - 1;
    if (row != last) {
      buckets[bucketOf(rows.id(last))] = row + 1;
    }
    rows.swapRemove(row);
    if (buckets.length > 64 && rows.size() < buckets.length / 8) {
      rehash(buckets.length / 2);
    }
  }

  private void count(int row, long sign) {
    objectBytes += sign * HeapSizes.ofObjects(rows, row);
    vertexBytes += sign * HeapSizes.ofVertices(rows.body(row));
  }

  private int bucketOf(long id) {
    int bucket = home(id);
    while (buckets[bucket] != 0 && rows.id(buckets[bucket] - 1) != id) {
      bucket = (bucket + 1) & (buckets.length - 1);
    }
    return bucket;
  }

  private int home(long id) {
    long mixed = (id ^ salt) * 0x9E3779B97F4A7C15L;
    return (int) (((mixed ^ (mixed >>> 32)) * 0x9E3779B97F4A7C15L) >>> 32) & (buckets.length - 1);
  }

  private void rehash(int capacity) {
    buckets = new int[capacity];
    for (int row = 0; row < rows.size(); row++) {
      buckets[bucketOf(rows.id(row))] = row + 1;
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
