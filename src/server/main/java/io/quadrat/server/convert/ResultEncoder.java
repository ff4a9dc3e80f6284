package io.quadrat.server.convert;

import akka.util.ByteString;
import com.google.protobuf.Message;
import io.quadrat.grid.call.BatchCall;
import io.quadrat.index.search.HitList;
import io.quadrat.index.search.Query;
import io.quadrat.v1.QueryResponse;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.StepResponse;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Encodes a reply that has query results, straight from the hits. The bytes are those that the
 * generated encoder gives for {@link Replies#result}, but its builders would copy each id into a
 * growing list first, which costs about as much as finding it.
 */
public final class ResultEncoder {
  /** The tag of {@code results}, which is the first field of both replies that have it. */
  private static final byte RESULT = (byte) FieldCursor.tag(QueryResponse.RESULTS_FIELD_NUMBER);

  private static final byte IDS = (byte) FieldCursor.tag(QueryResult.IDS_FIELD_NUMBER);
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private ResultEncoder() {}

  public static ByteString query(BatchCall.Results results, Replies replies) {
    return encode(results, replies, QueryResponse.getDefaultInstance());
  }

  /** The rest has all fields but the results. */
  public static ByteString step(BatchCall.Results results, Replies replies, StepResponse rest) {
    return encode(results, replies, rest);
  }

  private static ByteString encode(BatchCall.Results results, Replies replies, Message rest) {
    HitList hits = HitList.of(results.hits());
    // For a result of only ids, their length. Any other goes through the generated encoder.
    int[] lengths = new int[hits.size()];
    byte[] @Nullable [] others = new byte[hits.size()][];
    int size = rest.getSerializedSize();
    for (int i = 0; i < lengths.length; i++) {
      Query query = results.queries().get(i);
      if ((query.detail() == Query.Detail.IDS || query.detail() == Query.Detail.KEYS)
          && (hits.isPlain(i) || hits.get(i).keys() == null)
          && (results.slid().isEmpty() || !results.slid().containsKey(i))
          && (results.failed().isEmpty() || !results.failed().containsKey(i))) {
        lengths[i] = lengthOf(hits.column(i), hits.start(i), hits.count(i));
        size = Math.addExact(size, asField(lengths[i] == 0 ? 0 : asField(lengths[i])));
      } else {
        others[i] = replies.result(results, i).toByteArray();
        size = Math.addExact(size, asField(others[i].length));
      }
    }
    byte[] bytes = new byte[size + Integer.BYTES];
    int at = 0;
    for (int i = 0; i < lengths.length; i++) {
      bytes[at++] = RESULT;
      at =
          others[i] == null
              ? putIds(bytes, at, hits, i, lengths[i])
              : putAll(bytes, put(bytes, at, others[i].length), others[i]);
    }
    putAll(bytes, at, rest.toByteArray());
    return ByteString.fromArrayUnsafe(bytes, 0, size);
  }

  private static int lengthOf(long[] ids, int start, int count) {
    int length = 0;
    for (int i = start; i < start + count; i++) {
      length += sizeOf(ids[i]);
    }
    return length;
  }

  /** With its tag and its length. */
  private static int asField(int length) {
    return 1 + sizeOf(length) + length;
  }

  private static int putIds(byte[] bytes, int from, HitList hits, int answer, int length) {
    if (length == 0) {
      return put(bytes, from, 0);
    }
    int at = put(bytes, from, asField(length));
    bytes[at] = IDS;
    at = put(bytes, at + 1, length);
    long[] ids = hits.column(answer);
    for (int i = hits.start(answer), end = i + hits.count(answer); i < end; i++) {
      long id = ids[i];
      at = id >>> 28 == 0 ? putSmall(bytes, at, (int) id) : put(bytes, at, id);
    }
    return at;
  }

  private static int putAll(byte[] bytes, int from, byte[] more) {
    System.arraycopy(more, 0, bytes, from, more.length);
    return from + more.length;
  }

  private static int sizeOf(long varint) {
    return (640 - 9 * Long.numberOfLeadingZeros(varint | 1)) >>> 6;
  }

  /** Has no branch on the length, which a processor cannot predict. It overwrites four bytes. */
  private static int putSmall(byte[] bytes, int from, int value) {
    int size = sizeOf(value);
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
