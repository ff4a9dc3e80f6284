package io.quadrat.server.convert;

import static io.quadrat.server.convert.FieldCursor.tag;

import com.google.protobuf.Message;
import io.quadrat.v1.Changes;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WriteRequest;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;

/**
 * A request whose bulk has been read as columns. The queries and moves count as they are here, and
 * the request itself may lack them.
 */
public record Columnar<R>(R request, QueryRuns queries, MoveColumns moves) {
  private static final int NO_FIELD = 0;

  /** Parses the bytes from a place on. */
  public static Columnar<WriteRequest> write(byte[] bytes, int from) {
    WriteRequest.Builder rest = WriteRequest.newBuilder();
    return read(
            bytes, from, NO_FIELD, WriteRequest.CHANGES_FIELD_NUMBER, rest, rest::getChangesBuilder)
        .with(rest.build());
  }

  public static Columnar<QueryRequest> query(byte[] bytes, int from) {
    QueryRequest.Builder rest = QueryRequest.newBuilder();
    return read(bytes, from, QueryRequest.QUERIES_FIELD_NUMBER, NO_FIELD, rest, Changes::newBuilder)
        .with(rest.build());
  }

  public static Columnar<StepRequest> step(byte[] bytes, int from) {
    StepRequest.Builder rest = StepRequest.newBuilder();
    return read(
            bytes,
            from,
            StepRequest.QUERIES_FIELD_NUMBER,
            StepRequest.CHANGES_FIELD_NUMBER,
            rest,
            rest::getChangesBuilder)
        .with(rest.build());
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
  public <T> Columnar<T> with(T other) {
    return new Columnar<>(other, queries, moves);
  }

  private static Columnar<?> read(
      byte[] bytes,
      int from,
      int queriesField,
      int changesField,
      Message.Builder rest,
      Supplier<Changes.Builder> changes) {
    QueryRuns queries = new QueryRuns(bytes);
    MoveColumns moves = new MoveColumns();
    FieldCursor fields = new FieldCursor(bytes, from, bytes.length - from, rest);
    try {
      while (fields.next()) {
        if (fields.take(tag(queriesField))) {
          queries.add(fields.start(), fields.length());
        } else if (fields.take(tag(changesField))) {
          moves.read(fields, changes.get());
        }
      }
    } catch (IOException damaged) {
      throw new CompletionException(damaged);
    }
    return new Columnar<>(rest, queries, moves);
  }
}
