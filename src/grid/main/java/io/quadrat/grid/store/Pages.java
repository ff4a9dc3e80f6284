package io.quadrat.grid.store;

import com.google.common.collect.Sets;
import io.quadrat.grid.codec.ColliderCodec;
import io.quadrat.grid.codec.FeedCodec;
import io.quadrat.grid.codec.Input;
import io.quadrat.grid.codec.Output;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.visit.Trails;
import io.quadrat.index.visit.Visit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntIterators;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/**
 * A registry's data is a list of pages, replayed in order. A page holds ids to remove, then rows
 * with colliders to put or their trails, and ends with a CRC-32C of both.
 */
final class Pages {
  private static final int TARGET_BYTES = 512 * 1024;

  private Pages() {}

  /**
   * Stands in place of a memory world's pages, once those are out of date. No other page is so
   * short.
   */
  static byte[] outdatedMark() {
    return new byte[1];
  }

  static boolean isOutdatedMark(byte[] page) {
    return page.length == 1 && page[0] == 0;
  }

  /** Makes the pages one at a time, so that a large save never holds them all. */
  static Iterator<byte[]> encode(
      long[] removed, Colliders put, BitSet posed, Journal journal, boolean atLeastOne) {
    PrimitiveIterator.OfInt rows = IntIterators.fromTo(0, put.size());
    PrimitiveIterator.OfInt fixes = IntIterators.fromTo(0, journal.fixed().length);
    Iterator<Map.Entry<Long, List<Visit>>> visits = journal.visits().entrySet().iterator();
    return new Iterator<>() {
      private long[] leading = removed;
      private boolean owed = atLeastOne;

      @Override
      public boolean hasNext() {
        return owed || leading.length > 0 || hasRow();
      }

      @Override
      public byte[] next() {
        byte[] page =
            page(
                leading,
                out -> {
                  while (hasRow() && out.size() < TARGET_BYTES) {
                    writeRow(out);
                  }
                });
        leading = new long[0];
        owed = false;
        return page;
      }

      private boolean hasRow() {
        return rows.hasNext() || fixes.hasNext() || visits.hasNext();
      }

      private void writeRow(Output out) {
        if (rows.hasNext()) {
          int row = rows.nextInt();
          if (posed.get(row)) {
            ColliderCodec.writePose(out, put, row);
          } else {
            ColliderCodec.writeRow(out, put, row);
          }
        } else if (fixes.hasNext()) {
          int fix = fixes.nextInt();
          FeedCodec.writeFix(out, journal.fixed()[fix], journal.times()[fix]);
        } else {
          Map.Entry<Long, List<Visit>> open = visits.next();
          FeedCodec.writeVisits(out, open.getKey(), open.getValue());
        }
      }
    };
  }

  /** Deals a page's entries out to so many registries. Gives a page for each that gets any. */
  static Map<Integer, byte[]> split(byte[] page, int registries) {
    Input in = open(page);
    Map<Integer, LongArrayList> removed = new HashMap<>();
    for (long id : in.getLongs()) {
      removed.computeIfAbsent(Ids.range(id, registries), first -> new LongArrayList()).add(id);
    }
    // Each row is copied as it is, from its first byte up to the next row's.
    Map<Integer, IntArrayList> rows = new HashMap<>();
    ColliderTable unused = new ColliderTable();
    Trails unusedTrails = new Trails();
    while (in.hasMore()) {
      int from = in.position();
      long id = FeedCodec.replayRow(in, unused, unusedTrails);
      rows.computeIfAbsent(Ids.range(id, registries), first -> new IntArrayList())
          .addAll(IntArrayList.of(from, in.position()));
    }
    Map<Integer, byte[]> pages = new HashMap<>();
    for (int registry : Sets.union(removed.keySet(), rows.keySet())) {
      long[] own = removed.getOrDefault(registry, new LongArrayList()).toLongArray();
      IntArrayList spans = rows.getOrDefault(registry, new IntArrayList());
      pages.put(
          registry,
          page(
              own,
              out -> {
                for (int i = 0; i < spans.size(); i += 2) {
                  out.putRaw(page, spans.getInt(i), spans.getInt(i + 1));
                }
              }));
    }
    return pages;
  }

  private static byte[] page(long[] removed, Consumer<Output> rows) {
    return sealed(out -> rows.accept(out.putLongs(removed)));
  }

  /** Any content, and its checksum. */
  static byte[] sealed(Consumer<Output> content) {
    byte[] page =
        Output.bytesOf(
            out -> {
              content.accept(out);
              out.putInt(0);
            });
    ByteBuffer.wrap(page).putInt(page.length - 4, checksum(page));
    return page;
  }

  /** Applies a page, and returns the number of entries in it. */
  static long replay(byte[] page, ColliderTable table, Trails trails) {
    Input in = open(page);
    long[] removed = in.getLongs();
    for (long id : removed) {
      int row = table.find(id);
      if (row >= 0) {
        table.remove(row);
      }
      trails.forgetFixes(id);
      trails.setVisits(id, List.of());
    }
    long entries = removed.length;
    while (in.hasMore()) {
      int from = in.position();
      FeedCodec.replayRow(in, table, trails);
      // The vertices of a large shape count too.
      int bytes = in.position() - from;
      entries += bytes > 4096 ? bytes / 25 : 1;
    }
    return entries;
  }

  static Input open(byte[] page) {
    if (page.length < 8 || ByteBuffer.wrap(page).getInt(page.length - 4) != checksum(page)) {
      throw new Refusal(
          Refusal.Code.INTERNAL,
          "stored data is damaged: a page fails its checksum; restore a backup");
    }
    return new Input(Arrays.copyOf(page, page.length - 4));
  }

  private static int checksum(byte[] page) {
    CRC32C crc = new CRC32C();
    crc.update(page, 0, page.length - 4);
    return (int) crc.getValue();
  }
}
