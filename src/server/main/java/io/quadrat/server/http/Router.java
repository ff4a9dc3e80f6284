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
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.http.connection.Exchange;
import io.quadrat.server.http.connection.Handler;
import io.quadrat.server.http.connection.Handler.Fault;
import io.quadrat.server.rpc.Hierarchies;
import io.quadrat.server.security.Grant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** Sends each request on a node's port to the route that serves it. */
public final class Router implements Handler {
  private static final HttpProtocol HTTP_2 = HttpProtocols.HTTP$div2$u002E0();

  private final ActorSystem<?> system;
  private final Gate gate;
  private final Origins origins;
  private final Supplier<String> metrics;
  private final Endpoints endpoints;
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
    this.system = system;
    this.gate = gate;
    this.origins = origins;
    this.metrics = metrics;
    this.pages = pages;
    endpoints = new Endpoints(system, gate::isReady, hierarchies);
    grpc = new GrpcRoute(system, gate);
    json = new JsonRoute(system, gate, grpc);
    maps = new MapRoute(gate, endpoints, hierarchies);
  }

  @Override
  public CompletableFuture<HttpResponse> handle(HttpRequest request, Exchange exchange) {
    String path = request.getUri().getPathString();
    Rpc rpc = endpoints.find(path);
    if (rpc != null && rpc.kind().isOrdered()) {
      exchange.takeTicket();
    }
    return completedFuture(request)
        .thenComposeAsync(same -> dispatch(request, path, rpc, exchange), system.executionContext())
        .handle(
            (response, failure) -> {
              // A write that has been refused early must not hold up those behind it.
              Optional.ofNullable(exchange.ticket()).ifPresent(WriteQueue.Ticket::abandon);
              return failure == null
                  ? response
                  : refuse(
                      request,
                      new Fault(
                          500, Status.INTERNAL.withDescription(Refusal.of(failure).getMessage())));
            });
  }

  @Override
  public HttpResponse refuse(HttpRequest request, Fault fault) {
    return GrpcRoute.isNative(request)
        ? grpc.refusal(GrpcRoute.NATIVE, fault.status())
        : JsonRoute.error(fault.status()).withStatus(fault.httpStatus());
  }

  private CompletableFuture<HttpResponse> dispatch(
      HttpRequest request, String path, @Nullable Rpc rpc, Exchange exchange) {
    // A page needs a preflight to send this type to another origin. To pass as our own origin by
    // its DNS name, it would need HTTP/1, or our certificate for that name. So over HTTP/2 an
    // origin is one that a proxy has passed on.
    if (GrpcRoute.isNative(request)
        && (request.protocol().equals(HTTP_2) || request.getHeader("origin").isEmpty())) {
      return grpc.handle(request, rpc, exchange);
    }
    return origins
        .guard(request, () -> route(request, path, rpc, exchange))
        .thenApply(
            response -> response.addHeader(RawHeader.create("X-Content-Type-Options", "nosniff")));
  }

  private CompletableFuture<HttpResponse> route(
      HttpRequest request, String path, @Nullable Rpc rpc, Exchange exchange) {
    if (GrpcRoute.isWeb(request)) {
      return grpc.handle(request, rpc, exchange);
    }
    if (rpc != null) {
      return json.handle(request, rpc, exchange);
    }
    Matcher map = MapRoute.PATH.matcher(path);
    if (map.matches()) {
      return maps.handle(request, map, exchange);
    }
    return plain(request, path).thenApply(response -> held(response, exchange));
  }

  /** These need no token, and their client may never read them. */
  private static HttpResponse held(HttpResponse response, Exchange exchange) {
    try {
      exchange.hold(response.entity().getContentLengthOption().orElse(0));
      return response;
    } catch (Refusal tooMuch) {
      return JsonRoute.error(Status.RESOURCE_EXHAUSTED.withDescription(tooMuch.getMessage()));
    }
  }

  private CompletableFuture<HttpResponse> plain(HttpRequest request, String path) {
    return switch (path) {
      case "/healthz" -> text(200, "alive\n");
      case "/readyz" -> gate.isReady() ? text(200, "ready\n") : text(503, "not ready\n");
      case "/metrics" -> metrics(request);
      default -> completedFuture(pages.get(path));
    };
  }

  private CompletableFuture<HttpResponse> metrics(HttpRequest request) {
    try {
      Grant grant = gate.authenticate(request).grant();
      return text(
          200,
          metrics.get()
              + WorldMetrics.of(gate.worlds(), grant)
              + WorldMetrics.ofReaders(gate.grid.feeds().lags(), grant));
    } catch (StatusRuntimeException e) {
      return completedFuture(JsonRoute.error(e.getStatus()));
    }
  }

  private static CompletableFuture<HttpResponse> text(int status, String text) {
    return completedFuture(HttpResponse.create().withStatus(status).withEntity(text));
  }
}
