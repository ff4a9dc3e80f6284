package io.quadrat.formats;

import com.google.common.io.CharStreams;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;

/**
 * Text for a parser that builds one item at a time. It refuses an item that would fill the heap, by
 * an estimate in which each bracket, tag or separator stands for an object.
 */
public final class MemoryLimit extends FilterReader {
  /** The most of a file that is read as one array. */
  public static final int WHOLE_BYTES =
      (int) Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 8);

  private static final long ITEM_BYTES = Math.min(4L << 30, Runtime.getRuntime().maxMemory() / 3);
  private static final int CHARACTER = 4;
  private static final int OBJECT = 56;

  private final String name;
  private final boolean[] starts = new boolean[128];
  private long held;

  /** Takes the ASCII characters at which the parser makes an object. */
  public MemoryLimit(Source source, String marks) throws IOException {
    super(source.open());
    name = source.name();
    marks.chars().forEach(mark -> starts[mark] = true);
  }

  /** For a file that a library reads whole. */
  public static void checkWhole(Source source, String marks) throws IOException {
    try (Reader text = new MemoryLimit(source, marks)) {
      CharStreams.exhaust(text);
    }
  }

  public static BadFile past(String name, long bytes, String what) {
    return new BadFile(
        name
            + " is past the limit of "
            + (bytes >> 20)
            + " MiB "
            + what
            + "; the limit grows with the heap (JAVA_OPTS=-Xmx...)");
  }

  /** What was read so far is no longer held. */
  public void release() {
    held = 0;
  }

  @Override
  public int read() throws IOException {
    char[] one = new char[1];
    return read(one, 0, 1) < 0 ? -1 : one[0];
  }

  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    int size = in.read(buffer, offset, length);
    for (int i = offset; i < offset + size; i++) {
      held += buffer[i] < starts.length && starts[buffer[i]] ? OBJECT : CHARACTER;
    }
    if (held > ITEM_BYTES) {
      throw past(name, ITEM_BYTES, "of memory for what must be read at once");
    }
    return size;
  }
}
