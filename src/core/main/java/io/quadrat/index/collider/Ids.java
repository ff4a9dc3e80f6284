package io.quadrat.index.collider;

import static java.nio.charset.StandardCharsets.UTF_8;

import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Collider ids: unsigned 64-bit numbers, given or derived from a key. */
public final class Ids {
  private static final int LONGEST_RECENT = 64;

  /** A game names the same keys in every tick. Entries are immutable, so threads need no lock. */
  private static final @Nullable Hashed[] RECENT = new Hashed[8192];

  private record Hashed(String key, long id) {}

  private Ids() {}

  /** The first 8 bytes of the key's SHA-256, big-endian. */
  public static long ofKey(String key) {
    int slot = HashCommon.mix(key.hashCode()) & (RECENT.length - 1);
    Hashed known = RECENT[slot];
    if (known != null && known.key.equals(key)) {
      return known.id;
    }
    long id = ByteBuffer.wrap(sha256(key)).getLong();
    if (key.length() <= LONGEST_RECENT) {
      RECENT[slot] = new Hashed(key, id);
    }
    return id;
  }

  /** The digest of a text in UTF-8. */
  public static byte[] sha256(String text) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }

  /** Sorts in place, as unsigned numbers. */
  public static long[] sort(long[] ids) {
    sort(ids, 0, ids.length);
    return ids;
  }

  public static void sort(long[] ids, int from, int to) {
    flip(ids, from, to);
    Arrays.sort(ids, from, to);
    flip(ids, from, to);
  }

  /** Sorts as unsigned numbers and drops repeats. The argument is overwritten. */
  public static long[] distinct(long[] ids) {
    sort(ids);
    int size = 0;
    for (long id : ids) {
      if (size == 0 || ids[size - 1] != id) {
        ids[size++] = id;
      }
    }
    return size == ids.length ? ids : Arrays.copyOf(ids, size);
  }

  /** The places of the ids in unsigned order. */
  public static int[] order(long[] ids) {
    int[] order = new int[ids.length];
    long[] keys = new long[ids.length];
    if (Arrays.stream(ids).allMatch(id -> id >>> 32 == 0)) {
      // With its place in the low half, each id sorts as one plain number, which is much faster.
      Arrays.setAll(keys, place -> ids[place] << 32 | place);
      long[] sorted = RadixSort.sort(keys, 32);
      Arrays.setAll(order, place -> (int) sorted[place]);
    } else {
      Arrays.setAll(keys, place -> ids[place] ^ Long.MIN_VALUE);
      Arrays.setAll(order, place -> place);
      LongArrays.radixSortIndirect(order, keys, true);
    }
    return order;
  }

  /** Which of so many equal hash ranges holds an id. Stored worlds depend on this function. */
  public static int range(long id, int ranges) {
    long mixed = (id ^ (id >>> 32)) * 0xD6E8FEB86659FD93L;
    mixed = (mixed ^ (mixed >>> 32)) * 0xD6E8FEB86659FD93L;
    return (int) (((mixed >>> 32) * ranges) >>> 32);
  }

  private static void flip(long[] ids, int from, int to) {
    for (int i = from; i < to; i++) {
      ids[i] ^= Long.MIN_VALUE;
    }
  }
}
