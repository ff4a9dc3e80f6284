package io.quadrat.server.http.http2;

import akka.util.ByteString;
import it.unimi.dsi.fastutil.ints.IntArrayFIFOQueue;

/**
 * The lengths of a client's DATA frames, noted as their bytes pass. Padding counts toward the
 * windows, and Akka's parser strips it. Not thread-safe.
 */
final class DataLengths {
  private static final int PREFACE = 24;
  private static final int FRAME_HEADER = 9;
  private static final int DATA = 0;

  private final IntArrayFIFOQueue lengths = new IntArrayFIFOQueue();
  private int toSkip = PREFACE;
  private int seen;

  /** A header's first four bytes: three of length, and one of type. */
  private int start;

  ByteString note(ByteString bytes) {
    int at = 0;
    while (toSkip < bytes.size() - at) {
      at += toSkip;
      toSkip = 0;
      start = start << 8 | Byte.toUnsignedInt(bytes.apply(at++));
      if (++seen == Integer.BYTES) {
        if ((start & 0xff) == DATA) {
          lengths.enqueue(start >>> 8);
        }
        toSkip = FRAME_HEADER - seen + (start >>> 8);
        seen = 0;
      }
    }
    toSkip -= bytes.size() - at;
    return bytes;
  }

  /** Call once for each DATA frame that the parser gives. */
  int next() {
    return lengths.dequeueInt();
  }
}
