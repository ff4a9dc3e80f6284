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
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Arrays as bytes fields, little-endian and copied in bulk. */
final class Columns {
  /** Those of the message that this thread is converting. */
  private static final ThreadLocal<@Nullable Attachments> ATTACHMENTS = new ThreadLocal<>();

  private Columns() {}

  /** Converts a message whose flat fields name large figures by their place in a list. */
  static <T> T with(Attachments attachments, Supplier<T> conversion) {
    ATTACHMENTS.set(attachments);
    try {
      return conversion.get();
    } finally {
      ATTACHMENTS.set(null);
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

  static ByteString of(double[] values) {
    ByteBuffer column = allocate(values.length, Double.BYTES);
    column.asDoubleBuffer().put(values);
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
    return of(Output.bytesOf(out -> writer.accept(out.attachingTo(ATTACHMENTS.get()))));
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
    return new Input(flat.toByteArray(), ATTACHMENTS.get());
  }

  static ByteBuffer allocate(int count, int bytesEach) {
    return ByteBuffer.allocate(Math.multiplyExact(count, bytesEach)).order(ByteOrder.LITTLE_ENDIAN);
  }

  static ByteBuffer view(ByteString column) {
    return column.asReadOnlyByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
  }
}
