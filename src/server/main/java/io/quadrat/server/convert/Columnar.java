package io.quadrat.server.convert;

import static io.quadrat.server.convert.FieldCursor.tag;

import com.google.protobuf.Message;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WriteRequest;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletionException;

/**
 * A request whose bulk has been read as columns. The queries and moves count as they are here, and
 * the request itself may lack them.
 */
public record Columnar<R>(R request, QueryRuns queries, MoveColumns moves) {

  /** Parses the bytes from a place on. */
  public static Columnar<WriteRequest> write(byte[] bytes, int from) {
    WriteRequest.Builder rest = WriteRequest.newBuilder();
    MoveColumns moves = new MoveColumns();
    each(
        bytes,
        from,
        rest,
        field -> {
          if (field.take(tag(WriteRequest.CHANGES_FIELD_NUMBER))) {
            moves.read(field, rest.getChangesBuilder());
          }
        });
    return new Columnar<>(rest.build(), QueryRuns.of(List.of()), moves);
  }

  public static Columnar<QueryRequest> query(byte[] bytes, int from) {
    QueryRequest.Builder rest = QueryRequest.newBuilder();
    QueryRuns queries = new QueryRuns(bytes);
    each(
        bytes,
        from,
        rest,
        field -> {
          if (field.take(tag(QueryRequest.QUERIES_FIELD_NUMBER))) {
            queries.add(field.start(), field.length());
          }
        });
    return new Columnar<>(rest.build(), queries, new MoveColumns());
  }

  public static Columnar<StepRequest> step(byte[] bytes, int from) {
    StepRequest.Builder rest = StepRequest.newBuilder();
    QueryRuns queries = new QueryRuns(bytes);
    MoveColumns moves = new MoveColumns();
    each(
        bytes,
        from,
        rest,
        field -> {
          if (field.take(tag(StepRequest.QUERIES_FIELD_NUMBER))) {
            queries.add(field.start(), field.length());
          } else if (field.take(tag(StepRequest.CHANGES_FIELD_NUMBER))) {
            moves.read(field, rest.getChangesBuilder());
          }
        });
    return new Columnar<>(rest.build(), queries, moves);
  }

  public static Columnar<WriteRequest> of(WriteRequest request) {
    return new Columnar<>(
        request, QueryRuns.of(List.of()), MoveColumns.of(request.getChanges().getMove()));
  }

  public static Columnar<QueryRequest> of(QueryRequest request) {
    return new Columnar<>(request, QueryRuns.of(request.getQueriesList()), new MoveColumns());
  }

  public static Columnar<StepRequest> of(StepRequest request) {
    return new Columnar<>(
        request,
        QueryRuns.of(request.getQueriesList()),
        MoveColumns.of(request.getChanges().getMove()));
  }

  /** The same columns beside another request. */
  public Columnar<R> with(R other) {
    return new Columnar<>(other, queries, moves);
  }

  private static void each(
      byte[] bytes, int from, Message.Builder rest, FieldCursor.Reader reader) {
    try {
      new FieldCursor(bytes, from, bytes.length - from, rest).forEach(reader);
    } catch (IOException damaged) {
      throw new CompletionException(damaged);
    }
  }
}
