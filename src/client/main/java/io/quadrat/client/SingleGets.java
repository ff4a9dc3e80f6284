package io.quadrat.client;

import io.grpc.MethodDescriptor;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.GetRequest;
import io.quadrat.v1.GetResponse;
import io.quadrat.v1.WriteOrder;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.function.IntFunction;

/** Lookups of one collider each in one world. An answer has that collider, or is empty. */
record SingleGets(String world)
    implements BatchKind<ColliderRef, List<Collider>, GetRequest, GetResponse> {
  @Override
  public MethodDescriptor<GetRequest, GetResponse> rpc() {
    return Rpcs.GET;
  }

  @Override
  public GetRequest request(List<ColliderRef> items, WriteOrder order) {
    GetRequest.Builder request = GetRequest.newBuilder().setWorld(world);
    for (ColliderRef item : new LinkedHashSet<>(items)) {
      if (item.hasKey()) {
        request.addKeys(item.getKey());
      } else {
        request.addIds(item.getId());
      }
    }
    return request.build();
  }

  @Override
  public IntFunction<List<Collider>> answers(List<ColliderRef> items, GetResponse reply) {
    return place -> {
      ColliderRef item = items.get(place);
      return reply.getCollidersList().stream()
          .filter(
              found ->
                  item.hasKey()
                      ? found.getKey().equals(item.getKey())
                      : found.getId() == item.getId())
          .limit(1)
          .toList();
    };
  }
}
