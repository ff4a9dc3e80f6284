package io.quadrat.server.http;

import akka.actor.typed.ActorSystem;
import akka.grpc.ServiceDescription;
import akka.grpc.Trailers;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Empty;
import com.google.protobuf.Internal;
import com.google.protobuf.Message;
import io.quadrat.server.rpc.Caller;
import io.quadrat.server.rpc.ClusteringRpc;
import io.quadrat.server.rpc.ColliderRpc;
import io.quadrat.server.rpc.HealthRpc;
import io.quadrat.server.rpc.Hierarchies;
import io.quadrat.server.rpc.NodeRpc;
import io.quadrat.server.rpc.WorldRpc;
import io.quadrat.v1.ClusteringService;
import io.quadrat.v1.ClusteringServiceHandlerFactory;
import io.quadrat.v1.ColliderService;
import io.quadrat.v1.ColliderServiceHandlerFactory;
import io.quadrat.v1.NodeService;
import io.quadrat.v1.NodeServiceHandlerFactory;
import io.quadrat.v1.WorldService;
import io.quadrat.v1.WorldServiceHandlerFactory;
import io.quadrat.v1.health.Health;
import io.quadrat.v1.health.HealthHandlerFactory;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The table of all RPCs, for gRPC and for JSON. */
final class Services {
  private final Map<String, Rpc<?>> byPath = new HashMap<>();
  private final Set<String> names = new HashSet<>();
  private final List<ServiceDescription> descriptions = new ArrayList<>();

  /** The shape of Akka gRPC's generated factories. */
  interface Binder<S> {
    akka.japi.function.Function<HttpRequest, CompletionStage<HttpResponse>> bind(
        S service,
        akka.japi.Function<akka.actor.ActorSystem, akka.japi.Function<Throwable, Trailers>> errors,
        ActorSystem<?> system);
  }

  /** One method, and how to make its service for a call. An open one needs no token. */
  record Rpc<S>(
      MethodDescriptor method,
      Method code,
      Message requestType,
      Function<Caller, S> service,
      Binder<S> binder,
      boolean open) {
    boolean isStream() {
      return method.isServerStreaming();
    }

    /** Whether it may run for minutes. */
    boolean isJob() {
      return method.getService().getFullName().equals(ClusteringService.name);
    }

    /** Gives a stage or a source of messages. Not for a two-way stream. */
    Object invoke(Caller caller, Message request) {
      try {
        return code.invoke(service.apply(caller), request);
      } catch (InvocationTargetException e) {
        throw new CompletionException(e.getCause());
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  Services(BooleanSupplier ready, Hierarchies hierarchies) {
    add(
        ClusteringService.class,
        ClusteringService.description,
        caller -> new ClusteringRpc(caller, hierarchies),
        ClusteringServiceHandlerFactory::create,
        false);
    add(
        WorldService.class,
        WorldService.description,
        WorldRpc::new,
        WorldServiceHandlerFactory::create,
        false);
    add(
        ColliderService.class,
        ColliderService.description,
        ColliderRpc::new,
        ColliderServiceHandlerFactory::create,
        false);
    add(
        NodeService.class,
        NodeService.description,
        NodeRpc::new,
        NodeServiceHandlerFactory::create,
        false);
    add(
        Health.class,
        Health.description,
        caller -> new HealthRpc(ready, names),
        HealthHandlerFactory::create,
        true);
  }

  @Nullable Rpc<?> find(String path) {
    return byPath.get(path);
  }

  List<ServiceDescription> descriptions() {
    return descriptions;
  }

  private <S> void add(
      Class<S> type,
      ServiceDescription description,
      Function<Caller, S> service,
      Binder<S> binder,
      boolean open) {
    descriptions.add(description);
    names.add(description.name());
    for (MethodDescriptor method : description.descriptor().getServices().get(0).getMethods()) {
      Method code =
          Stream.of(type.getMethods())
              .filter(each -> each.getName().equalsIgnoreCase(method.getName()))
              .findFirst()
              .orElseThrow();
      Message request =
          method.isClientStreaming()
              ? Empty.getDefaultInstance()
              : Internal.getDefaultInstance(code.getParameterTypes()[0].asSubclass(Message.class));
      byPath.put(
          "/" + description.name() + "/" + method.getName(),
          new Rpc<>(method, code, request, service, binder, open));
    }
  }
}
