package io.quadrat.server.rpc;

import static io.quadrat.server.rpc.Access.Kind.READ;

import io.quadrat.grid.core.Release;
import io.quadrat.grid.node.Peers;
import io.quadrat.grid.protocol.NodeProtocol.Load;
import io.quadrat.v1.GetStatusRequest;
import io.quadrat.v1.GetStatusResponse;
import io.quadrat.v1.NodeService;
import java.util.concurrent.CompletionStage;

/** Tells of the nodes of the cluster, for one call. */
public record NodeServiceImpl(CallContext context) implements NodeService {

  @Override
  @Access(READ)
  public CompletionStage<GetStatusResponse> getStatus(GetStatusRequest request) {
    return context
        .grid()
        .nodes()
        .thenApply(
            nodes -> {
              GetStatusResponse.Builder status =
                  GetStatusResponse.newBuilder()
                      .setSelf(context.grid().host().address())
                      .setVersion(Release.VERSION);
              for (Peers.NodeInfo node : nodes) {
                Load load = node.load();
                status
                    .addNodesBuilder()
                    .setAddress(node.address())
                    .setClientAddress(load.clientAddress())
                    .setDatabaseDown(load.databaseDown())
                    .setState(node.state())
                    .setVersion(node.release())
                    .setProtocolVersion(node.protocol())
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
