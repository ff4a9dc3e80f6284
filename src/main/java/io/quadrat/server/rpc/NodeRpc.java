package io.quadrat.server.rpc;

import io.quadrat.grid.node.Steward;
import io.quadrat.v1.GetStatusRequest;
import io.quadrat.v1.GetStatusResponse;
import io.quadrat.v1.NodeService;
import java.util.Objects;
import java.util.concurrent.CompletionStage;

/** NodeService. */
public record NodeRpc(Caller caller) implements NodeService {
  /** The release, from the jar's manifest. */
  public static final String VERSION =
      Objects.requireNonNullElse(
          NodeRpc.class.getPackage().getImplementationVersion(), "unpackaged");

  @Override
  public CompletionStage<GetStatusResponse> getStatus(GetStatusRequest request) {
    return caller
        .grid()
        .nodes()
        .thenApply(
            nodes -> {
              GetStatusResponse.Builder status =
                  GetStatusResponse.newBuilder()
                      .setSelf(caller.grid().host().address())
                      .setVersion(VERSION);
              for (Steward.NodeInfo node : nodes) {
                Steward.Load load = node.load();
                status
                    .addNodesBuilder()
                    .setAddress(node.address())
                    .setState(node.state())
                    .setCellCount((int) load.cells())
                    .setRegistryCount((int) load.registries())
                    .setColliderCount(load.colliders())
                    .setHeapBytes(load.heapBytes())
                    .setCpuSeconds(load.cpuSeconds());
              }
              return status.build();
            });
  }
}
