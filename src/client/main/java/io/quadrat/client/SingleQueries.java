package io.quadrat.client;

import io.grpc.MethodDescriptor;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WriteOrder;
import java.util.List;
import java.util.function.IntFunction;

/** Queries on one world. They go as steps, as a message on a stream costs less than a call. */
record SingleQueries(String world, boolean withKeys)
    implements BatchKind<Query, QueryResult, StepRequest, StepResponse> {
  @Override
  public MethodDescriptor<StepRequest, StepResponse> rpc() {
    return Rpcs.STEP;
  }

  @Override
  public StepRequest request(List<Query> items, WriteOrder order) {
    return StepRequest.newBuilder()
        .setWorld(world)
        .setWithKeys(withKeys)
        .addAllQueries(items)
        .build();
  }

  @Override
  public IntFunction<QueryResult> answers(List<Query> items, StepResponse reply) {
    return reply::getResults;
  }
}
