package io.quadrat.server.convert;

import static io.quadrat.server.convert.FieldCursor.tag;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.WireFormat;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.Query;
import io.quadrat.v1.Shape;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A request's queries. Most of a tick's queries ask what the one before asks, around another point
 * or circle. Only the first of such a run is parsed. The others stay columns of x, y and radius in
 * the request's bytes.
 */
public final class QueryRuns {
  private static final VarHandle DOUBLES =
      MethodHandles.byteArrayViewVarHandle(double[].class, ByteOrder.LITTLE_ENDIAN);

  /** The tags and lengths of two nested messages, which come before a query's numbers. */
  private static final int HEADERS = 4;

  /** A number with its tag. */
  private static final int NUMBER = 1 + Double.BYTES;

  private final byte[] bytes;

  /** For each query, the first of its run. */
  private final List<Query> heads;

  /** Where each query's bytes begin, or 0 for the first of a run. */
  private final IntArrayList starts = new IntArrayList();

  private int headStart;
  private int headLength;

  /** How many numbers the queries of the present run may differ in. */
  private int headNumbers;

  /** False once the sender has shown that it encodes in a way of its own. */
  private boolean plain = true;

  /** With none yet of the queries in a request's bytes. */
  QueryRuns(byte[] bytes) {
    this(bytes, new ArrayList<>());
  }

  private QueryRuns(byte[] bytes, List<Query> heads) {
    this.bytes = bytes;
    this.heads = heads;
  }

  /** Of queries that have been parsed already. */
  public static QueryRuns of(List<Query> queries) {
    QueryRuns runs = new QueryRuns(new byte[0], queries);
    runs.starts.size(queries.size());
    return runs;
  }

  public int size() {
    return heads.size();
  }

  /** The first query of the run that a query is in. */
  Query head(int place) {
    return heads.get(place);
  }

  /** Whether a query is the one before, but for its numbers. */
  boolean repeats(int place) {
    return starts.getInt(place) != 0;
  }

  /** The x, y or radius of a query that repeats. */
  double number(int place, int column) {
    return (double) DOUBLES.get(bytes, starts.getInt(place) + HEADERS + NUMBER * column + 1);
  }

  Query get(int place) {
    try {
      return repeats(place)
          ? parse(starts.getInt(place), head(place).getSerializedSize())
          : head(place);
    } catch (InvalidProtocolBufferException unlikeItsHead) {
      throw new IllegalStateException(unlikeItsHead);
    }
  }

  void add(int start, int length) throws InvalidProtocolBufferException {
    boolean alike = isLikeHead(start, length);
    plain = plain && (!alike || repeats(size() - 1) || isHeadPlainlyEncoded());
    if (alike && plain) {
      heads.add(head(size() - 1));
      starts.add(start);
      return;
    }
    heads.add(parse(start, length));
    starts.add(0);
    headStart = start;
    headLength = length;
    headNumbers = numbersAt(start, length);
  }

  private Query parse(int start, int length) throws InvalidProtocolBufferException {
    return Query.parser().parseFrom(bytes, start, length);
  }

  /** 2 if a query begins with just an x and a y, 3 if a radius follows, and else 0. */
  private int numbersAt(int start, int length) {
    if (length < HEADERS + 2 * NUMBER || bytes[start + 1] < 0) {
      return 0;
    }
    int kind = bytes[start];
    int shape = bytes[start + 2];
    boolean intersect = kind == tag(Query.INTERSECT_FIELD_NUMBER);
    boolean point =
        intersect
            ? shape == tag(Shape.POINT_FIELD_NUMBER)
            : kind == tag(Query.NEAREST_FIELD_NUMBER) && shape == tag(Nearest.POINT_FIELD_NUMBER);
    int numbers = point ? 2 : intersect && shape == tag(Shape.CIRCLE_FIELD_NUMBER) ? 3 : 0;
    for (int column = 0; column < numbers; column++) {
      if (bytes[start + 3] != NUMBER * numbers
          || bytes[start + HEADERS + NUMBER * column]
              != ((column + 1) << 3 | WireFormat.WIRETYPE_FIXED64)) {
        return 0;
      }
    }
    return numbers;
  }

  private boolean isLikeHead(int start, int length) {
    int tail = HEADERS + NUMBER * headNumbers;
    return headNumbers > 0
        && length == headLength
        && isSame(start, 0, HEADERS)
        && numbersAt(start, length) == headNumbers
        && isSame(start, tail, length);
  }

  private boolean isSame(int start, int from, int to) {
    return Arrays.equals(bytes, start + from, start + to, bytes, headStart + from, headStart + to);
  }

  /** In any other encoding, a later field could overrule the numbers. */
  private boolean isHeadPlainlyEncoded() {
    return head(size() - 1)
        .toByteString()
        .equals(ByteString.copyFrom(bytes, headStart, headLength));
  }
}
