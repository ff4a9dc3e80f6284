package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.actor.typed.ActorSystem;
import akka.http.javadsl.model.HttpProtocol;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import akka.http.scaladsl.model.HttpProtocols;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.http.connection.Arrival;
import io.quadrat.server.http.connection.Handler;
import io.quadrat.server.http.connection.Handler.Fault;
import io.quadrat.server.rpc.Hierarchies;
import io.quadrat.server.security.Grant;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.regex.Matcher;

/** Sends each request on a node's port to the route that serves it. */
public final class Router implements Handler {
  private static final HttpProtocol HTTP_2 = HttpProtocols.HTTP$div2$u002E0();

  private final ActorSystem<?> system;
  private final Gate gate;
  private final Origins origins;
  private final Supplier<String> metrics;
  private final Services services;
  private final GrpcRoute grpc;
  private final JsonRoute json;
  private final MapRoute maps;
  private final Pages pages;

  public Router(
      ActorSystem<?> system,
      Gate gate,
      Origins origins,
      Supplier<String> metrics,
      Hierarchies hierarchies,
      Pages pages) {
    this.pages = pages;
    maps = new MapRoute(gate, hierarchies);
    this.system = system;
    this.gate = gate;
    this.origins = origins;
    this.metrics = metrics;
    services = new Services(gate::isReady, hierarchies);
    grpc = new GrpcRoute(system, gate, services);
    json = new JsonRoute(system, gate);
  }

  @Override
  public CompletableFuture<HttpResponse> handle(HttpRequest request) {
    return Futures.attempt(() -> dispatch(request))
        .handle(
            (response, failure) -> {
              // A write that has been refused early must not hold up those behind it.
              Arrival.of(request).abandon();
              return failure == null
                  ? response
                  : error(
                      request,
                      500,
                      Status.INTERNAL.withDescription(Refusal.of(failure).getMessage()));
            });
  }

  @Override
  public HttpResponse refuse(HttpRequest request, Fault fault) {
    request.discardEntityBytes(system);
    return error(request, fault.httpStatus(), fault.status());
  }

  private HttpResponse error(HttpRequest request, int httpStatus, Status status) {
    return isGrpc(request)
        ? GrpcResponses.refusal(status, system)
        : JsonRoute.error(status).withStatus(httpStatus);
  }

  private static boolean isGrpc(HttpRequest request) {
    String type = request.entity().getContentType().mediaType().subType();
    return type.equals("grpc") || type.equals("grpc+proto");
  }

  private CompletableFuture<HttpResponse> dispatch(HttpRequest request) {
    String path = request.getUri().getPathString();
    // A page needs a preflight to send this type to another origin. To pass as our own origin by
    // its DNS name, it would need HTTP/1, or our certificate for that name. So over HTTP/2 an
    // origin is one that a proxy has passed on.
    if (isGrpc(request)
        && (request.protocol().equals(HTTP_2) || request.getHeader("origin").isEmpty())) {
      return grpc.handle(request, path);
    }
    return origins
        .guard(request, () -> route(request, path), () -> request.discardEntityBytes(system))
        .thenApply(
            response -> response.addHeader(RawHeader.create("X-Content-Type-Options", "nosniff")));
  }

  private CompletableFuture<HttpResponse> route(HttpRequest request, String path) {
    if (GrpcWeb.isAskedBy(request)) {
      return grpc.handle(request, path).thenApply(GrpcWeb::of);
    }
    Rpc rpc = services.find(path);
    if (rpc != null) {
      return json.handle(request, rpc);
    }
    request.discardEntityBytes(system);
    Matcher map = MapRoute.PATH.matcher(path);
    if (map.matches()) {
      return maps.handle(request, map);
    }
    return switch (path) {
      case "/healthz" -> text(200, "alive\n");
      case "/readyz" -> gate.isReady() ? text(200, "ready\n") : text(503, "not ready\n");
      case "/metrics" -> metrics(request);
      default -> completedFuture(pages.get(path));
    };
  }

  private CompletableFuture<HttpResponse> metrics(HttpRequest request) {
    try {
      Grant grant = gate.authenticate(request);
      return text(200, metrics.get() + WorldMetrics.of(gate.worlds(), grant));
    } catch (StatusRuntimeException e) {
      return completedFuture(JsonRoute.error(e.getStatus()));
    }
  }

  private static CompletableFuture<HttpResponse> text(int status, String text) {
    return completedFuture(HttpResponse.create().withStatus(status).withEntity(text));
  }
}
