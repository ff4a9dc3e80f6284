package io.quadrat.index.contact;

import java.util.concurrent.ThreadLocalRandom;

/** A count for each pair of ids, by open addressing in flat arrays. Not thread-safe. */
public final class PairCounts {
  /** About what a pair takes. A table that has just grown takes half as much again. */
  public static final int BYTES_A_PAIR = 36;

  // Random, so that one table's order does not clump in another.
  private final long salt = ThreadLocalRandom.current().nextLong();
  private long[] pairs = new long[16];

  /** 0 for a free slot. */
  private int[] counts = new int[8];

  private int size;

  public int size() {
    return size;
  }

  public int get(long a, long b) {
    return counts[slotOf(a, b)];
  }

  /** Returns the new count. A pair whose count reaches 0 is gone. */
  public int add(long a, long b, int change) {
    int slot = slotOf(a, b);
    int count = counts[slot] + change;
    if (count == 0) {
      free(slot);
      return 0;
    }
    size += counts[slot] == 0 ? 1 : 0;
    set(slot, a, b, count);
    makeRoom(0);
    return count;
  }

  /** Grows at once for so many more pairs. */
  public void makeRoom(int more) {
    if (size + more > counts.length / 4 * 3) {
      rehash(Integer.highestOneBit((size + more) / 3 * 4 + 4) * 2);
    }
  }

  /** As a, b, a, b, ..., in no order. */
  public long[] toArray() {
    long[] all = new long[2 * size];
    int at = 0;
    for (int slot = 0; slot < counts.length; slot++) {
      if (counts[slot] != 0) {
        all[at++] = pairs[2 * slot];
        all[at++] = pairs[2 * slot + 1];
      }
    }
    return all;
  }

  private void free(int slot) {
    int mask = counts.length - 1;
    int hole = slot;
    // Shifts back what had probed past the hole.
    for (int at = (hole + 1) & mask; counts[at] != 0; at = (at + 1) & mask) {
      if (((at - home(pairs[2 * at], pairs[2 * at + 1])) & mask) >= ((at - hole) & mask)) {
        set(hole, pairs[2 * at], pairs[2 * at + 1], counts[at]);
        hole = at;
      }
    }
    counts[hole] = 0;
    if (--size < counts.length / 16 && counts.length > 64) {
      rehash(counts.length / 4);
    }
  }

  private void rehash(int capacity) {
    long[] oldPairs = pairs;
    int[] oldCounts = counts;
    pairs = new long[2 * capacity];
    counts = new int[capacity];
    for (int slot = 0; slot < oldCounts.length; slot++) {
      if (oldCounts[slot] != 0) {
        long a = oldPairs[2 * slot];
        long b = oldPairs[2 * slot + 1];
        set(slotOf(a, b), a, b, oldCounts[slot]);
      }
    }
  }

  private void set(int slot, long a, long b, int count) {
    pairs[2 * slot] = a;
    pairs[2 * slot + 1] = b;
    counts[slot] = count;
  }

  private int slotOf(long a, long b) {
    int slot = home(a, b);
    while (counts[slot] != 0 && (pairs[2 * slot] != a || pairs[2 * slot + 1] != b)) {
      slot = (slot + 1) & (counts.length - 1);
    }
    return slot;
  }

  private int home(long a, long b) {
    long mixed = ((a ^ salt) * 0x9E3779B97F4A7C15L + b) * 0xD6E8FEB86659FD93L;
    return (int) (((mixed ^ (mixed >>> 32)) * 0x9E3779B97F4A7C15L) >>> 32) & (counts.length - 1);
  }
}
