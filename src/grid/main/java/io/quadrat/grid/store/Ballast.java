package io.quadrat.grid.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Room on the embedded database's disk, kept for deleting a world once that is full. SQLite must
 * write before it can free anything. The file has no name, so no backup has it. For one thread.
 */
final class Ballast {
  private static final long MOST_BYTES = 4 * Writer.STEP_BYTES;

  private final Path folder;
  private @Nullable FileChannel file;
  private long bytes;

  Ballast(Path folder) {
    this.folder = folder;
  }

  /** Takes its room, or what is left of that. */
  void fill() {
    try {
      bytes =
          bytes > 0 ? bytes : Math.min(MOST_BYTES, Files.getFileStore(folder).getUsableSpace() / 2);
      if (file == null) {
        file =
            FileChannel.open(
                folder.resolve("ballast"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
      }
      // Zeros would take no room on a disk that compresses.
      byte[] noise = new byte[1 << 16];
      ThreadLocalRandom.current().nextBytes(noise);
      while (file.size() < bytes) {
        file.write(ByteBuffer.wrap(noise), file.size());
      }
    } catch (IOException full) {
      // It keeps what it has got.
    }
  }

  /** Gives its room to the disk. */
  void release() {
    try {
      if (file != null) {
        file.close();
      }
      file = null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
