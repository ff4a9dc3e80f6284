package io.quadrat.server.http.http2;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.NotUsed;
import akka.actor.ActorSystem;
import akka.http.impl.engine.http2.FrameEvent;
import akka.http.impl.engine.http2.FrameLogger;
import akka.http.impl.engine.http2.Http2;
import akka.http.impl.engine.http2.Http2Blueprint;
import akka.http.impl.engine.http2.Http2SubStream;
import akka.http.impl.engine.http2.ResponseRendering;
import akka.http.impl.engine.http2.hpack.HeaderCompression$;
import akka.http.javadsl.model.HttpMethods;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.Http;
import akka.http.scaladsl.settings.Http2ServerSettings;
import akka.http.scaladsl.settings.ServerSettings;
import akka.stream.javadsl.BidiFlow;
import akka.stream.javadsl.Flow;
import akka.util.ByteString;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.server.http.connection.Arrival;
import io.quadrat.server.http.connection.ChargedBodies;
import io.quadrat.server.http.connection.Connection;
import io.quadrat.server.http.connection.ConnectionLimits;
import io.quadrat.server.http.connection.Handler;
import java.util.concurrent.CompletableFuture;
import scala.collection.immutable.List$;
import scala.concurrent.duration.Duration;

/** Serves HTTP/2 connections: Akka's framing and stream states, with a {@link FrameStage}. */
public final class Http2Server {
  private final ActorSystem system;
  private final ServerSettings settings;
  private final ConnectionLimits limits;
  private final Handler handler;
  private final ResponseRendering rendering;
  private final BidiFlow<Http2SubStream, FrameEvent, FrameEvent, Http2SubStream, ?> streamStates;
  private final BidiFlow<FrameEvent, ByteString, ByteString, FrameEvent, NotUsed> framing;

  public Http2Server(
      ActorSystem system, ServerSettings settings, ConnectionLimits limits, Handler handler) {
    this.system = system;
    this.settings = settings;
    this.limits = limits;
    this.handler = handler;
    rendering =
        new ResponseRendering(settings, system.log(), Http.apply(system).dateHeaderRendering());
    Http2ServerSettings withoutPings =
        settings.http2Settings().withPingTimeout(Duration.Zero()).withPingInterval(Duration.Zero());
    streamStates =
        Http2Blueprint.serverDemux(withoutPings, List$.MODULE$.empty(), false)
            .atop(FrameLogger.logFramesIfEnabled(withoutPings.logFrames()))
            .asJava();
    framing =
        BidiFlow.fromFlows(HeaderCompression$.MODULE$, Flow.<FrameEvent>create())
            .atop(Http2Blueprint.framing(system.log()).asJava());
  }

  public Flow<ByteString, ByteString, NotUsed> serve(Connection connection) {
    WriteQueue writes = new WriteQueue();
    return Flow.<Http2SubStream>create()
        .mapAsyncUnordered(
            settings.http2Settings().maxConcurrentStreams(),
            stream -> answer(stream, connection, writes))
        .join(
            streamStates
                .atop(BidiFlow.fromGraph(new FrameStage(connection, settings, limits)))
                .atop(framing));
  }

  /** Runs in the order of arrival, on the connection's own actor, which handlers must not hold. */
  private CompletableFuture<Http2SubStream> answer(
      Http2SubStream stream, Connection connection, WriteQueue writes) {
    Exchanges.Exchange exchange = Exchanges.Exchange.of(stream);
    RequestHead head = exchange.head();
    HttpRequest bare = head.toRequest(exchange.body(), exchange.hasBody());
    HttpRequest request = Arrival.inOrder(bare, connection, writes, exchange).attachTo(bare);
    Handler.Fault fault = head.fault();
    return completedFuture(request)
        .thenComposeAsync(
            same ->
                fault == null
                    ? handler.handle(request)
                    : completedFuture(handler.refuse(request, fault)),
            system.dispatcher())
        .thenApply(
            response ->
                render(
                    request,
                    ChargedBodies.overHttp2(response, exchange.delivery()),
                    stream.streamId()));
  }

  private Http2SubStream render(HttpRequest request, HttpResponse response, int stream) {
    HttpResponse sent =
        request.method().equals(HttpMethods.HEAD)
            ? response.withEntity(response.entity().getContentType(), new byte[0])
            : response;
    return rendering.apply(
        (akka.http.scaladsl.model.HttpResponse) sent.addAttribute(Http2.streamId(), stream));
  }
}
