package io.quadrat.server.convert;

import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.StepRequest;

/**
 * A request that has queries. They count as they are here, and the request itself may lack them.
 */
public record Asking<R>(R request, QueryRuns queries) {
  /** Parses the bytes from a place on. */
  public static Asking<QueryRequest> query(byte[] bytes, int from) {
    QueryRequest.Builder rest = QueryRequest.newBuilder();
    QueryRuns queries = QueryRuns.read(bytes, from, QueryRequest.QUERIES_FIELD_NUMBER, rest);
    return new Asking<>(rest.build(), queries);
  }

  public static Asking<StepRequest> step(byte[] bytes, int from) {
    StepRequest.Builder rest = StepRequest.newBuilder();
    QueryRuns queries = QueryRuns.read(bytes, from, StepRequest.QUERIES_FIELD_NUMBER, rest);
    return new Asking<>(rest.build(), queries);
  }

  public static Asking<QueryRequest> of(QueryRequest request) {
    return new Asking<>(request, QueryRuns.of(request.getQueriesList()));
  }

  public static Asking<StepRequest> of(StepRequest request) {
    return new Asking<>(request, QueryRuns.of(request.getQueriesList()));
  }
}
