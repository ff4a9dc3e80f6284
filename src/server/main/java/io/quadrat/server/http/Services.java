package io.quadrat.server.http;

import static java.util.Objects.requireNonNull;

import akka.NotUsed;
import akka.grpc.ServiceDescription;
import akka.stream.javadsl.Source;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.Internal;
import com.google.protobuf.Message;
import grpc.reflection.v1alpha.reflection.ServerReflection$;
import io.quadrat.server.convert.Encoded;
import io.quadrat.server.rpc.CallContext;
import io.quadrat.server.rpc.ClusteringServiceImpl;
import io.quadrat.server.rpc.ColliderServiceImpl;
import io.quadrat.server.rpc.HealthImpl;
import io.quadrat.server.rpc.Hierarchies;
import io.quadrat.server.rpc.NodeServiceImpl;
import io.quadrat.server.rpc.ServerReflectionImpl;
import io.quadrat.server.rpc.WorldServiceImpl;
import io.quadrat.v1.ClearWorldRequest;
import io.quadrat.v1.ClusteringService;
import io.quadrat.v1.ColliderService;
import io.quadrat.v1.CreateWorldRequest;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.DeleteWorldRequest;
import io.quadrat.v1.DescribeTreeRequest;
import io.quadrat.v1.GetContactsRequest;
import io.quadrat.v1.GetHeatMapRequest;
import io.quadrat.v1.GetLevelsRequest;
import io.quadrat.v1.GetMapClusterRequest;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.GetRequest;
import io.quadrat.v1.GetStatusRequest;
import io.quadrat.v1.GetTileRequest;
import io.quadrat.v1.GetWorldRequest;
import io.quadrat.v1.ListWorldsRequest;
import io.quadrat.v1.NodeService;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.RebalanceWorldRequest;
import io.quadrat.v1.ScanRequest;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.WatchManyRequest;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WorldService;
import io.quadrat.v1.WriteRequest;
import io.quadrat.v1.health.Health;
import io.quadrat.v1.health.HealthCheckRequest;
import io.quadrat.v1.reflection.ServerReflection;
import io.quadrat.v1.reflection.ServerReflectionRequest;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The table of all RPCs, for gRPC and for JSON. */
final class Services {
  private final Map<String, Rpc> byPath = new HashMap<>();
  private final Set<String> names = new HashSet<>();
  private final ServerReflectionImpl reflection = new ServerReflectionImpl();

  Services(BooleanSupplier ready, Hierarchies hierarchies) {
    new Service<>(ColliderService.description, ColliderServiceImpl::new, false)
        .encoded("Query", QueryRequest.class, ColliderServiceImpl::query)
        .twoWay("Step", StepRequest.class, ColliderServiceImpl::step)
        .unary("Write", WriteRequest.class, ColliderServiceImpl::write)
        .unary("Get", GetRequest.class, ColliderServiceImpl::get)
        .unary("GetContacts", GetContactsRequest.class, ColliderServiceImpl::getContacts)
        .encodedStream("Scan", ScanRequest.class, ColliderServiceImpl::scan)
        .twoWay("Watch", WatchRequest.class, ColliderServiceImpl::watch)
        .twoWay("WatchMany", WatchManyRequest.class, ColliderServiceImpl::watchMany)
        .end();
    new Service<>(WorldService.description, WorldServiceImpl::new, false)
        .unary("CreateWorld", CreateWorldRequest.class, WorldServiceImpl::createWorld)
        .unary("GetWorld", GetWorldRequest.class, WorldServiceImpl::getWorld)
        .unary("ListWorlds", ListWorldsRequest.class, WorldServiceImpl::listWorlds)
        .unary("UpdateWorld", UpdateWorldRequest.class, WorldServiceImpl::updateWorld)
        .unary("ClearWorld", ClearWorldRequest.class, WorldServiceImpl::clearWorld)
        .unary("DeleteWorld", DeleteWorldRequest.class, WorldServiceImpl::deleteWorld)
        .unary("RebalanceWorld", RebalanceWorldRequest.class, WorldServiceImpl::rebalanceWorld)
        .unary("DescribeTree", DescribeTreeRequest.class, WorldServiceImpl::describeTree)
        .end();
    new Service<>(
            ClusteringService.description,
            caller -> new ClusteringServiceImpl(caller, hierarchies),
            false)
        .stream("Dbscan", DbscanRequest.class, ClusteringServiceImpl::dbscan)
            .unary(
                "GetMapClusters",
                GetMapClustersRequest.class,
                ClusteringServiceImpl::getMapClusters)
            .unary(
                "GetMapCluster", GetMapClusterRequest.class, ClusteringServiceImpl::getMapCluster)
            .unary("GetTile", GetTileRequest.class, ClusteringServiceImpl::getTile)
            .unary("GetHeatMap", GetHeatMapRequest.class, ClusteringServiceImpl::getHeatMap)
            .stream("GetLevels", GetLevelsRequest.class, ClusteringServiceImpl::getLevels)
            .end();
    new Service<>(NodeService.description, NodeServiceImpl::new, false)
        .unary("GetStatus", GetStatusRequest.class, NodeServiceImpl::getStatus)
        .end();
    new Service<>(Health.description, caller -> new HealthImpl(ready, names), true)
        .unary("Check", HealthCheckRequest.class, HealthImpl::check).stream(
                "Watch", HealthCheckRequest.class, HealthImpl::watch)
            .end();
    for (ServiceDescription version :
        List.of(ServerReflection.description, ServerReflection$.MODULE$)) {
      new Service<>(version, caller -> reflection, false)
          .twoWay("ServerReflectionInfo", ServerReflectionRequest.class, ServerReflectionImpl::info)
          .end();
    }
  }

  @Nullable Rpc find(String path) {
    return byPath.get(path);
  }

  /** Adds the methods of a service, which is made anew for each call. */
  private final class Service<S> {
    private final ServiceDescriptor descriptor;
    private final Function<CallContext, S> maker;
    private final boolean open;

    Service(ServiceDescription description, Function<CallContext, S> maker, boolean open) {
      descriptor = description.descriptor().getServices().get(0);
      this.maker = maker;
      this.open = open;
      reflection.add(descriptor);
      names.add(description.name());
    }

    <Q extends Message> Service<S> unary(
        String name, Class<Q> type, BiFunction<S, Q, CompletionStage<? extends Message>> code) {
      return encoded(
          name, type, (service, request) -> code.apply(service, request).thenApply(Encoded::of));
    }

    <Q extends Message> Service<S> encoded(
        String name, Class<Q> type, BiFunction<S, Q, CompletionStage<Encoded>> code) {
      return add(
          name,
          type,
          new Rpc.Unary((caller, request) -> code.apply(maker.apply(caller), type.cast(request))));
    }

    <Q extends Message, R extends Message> Service<S> stream(
        String name, Class<Q> type, BiFunction<S, Q, Source<R, NotUsed>> code) {
      return encodedStream(
          name, type, (service, request) -> code.apply(service, request).map(Encoded::of));
    }

    <Q extends Message> Service<S> encodedStream(
        String name, Class<Q> type, BiFunction<S, Q, Source<Encoded, NotUsed>> code) {
      return add(
          name,
          type,
          new Rpc.ServerStream(
              (caller, request) -> code.apply(maker.apply(caller), type.cast(request))));
    }

    <Q extends Message> Service<S> twoWay(
        String name,
        Class<Q> type,
        BiFunction<S, Source<Q, NotUsed>, Source<Encoded, NotUsed>> code) {
      return add(
          name,
          type,
          new Rpc.TwoWay(
              (caller, requests) -> code.apply(maker.apply(caller), requests.map(type::cast))));
    }

    /** Throws unless every method of the schema has been added. */
    void end() {
      for (MethodDescriptor method : descriptor.getMethods()) {
        requireNonNull(byPath.get(pathOf(method.getName())), method.getFullName());
      }
    }

    private Service<S> add(String name, Class<? extends Message> type, Rpc.Handler handler) {
      MethodDescriptor method = requireNonNull(descriptor.findMethodByName(name), name);
      byPath.put(pathOf(name), new Rpc(method, Internal.getDefaultInstance(type), handler, open));
      return this;
    }

    private String pathOf(String method) {
      return "/" + descriptor.getFullName() + "/" + method;
    }
  }
}
