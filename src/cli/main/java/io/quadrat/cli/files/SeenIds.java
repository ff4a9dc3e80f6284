package io.quadrat.cli.files;

import io.quadrat.index.collider.Ids;
import io.quadrat.server.TempFolders;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Counts repeated ids in a fixed amount of memory, by sorting them in buckets on disk. */
final class SeenIds implements AutoCloseable {
  private static final int BUCKETS = 64;

  private final Path folder = TempFolders.create();
  private final List<DataOutputStream> buckets = new ArrayList<>();

  /** How many rows repeat an earlier id, and the number of the first that does. */
  record Repeats(long count, long firstRow) {}

  SeenIds() throws IOException {
    for (int bucket = 0; bucket < BUCKETS; bucket++) {
      buckets.add(
          new DataOutputStream(
              new BufferedOutputStream(Files.newOutputStream(folder.resolve("" + bucket)))));
    }
  }

  void add(long id, long row) {
    try {
      DataOutputStream bucket = buckets.get(Ids.range(id, BUCKETS));
      bucket.writeLong(id);
      bucket.writeLong(row);
    } catch (IOException e) {
      throw new IllegalStateException(
          "the temporary folder cannot be written: " + e.getMessage(), e);
    }
  }

  Repeats repeats() throws IOException {
    long count = 0;
    long firstRow = Long.MAX_VALUE;
    for (int bucket = 0; bucket < BUCKETS; bucket++) {
      buckets.get(bucket).close();
      LongSet seen = new LongOpenHashSet();
      for (ByteBuffer pairs = ByteBuffer.wrap(Files.readAllBytes(folder.resolve("" + bucket)));
          pairs.hasRemaining(); ) {
        boolean repeated = !seen.add(pairs.getLong());
        long row = pairs.getLong();
        count += repeated ? 1 : 0;
        firstRow = repeated ? Math.min(firstRow, row) : firstRow;
      }
    }
    return new Repeats(count, firstRow);
  }

  @Override
  public void close() throws IOException {
    for (OutputStream bucket : buckets) {
      bucket.close();
    }
    TempFolders.delete(folder);
  }
}
