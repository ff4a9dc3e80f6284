package io.quadrat.server.convert;

import static io.quadrat.server.convert.FieldCursor.tag;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.WireFormat;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Moves;
import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * The ids and places of a request's moves. The generated parser would add them one by one to lists
 * that grow, which costs about as much as applying them.
 */
public final class MoveColumns {
  /** A sender may give a column packed, number by number, or in a mix of both. */
  private static final int ONE_ID = Moves.IDS_FIELD_NUMBER << 3 | WireFormat.WIRETYPE_VARINT;

  private static final int ONE_NUMBER = Moves.XY_FIELD_NUMBER << 3 | WireFormat.WIRETYPE_FIXED64;

  private long[] ids = LongArrays.EMPTY_ARRAY;
  private double[] xy = DoubleArrays.EMPTY_ARRAY;
  private int idCount;
  private int xyCount;

  MoveColumns() {}

  /** Of moves that have been parsed already. */
  public static MoveColumns of(Moves moves) {
    MoveColumns columns = new MoveColumns();
    columns.idCount = moves.getIdsCount();
    columns.ids = new long[columns.idCount];
    Arrays.setAll(columns.ids, moves::getIds);
    columns.xyCount = moves.getXyCount();
    columns.xy = new double[columns.xyCount];
    Arrays.setAll(columns.xy, moves::getXy);
    return columns;
  }

  /** Only to be read. */
  long[] ids() {
    ids = LongArrays.trim(ids, idCount);
    return ids;
  }

  double[] copyOfXy() {
    return Arrays.copyOf(xy, xyCount);
  }

  /** Takes the two columns out of a field of changes. All else goes to a builder. */
  void read(FieldCursor changes, Changes.Builder rest) throws IOException {
    changes
        .enter(rest)
        .forEach(
            field -> {
              if (field.take(tag(Changes.MOVE_FIELD_NUMBER))) {
                field.enter(rest.getMoveBuilder()).forEach(this::takeColumn);
              }
            });
  }

  private void takeColumn(FieldCursor field) throws IOException {
    if (field.take(tag(Moves.IDS_FIELD_NUMBER)) || field.take(ONE_ID)) {
      addIds(field.bytes, field.start(), field.length());
    } else if (field.take(tag(Moves.XY_FIELD_NUMBER)) || field.take(ONE_NUMBER)) {
      addNumbers(field.bytes, field.start(), field.length());
    }
  }

  private void addIds(byte[] bytes, int start, int length) throws IOException {
    int count = idCount;
    for (int at = start; at < start + length; at++) {
      // Only a varint's last byte lacks the top bit.
      count += 1 + (bytes[at] >> 7);
    }
    ids = LongArrays.grow(ids, count, idCount);
    for (CodedInputStream in = CodedInputStream.newInstance(bytes, start, length);
        !in.isAtEnd();
        idCount++) {
      ids[idCount] = in.readRawVarint64();
    }
  }

  private void addNumbers(byte[] bytes, int start, int length) throws IOException {
    if (length % Double.BYTES != 0) {
      throw new InvalidProtocolBufferException("xy ends inside a number");
    }
    int count = length / Double.BYTES;
    xy = DoubleArrays.grow(xy, xyCount + count, xyCount);
    ByteBuffer.wrap(bytes, start, length)
        .order(ByteOrder.LITTLE_ENDIAN)
        .asDoubleBuffer()
        .get(xy, xyCount, count);
    xyCount += count;
  }
}
