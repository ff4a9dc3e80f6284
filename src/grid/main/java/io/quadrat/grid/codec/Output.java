package io.quadrat.grid.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quadrat.geometry.parts.Figure;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A growing buffer of little-endian values. */
public final class Output {
  private static final ThreadLocal<Output> SPARE = ThreadLocal.withInitial(Output::new);
  private static final int LARGEST_KEPT = 1 << 20;

  private ByteBuffer buffer = ByteBuffer.allocate(256).order(ByteOrder.LITTLE_ENDIAN);

  /** Writes in this thread's own buffer, which has grown already. Calls must not nest. */
  public static byte[] bytesOf(Consumer<Output> writer) {
    Output out = SPARE.get();
    try {
      writer.accept(out);
      return out.drain();
    } finally {
      out.attachments = null;
      out.inlined.clear();
      if (out.buffer.clear().capacity() > LARGEST_KEPT) {
        SPARE.remove();
      }
    }
  }

  /** The figures that it has written so far, with their order. */
  final IdentityHashMap<Figure, Integer> inlined = new IdentityHashMap<>(0);

  /** If set, large figures are listed there, and only their place in that list is written. */
  private @Nullable Attachments attachments;

  private Output() {}

  public Output attachingTo(@Nullable Attachments list) {
    attachments = list;
    return this;
  }

  @Nullable Attachments attachments() {
    return attachments;
  }

  public int size() {
    return buffer.position();
  }

  /** Takes out what has been written. */
  byte[] drain() {
    byte[] bytes = Arrays.copyOf(buffer.array(), size());
    buffer.clear();
    return bytes;
  }

  public Output putByte(int value) {
    room(1).put((byte) value);
    return this;
  }

  public Output putBoolean(boolean value) {
    return putByte(value ? 1 : 0);
  }

  public Output putInt(int value) {
    room(4).putInt(value);
    return this;
  }

  public Output putLong(long value) {
    room(8).putLong(value);
    return this;
  }

  public Output putDouble(double value) {
    room(8).putDouble(value);
    return this;
  }

  public Output putString(String value) {
    return putBytes(value.getBytes(UTF_8));
  }

  /** With no count before them. */
  public Output putRaw(byte[] values, int from, int to) {
    room(to - from).put(values, from, to - from);
    return this;
  }

  public Output putBytes(byte[] values) {
    putInt(values.length).room(values.length).put(values);
    return this;
  }

  public Output putInts(int[] values) {
    putInt(values.length).room(4 * values.length).asIntBuffer().put(values);
    return skip(4 * values.length);
  }

  public Output putLongs(long[] values) {
    putInt(values.length).room(8 * values.length).asLongBuffer().put(values);
    return skip(8 * values.length);
  }

  public Output putDoubles(double[] values) {
    putInt(values.length).room(8 * values.length).asDoubleBuffer().put(values);
    return skip(8 * values.length);
  }

  /** Makes room for so many more bytes. */
  ByteBuffer room(int more) {
    if (buffer.remaining() < more) {
      int capacity = Math.max(Math.addExact(size(), more), size() + size() / 2);
      buffer = ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN).put(buffer.flip());
    }
    return buffer;
  }

  private Output skip(int bytes) {
    buffer.position(size() + bytes);
    return this;
  }
}
