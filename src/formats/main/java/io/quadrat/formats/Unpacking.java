package io.quadrat.formats;

import com.google.common.io.CountingInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Bytes as they are unpacked. It stops at a file that expands past the limit, or is damaged. */
final class Unpacking extends FilterInputStream {
  /** Up to here a file may be as repetitive as it likes. */
  private static final long FREE_BYTES = 128L << 20;

  /**
   * Deflate reaches 1,030 on one repeated byte, and about 150 on a table of mostly blank fields.
   */
  private static final int MOST_RATIO = 250;

  private static final long MOST_BYTES = 64L << 30;

  private final String name;
  private final Guard guard;
  private long unpacked;

  private interface Guard {
    void check(long unpacked, boolean ended) throws IOException;
  }

  private Unpacking(String name, InputStream in, Guard guard) {
    super(in);
    this.name = name;
    this.guard = guard;
  }

  static Unpacking gzip(String name, InputStream in) throws IOException {
    CountingInputStream packed = new CountingInputStream(in);
    try {
      return new Unpacking(
          name,
          new GZIPInputStream(packed, 1 << 16),
          (unpacked, ended) -> check(name, packed.getCount(), unpacked));
    } catch (EOFException | ZipException e) {
      in.close();
      throw damaged(name, e);
    }
  }

  /** The sizes that the archive states were checked, so it is held to them. */
  static Unpacking entry(String name, ZipFile zip, ZipEntry entry) throws IOException {
    CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
    return new Unpacking(
        name,
        in,
        (unpacked, ended) -> {
          if (unpacked > entry.getSize()) {
            throw new IOException(
                name
                    + " is damaged: "
                    + entry.getName()
                    + " expands past the size that it states, which is its limit");
          }
          if (ended && in.getChecksum().getValue() != entry.getCrc()) {
            throw new ZipException("wrong checksum");
          }
        });
  }

  static void check(String name, long packed, long unpacked) throws IOException {
    if (unpacked > MOST_BYTES
        || (packed > 0 && unpacked > Math.max(FREE_BYTES, MOST_RATIO * packed))) {
      throw new IOException(
          name
              + " expands past the limit of "
              + (unpacked > MOST_BYTES
                  ? (MOST_BYTES >> 30) + " GiB"
                  : MOST_RATIO + " times its size")
              + "; unpack it first if you trust it");
    }
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    try {
      int size = in.read(buffer, offset, length);
      unpacked += Math.max(0, size);
      guard.check(unpacked, size < 0);
      return size;
    } catch (EOFException | ZipException e) {
      throw damaged(name, e);
    }
  }

  private static IOException damaged(String name, IOException cause) {
    return new IOException(name + " is a damaged or cut-off gzip or zip file", cause);
  }
}
