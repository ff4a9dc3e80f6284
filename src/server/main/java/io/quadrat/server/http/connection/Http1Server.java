package io.quadrat.server.http.connection;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.NotUsed;
import akka.actor.ActorSystem;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.Http;
import akka.http.scaladsl.settings.ServerSettings;
import akka.stream.TLSProtocol.SslTlsInbound;
import akka.stream.TLSProtocol.SslTlsOutbound;
import akka.stream.javadsl.BidiFlow;
import akka.stream.javadsl.Flow;
import akka.util.ByteString;
import io.grpc.Status;
import io.quadrat.grid.core.Futures;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import scala.Option;

/**
 * Serves HTTP/1 connections. It ignores an offer to upgrade to HTTP/2, as Akka's upgrade loses the
 * request's body, and RFC 9113 has dropped it.
 */
public final class Http1Server {
  private static final Set<String> PROBES = Set.of("/healthz", "/readyz");
  private static final Handler.Fault NEEDS_TLS =
      new Handler.Fault(
          403, Status.PERMISSION_DENIED, "without TLS this node serves only /healthz and /readyz");

  private final ActorSystem system;
  private final ServerSettings settings;
  private final Handler handler;

  public Http1Server(ActorSystem system, ServerSettings settings, Handler handler) {
    this.system = system;
    this.settings = settings;
    this.handler = handler;
  }

  /** With only probes, it serves a plain connection to a port with TLS. */
  public Flow<ByteString, ByteString, NotUsed> serve(
      Connection connection, boolean secure, boolean onlyProbes) {
    BidiFlow<
            akka.http.scaladsl.model.HttpResponse,
            SslTlsOutbound,
            SslTlsInbound,
            akka.http.scaladsl.model.HttpRequest,
            NotUsed>
        http =
            Http.apply(system).serverLayer(settings, Option.empty(), system.log(), secure).asJava();
    Flow<ByteString, ByteString, NotUsed> served =
        Flow.<akka.http.scaladsl.model.HttpRequest>create()
            .mapAsync(
                settings.pipeliningLimit(), request -> answer(request, connection, onlyProbes))
            .join(http.atop(Tls.absent()));
    return Flow.<ByteString>create()
        .watchTermination(
            (none, ended) -> {
              Futures.always(Futures.direct(ended), connection::hangUp);
              return none;
            })
        .via(served);
  }

  private CompletableFuture<akka.http.scaladsl.model.HttpResponse> answer(
      HttpRequest request, Connection connection, boolean onlyProbes) {
    Http1Upload upload = Http1Upload.of(request.entity(), connection, system);
    Exchange exchange = new Exchange(connection, upload.body());
    // A response's body never runs if its connection closes first.
    Runnable end = exchange::end;
    connection.onClose(end);
    exchange.onEnd(() -> connection.forget(end));
    boolean served = !onlyProbes || PROBES.contains(request.getUri().getPathString());
    return (served
            ? handler.handle(request, exchange)
            : completedFuture(handler.refuse(request, NEEDS_TLS)))
        .thenCompose(response -> upload.finish().thenApply(done -> response))
        .thenApply(
            response -> lastIfRetired(ChargedBodies.overHttp1(response, exchange), connection));
  }

  private static akka.http.scaladsl.model.HttpResponse lastIfRetired(
      HttpResponse response, Connection connection) {
    return (akka.http.scaladsl.model.HttpResponse)
        (connection.isRetired()
            ? response.addHeader(akka.http.javadsl.model.headers.Connection.create("close"))
            : response);
  }
}
