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
import io.quadrat.server.http.connection.ChargedBodies;
import io.quadrat.server.http.connection.Connection;
import io.quadrat.server.http.connection.ConnectionLimits;
import io.quadrat.server.http.connection.Handler;
import java.util.concurrent.CompletableFuture;
import scala.collection.immutable.List$;
import scala.concurrent.duration.Duration;

/** Serves HTTP/2 connections: Akka's framing and stream states, with a {@link FrameStage}. */
public final class Http2Server {

  private final ServerSettings settings;
  private final ConnectionLimits limits;
  private final Handler handler;
  private final ResponseRendering rendering;
  private final BidiFlow<Http2SubStream, FrameEvent, FrameEvent, Http2SubStream, ?> streamStates;
  private final BidiFlow<FrameEvent, ByteString, ByteString, FrameEvent, NotUsed> framing;

  public Http2Server(
      ActorSystem system, ServerSettings settings, ConnectionLimits limits, Handler handler) {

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
    DataLengths lengths = new DataLengths();
    return Flow.<Http2SubStream>create()
        .mapAsyncUnordered(settings.http2Settings().maxConcurrentStreams(), this::answer)
        .join(
            streamStates
                .atop(BidiFlow.fromGraph(new FrameStage(connection, settings, limits, lengths)))
                .atop(framing)
                .atop(
                    BidiFlow.<ByteString, ByteString, ByteString, ByteString>fromFunctions(
                        bytes -> bytes, lengths::note)));
  }

  private CompletableFuture<Http2SubStream> answer(Http2SubStream opened) {
    Streams.Stream stream = Streams.Stream.of(opened);
    HttpRequest request = stream.head.toRequest();
    Handler.Fault fault = stream.head.fault();
    return (fault == null
            ? handler.handle(request, stream.exchange)
            : completedFuture(handler.refuse(request, fault)))
        .thenApply(response -> ChargedBodies.overHttp2(response, stream.exchange))
        .thenApply(response -> render(request, response, opened.streamId()));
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
