package io.quadrat.index;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;

/** Collider ids: unsigned 64-bit numbers, given or derived from a key. */
public final class Ids {
  private Ids() {}

  /** The first 8 bytes of the key's SHA-256, big-endian. */
  public static long ofKey(String key) {
    try {
      return ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(key.getBytes(UTF_8)))
          .getLong();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }

  /** Sorts in place, as unsigned numbers. */
  public static long[] sort(long[] ids) {
    flip(ids);
    Arrays.sort(ids);
    flip(ids);
    return ids;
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

  /** Which of so many equal hash ranges holds an id. Stored worlds depend on this function. */
  public static int range(long id, int ranges) {
    long mixed = (id ^ (id >>> 32)) * 0xD6E8FEB86659FD93L;
    mixed = (mixed ^ (mixed >>> 32)) * 0xD6E8FEB86659FD93L;
    return (int) (((mixed >>> 32) * ranges) >>> 32);
  }

  private static void flip(long[] ids) {
    for (int i = 0; i < ids.length; i++) {
      ids[i] ^= Long.MIN_VALUE;
    }
  }
}
