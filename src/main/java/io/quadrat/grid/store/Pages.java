package io.quadrat.grid.store;

import io.quadrat.grid.codec.ColliderCodec;
import io.quadrat.grid.codec.Input;
import io.quadrat.grid.codec.Output;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Colliders;
import it.unimi.dsi.fastutil.ints.IntIterators;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.zip.CRC32C;

/**
 * A registry's data is a list of pages, replayed in order. A page holds ids to remove, then
 * colliders to put, and ends with a CRC-32C of both.
 */
final class Pages {
  private static final int TARGET_BYTES = 512 * 1024;

  private Pages() {}

  /** Takes pages one at a time, so that a large save never holds them all. */
  interface Sink {
    void take(byte[] page) throws SQLException;
  }

  static void encode(long[] removed, Colliders put, Sink sink) throws SQLException {
    long[] leading = removed;
    PrimitiveIterator.OfInt rows = IntIterators.fromTo(0, put.size());
    while (leading.length > 0 || rows.hasNext()) {
      sink.take(page(leading, put, rows));
      leading = new long[0];
    }
  }

  private static byte[] page(long[] removed, Colliders put, PrimitiveIterator.OfInt rows) {
    byte[] page =
        Output.bytesOf(
            out -> {
              out.putLongs(removed);
              while (rows.hasNext() && out.size() < TARGET_BYTES) {
                ColliderCodec.writeRow(out, put, rows.nextInt());
              }
              out.putInt(0);
            });
    ByteBuffer.wrap(page).putInt(page.length - 4, checksum(page));
    return page;
  }

  /** Applies a page, and returns the number of entries in it. */
  static int replay(byte[] page, ColliderTable table) {
    if (page.length < 8 || ByteBuffer.wrap(page).getInt(page.length - 4) != checksum(page)) {
      throw new Refusal(
          Refusal.Code.INTERNAL,
          "stored data is damaged: a page fails its checksum; restore a backup");
    }
    Input in = new Input(Arrays.copyOf(page, page.length - 4));
    long[] removed = in.getLongs();
    for (long id : removed) {
      int row = table.find(id);
      if (row >= 0) {
        table.remove(row);
      }
    }
    Colliders put = new Colliders();
    while (in.hasMore()) {
      ColliderCodec.readRow(in, put);
      table.put(put, put.size() - 1);
    }
    return removed.length + put.size();
  }

  private static int checksum(byte[] page) {
    CRC32C crc = new CRC32C();
    crc.update(page, 0, page.length - 4);
    return (int) crc.getValue();
  }
}
