package io.quadrat.server.http;

import static java.util.Objects.requireNonNull;

import akka.actor.ClassicActorSystemProvider;
import akka.actor.typed.ActorSystem;
import akka.grpc.ServiceDescription;
import akka.grpc.Trailers;
import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.RequestEntity;
import akka.stream.Materializer;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import grpc.reflection.v1alpha.reflection.ServerReflection$;
import io.quadrat.grid.actor.WorldDispatcher;
import io.quadrat.server.http.connection.Chunks;
import io.quadrat.server.rpc.Access;
import io.quadrat.server.rpc.CallContext;
import io.quadrat.server.rpc.ClusteringServiceImpl;
import io.quadrat.server.rpc.ColliderServiceImpl;
import io.quadrat.server.rpc.FeedServiceImpl;
import io.quadrat.server.rpc.HealthImpl;
import io.quadrat.server.rpc.Hierarchies;
import io.quadrat.server.rpc.NodeServiceImpl;
import io.quadrat.server.rpc.ServerReflectionImpl;
import io.quadrat.server.rpc.WorldServiceImpl;
import io.quadrat.v1.ClusteringService;
import io.quadrat.v1.ClusteringServiceHandlerFactory;
import io.quadrat.v1.ColliderService;
import io.quadrat.v1.ColliderServiceHandlerFactory;
import io.quadrat.v1.FeedService;
import io.quadrat.v1.FeedServiceHandlerFactory;
import io.quadrat.v1.NodeService;
import io.quadrat.v1.NodeServiceHandlerFactory;
import io.quadrat.v1.WorldService;
import io.quadrat.v1.WorldServiceHandlerFactory;
import io.quadrat.v1.health.Health;
import io.quadrat.v1.health.HealthHandlerFactory;
import io.quadrat.v1.reflection.ServerReflection;
import io.quadrat.v1.reflection.ServerReflectionHandlerFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The services, each behind the handler that Akka gRPC generates for it. Both are made for one
 * call, as metadata cannot carry the call's rights, deadline and memory.
 */
final class Endpoints {
  private final ActorSystem<?> system;
  private final Materializer usual;
  private final Materializer forLargeRequests;
  private final Map<String, Rpc> byPath = new HashMap<>();
  private final ServerReflectionImpl reflection = new ServerReflectionImpl();

  /** The form of each generated factory's {@code partial}. */
  private interface HandlerFactory<S> {
    akka.japi.function.Function<HttpRequest, CompletionStage<HttpResponse>> partial(
        S service,
        String name,
        Materializer materializer,
        akka.japi.Function<akka.actor.ActorSystem, akka.japi.Function<Throwable, Trailers>>
            failures,
        ClassicActorSystemProvider system);
  }

  Endpoints(ActorSystem<?> system, BooleanSupplier ready, Hierarchies hierarchies) {
    this.system = system;
    usual = Materializer.matFromSystem(system);
    forLargeRequests = offConnections(system);
    HealthImpl health = new HealthImpl(ready, reflection.services());
    add(
        ColliderService.description,
        ColliderServiceImpl.class,
        ColliderServiceImpl::new,
        ColliderServiceHandlerFactory::partial);
    add(
        WorldService.description,
        WorldServiceImpl.class,
        WorldServiceImpl::new,
        WorldServiceHandlerFactory::partial);
    add(
        ClusteringService.description,
        ClusteringServiceImpl.class,
        context -> new ClusteringServiceImpl(context, hierarchies),
        ClusteringServiceHandlerFactory::partial);
    add(
        FeedService.description,
        FeedServiceImpl.class,
        FeedServiceImpl::new,
        FeedServiceHandlerFactory::partial);
    add(
        NodeService.description,
        NodeServiceImpl.class,
        NodeServiceImpl::new,
        NodeServiceHandlerFactory::partial);
    add(Health.description, HealthImpl.class, context -> health, HealthHandlerFactory::partial);
    for (var version : List.of(ServerReflection.description, ServerReflection$.MODULE$)) {
      add(
          version,
          ServerReflectionImpl.class,
          context -> reflection,
          ServerReflectionHandlerFactory::partial);
    }
    HotCalls hot = new HotCalls(system);
    replace("Write", hot::write);
    replace("Query", hot::query);
    replace("Step", hot::step);
    replace("StepMany", hot::stepMany);
  }

  @Nullable Rpc find(String path) {
    return byPath.get(path);
  }

  Rpc get(String service, String method) {
    return requireNonNull(find(path(service, method)));
  }

  private <S> void add(
      ServiceDescription description,
      Class<S> type,
      Function<CallContext, S> service,
      HandlerFactory<S> factory) {
    ServiceDescriptor descriptor = description.descriptor().getServices().get(0);
    reflection.add(descriptor);
    for (MethodDescriptor method : descriptor.getMethods()) {
      String path = path(description.name(), method.getName());
      // With no headers, Akka gRPC does not gzip replies, which would cost more than the query.
      HttpRequest bare = HttpRequest.POST(path);
      Rpc.Server server =
          (admission, frames) -> {
            CallContext context = admission.context();
            Materializer streams = context.isLarge() ? forLargeRequests : usual;
            return factory
                .partial(
                    service.apply(context),
                    description.name(),
                    streams,
                    admission::trailers,
                    system)
                .apply(
                    bare.withEntity(
                        method.isClientStreaming() ? handedOver(frames, admission) : frames))
                // A stream is parsed and encoded where it runs, by default on its connection.
                .thenApply(
                    reply ->
                        method.isServerStreaming()
                            ? Chunks.madeOn(WorldDispatcher.ID, reply)
                            : reply);
          };
      byPath.put(path, new Rpc(method, Access.Kind.of(type, method.getName()), server));
    }
  }

  private void replace(String method, Rpc.Server hot) {
    Rpc generated = get(ColliderService.name, method);
    byPath.put(
        path(ColliderService.name, method), new Rpc(generated.method(), generated.kind(), hot));
  }

  private static RequestEntity handedOver(RequestEntity frames, Admission admission) {
    return HttpEntities.createChunked(
        frames.getContentType(),
        frames.getDataBytes().map(frame -> admission.handOver(frame, frame.size())));
  }

  private static String path(String service, String method) {
    return "/" + service + "/" + method;
  }

  /** A generated handler parses in a stream, by default on the threads of all connections. */
  @SuppressWarnings("deprecation") // Its successor cannot be given a dispatcher.
  private static Materializer offConnections(ActorSystem<?> system) {
    var settings = akka.stream.ActorMaterializerSettings.create(system.classicSystem());
    return akka.stream.ActorMaterializer.create(
        settings.withDispatcher(WorldDispatcher.ID), system.classicSystem());
  }
}
