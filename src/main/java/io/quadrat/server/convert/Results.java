package io.quadrat.server.convert;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import com.google.protobuf.UnsafeByteOperations;
import io.quadrat.index.Hits;
import io.quadrat.index.Query;
import io.quadrat.v1.QueryResult;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;

/**
 * Query results, encoded straight from the hits. Protobuf's builders would copy each id into a
 * growing list and then pass over it twice, which costs about as much as finding it.
 */
public final class Results {
  private static final int LENGTH_DELIMITED = 2;
  private static final int LONGEST_VARINT = 10;
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private Results() {}

  /**
   * The results as a ready-made repeated field. Attached to a message, they go out as that field.
   */
  public static UnknownFieldSet asField(int number, List<Query> queries, List<Hits> hits) {
    UnknownFieldSet.Field.Builder field = UnknownFieldSet.Field.newBuilder();
    for (int i = 0; i < queries.size(); i++) {
      field.addLengthDelimited(
          queries.get(i).detail() == Query.Detail.IDS
              ? onlyIds(hits.get(i).ids())
              : Replies.result(queries.get(i), hits.get(i)).toByteString());
    }
    return UnknownFieldSet.newBuilder().addField(number, field.build()).build();
  }

  private static ByteString onlyIds(long[] ids) {
    if (ids.length == 0) {
      return ByteString.EMPTY;
    }
    long widest = 1;
    for (long id : ids) {
      widest |= id;
    }
    // The ids go in first, after room for the tag and their length.
    byte[] bytes = new byte[1 + LONGEST_VARINT + ids.length * sizeOf(widest) + Integer.BYTES];
    boolean small = sizeOf(widest) <= Integer.BYTES;
    int end = 1 + LONGEST_VARINT;
    for (long id : ids) {
      end = small ? putSmall(bytes, end, (int) id) : put(bytes, end, id);
    }
    int length = end - 1 - LONGEST_VARINT;
    int start = LONGEST_VARINT - sizeOf(length);
    bytes[start] = QueryResult.IDS_FIELD_NUMBER << 3 | LENGTH_DELIMITED;
    put(bytes, start + 1, length);
    return UnsafeByteOperations.unsafeWrap(bytes, start, end - start);
  }

  private static int sizeOf(long value) {
    return (70 - Long.numberOfLeadingZeros(value)) / 7;
  }

  /** Has no branch on the length, which a processor cannot predict. It overwrites four bytes. */
  private static int putSmall(byte[] bytes, int from, int value) {
    int size = sizeOf(value | 1);
    int groups =
        (value & 0x7f)
            | ((value << 1) & 0x7f00)
            | ((value << 2) & 0x7f0000)
            | ((value << 3) & 0x7f000000);
    INTS.set(bytes, from, groups | (0x808080 >>> (8 * (Integer.BYTES - size))));
    return from + size;
  }

  private static int put(byte[] bytes, int from, long value) {
    int at = from;
    long rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      bytes[at++] = (byte) (rest | 0x80);
    }
    bytes[at] = (byte) rest;
    return at + 1;
  }
}
