package io.quadrat.grid.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quadrat.geometry.parts.Figure;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads what an {@link Output} wrote. */
public final class Input {
  private final ByteBuffer buffer;

  /** The figures that it has read so far. */
  final List<Figure> inlined = new ArrayList<>();

  private final @Nullable Attachments attachments;

  public Input(byte[] bytes) {
    this(bytes, null);
  }

  public Input(byte[] bytes, @Nullable Attachments attachments) {
    this.attachments = attachments;
    buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  @Nullable Attachments attachments() {
    return attachments;
  }

  public int position() {
    return buffer.position();
  }

  public boolean hasMore() {
    return buffer.hasRemaining();
  }

  /** Throws unless all has been read. */
  public void end() {
    if (hasMore()) {
      throw new IllegalArgumentException(buffer.remaining() + " bytes are left over");
    }
  }

  public int getByte() {
    return buffer.get();
  }

  public boolean getBoolean() {
    return buffer.get() != 0;
  }

  public int getInt() {
    return buffer.getInt();
  }

  public long getLong() {
    return buffer.getLong();
  }

  public double getDouble() {
    return buffer.getDouble();
  }

  public String getString() {
    return new String(getBytes(), UTF_8);
  }

  public byte[] getBytes() {
    byte[] values = new byte[getCount(1)];
    buffer.get(values);
    return values;
  }

  public int[] getInts() {
    int[] values = new int[getCount(4)];
    buffer.asIntBuffer().get(values);
    buffer.position(buffer.position() + 4 * values.length);
    return values;
  }

  public long[] getLongs() {
    long[] values = new long[getCount(8)];
    buffer.asLongBuffer().get(values);
    buffer.position(buffer.position() + 8 * values.length);
    return values;
  }

  public double[] getDoubles() {
    double[] values = new double[getCount(8)];
    buffer.asDoubleBuffer().get(values);
    buffer.position(buffer.position() + 8 * values.length);
    return values;
  }

  /** Reads a count, then so many items. */
  public <T extends @Nullable Object> List<T> getList(Supplier<T> item) {
    int count = getCount(1);
    List<T> items = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      items.add(item.get());
    }
    return items;
  }

  /** A count of items that take at least so many bytes each. A damaged one allocates nothing. */
  public int getCount(int bytesEach) {
    return checkCount(buffer.getInt(), bytesEach);
  }

  int checkCount(int count, int bytesEach) {
    if (count < 0 || (long) count * bytesEach > buffer.remaining()) {
      throw new IllegalArgumentException("a count of " + count + " runs past the end of the data");
    }
    return count;
  }
}
