package io.quadrat.grid.wire;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import com.google.protobuf.UnsafeByteOperations;
import io.quadrat.grid.codec.Attachments;
import io.quadrat.grid.codec.Input;
import io.quadrat.grid.codec.Output;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Arrays as bytes fields, little-endian and copied in bulk. */
final class Columns {
  /** Of the message that this thread is converting. */
  private static final ThreadLocal<@Nullable Conversion> CURRENT = new ThreadLocal<>();

  private record Conversion(Attachments attachments, boolean shortIds) {}

  private Columns() {}

  /** Converts a message whose flat fields name large figures by their place in a list. */
  static <T> T with(Attachments attachments, boolean shortIds, Supplier<T> conversion) {
    CURRENT.set(new Conversion(attachments, shortIds));
    try {
      return conversion.get();
    } finally {
      CURRENT.set(null);
    }
  }

  /** Parses a message whose bytes fields share the memory that it came in. */
  static <M> M parse(Parser<M> parser, ByteString bytes) throws InvalidProtocolBufferException {
    CodedInputStream in = bytes.newCodedInput();
    in.enableAliasing(true);
    return parser.parseFrom(in);
  }

  static ByteString of(int[] values) {
    ByteBuffer column = allocate(values.length, Integer.BYTES);
    column.asIntBuffer().put(values);
    return of(column);
  }

  static ByteString of(long[] values) {
    ByteBuffer column = allocate(values.length, Long.BYTES);
    column.asLongBuffer().put(values);
    return of(column);
  }

  /**
   * The first so many. If all fit and the receiver knows that form, they take 32 bits, and one odd
   * byte follows.
   */
  static ByteString ofIds(long[] ids, int count) {
    Conversion current = CURRENT.get();
    long bits = 0;
    for (int i = 0; i < count; i++) {
      bits |= ids[i];
    }
    if (count == 0 || current == null || !current.shortIds || bits >>> Integer.SIZE != 0) {
      ByteBuffer column = allocate(count, Long.BYTES);
      column.asLongBuffer().put(ids, 0, count);
      return of(column);
    }
    ByteBuffer column = allocate(Integer.BYTES * count + 1, 1);
    for (int i = 0; i < count; i++) {
      column.putInt(Integer.BYTES * i, (int) ids[i]);
    }
    return of(column);
  }

  static long[] ids(ByteString column) {
    if (column.size() % 2 == 0) {
      return longs(column);
    }
    IntBuffer shortIds = view(column).asIntBuffer();
    long[] ids = new long[column.size() / Integer.BYTES];
    for (int i = 0; i < ids.length; i++) {
      ids[i] = Integer.toUnsignedLong(shortIds.get(i));
    }
    return ids;
  }

  static ByteString of(double[] values) {
    return of(values, values.length);
  }

  /** The first so many. */
  static ByteString of(double[] values, int count) {
    ByteBuffer column = allocate(count, Double.BYTES);
    column.asDoubleBuffer().put(values, 0, count);
    return of(column);
  }

  /** Takes the array over. */
  static ByteString of(byte[] bytes) {
    return UnsafeByteOperations.unsafeWrap(bytes);
  }

  static ByteString of(ByteBuffer column) {
    return UnsafeByteOperations.unsafeWrap(column);
  }

  /** What the flat codecs write. Calls must not nest. */
  static ByteString flat(Consumer<Output> writer) {
    return of(Output.bytesOf(out -> writer.accept(out.attachingTo(attachments()))));
  }

  static int[] ints(ByteString column) {
    int[] values = new int[column.size() / Integer.BYTES];
    view(column).asIntBuffer().get(values);
    return values;
  }

  static long[] longs(ByteString column) {
    long[] values = new long[column.size() / Long.BYTES];
    view(column).asLongBuffer().get(values);
    return values;
  }

  static double[] doubles(ByteString column) {
    double[] values = new double[column.size() / Double.BYTES];
    view(column).asDoubleBuffer().get(values);
    return values;
  }

  static Input input(ByteString flat) {
    return new Input(flat.toByteArray(), attachments());
  }

  static ByteBuffer allocate(int count, int bytesEach) {
    return ByteBuffer.allocate(Math.multiplyExact(count, bytesEach)).order(ByteOrder.LITTLE_ENDIAN);
  }

  static ByteBuffer view(ByteString column) {
    return column.asReadOnlyByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
  }

  private static @Nullable Attachments attachments() {
    Conversion current = CURRENT.get();
    return current == null ? null : current.attachments;
  }
}
