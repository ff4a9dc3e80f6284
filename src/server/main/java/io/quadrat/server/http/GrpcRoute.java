package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.NotUsed;
import akka.actor.typed.ActorSystem;
import akka.grpc.GrpcProtocol;
import akka.grpc.Trailers;
import akka.grpc.javadsl.GrpcExceptionHandler;
import akka.grpc.javadsl.GrpcMarshalling;
import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.RequestEntity;
import akka.http.javadsl.model.headers.RawHeader;
import akka.http.scaladsl.model.HttpEntity;
import akka.http.scaladsl.model.HttpEntity.ChunkStreamPart;
import akka.japi.pf.PFBuilder;
import akka.stream.Graph;
import akka.stream.SourceShape;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import io.grpc.Status;
import io.quadrat.grid.core.Futures;
import io.quadrat.server.http.connection.Chunks;
import io.quadrat.server.http.connection.Exchange;
import io.quadrat.server.rpc.Access;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Wraps the handlers of Akka gRPC, which speak gRPC and gRPC-Web, with what they lack.
 *
 * <ul>
 *   <li>Tokens, deadlines and accounts, which it knows nothing of: {@link Admission}.
 *   <li>A limit on a message's size, before and after gzip: {@link MessageReader}.
 *   <li>An end to a call whose client has left, as it does not tell a service so.
 *   <li>An end to a stream, with a status, when the node stops or the client reads too slowly.
 *   <li>A heartbeat for a watch from a browser, which sees no pings.
 * </ul>
 *
 * <p>It also lacks Trailers-Only, which only the connection can add.
 */
record GrpcRoute(ActorSystem<?> system, Gate gate) {
  static final ContentType NATIVE = ContentTypes.parse("application/grpc+proto");

  private static final HttpRequest BARE = HttpRequest.POST("/");
  private static final Duration HEARTBEAT = Duration.ofSeconds(5);
  private static final ChunkStreamPart EMPTY_MESSAGE =
      new HttpEntity.Chunk(MessageReader.frame(ByteString.emptyByteString()), "");

  static boolean isNative(HttpRequest request) {
    return hasType(request, "grpc");
  }

  static boolean isWeb(HttpRequest request) {
    return hasType(request, "grpc-web");
  }

  CompletableFuture<HttpResponse> handle(
      HttpRequest request, @Nullable Rpc rpc, Exchange exchange) {
    ContentType type = request.entity().getContentType();
    Admission admission =
        new Admission(gate, rpc == null ? "other" : rpc.method().getName(), exchange);
    String encoding = Gate.header(request, "grpc-encoding");
    if (rpc == null) {
      return completedFuture(unimplemented(type, "there is no such method", admission));
    }
    if (!List.of("", "identity", "gzip").contains(encoding)) {
      return completedFuture(
          unimplemented(type, "the only compression is gzip", admission)
              .addHeader(RawHeader.create("grpc-accept-encoding", "identity,gzip")));
    }
    return Futures.attempt(() -> serve(request, rpc, admission, encoding.equals("gzip")))
        .handle(
            (response, failure) -> {
              if (failure != null) {
                return refusal(type, admission.fail(failure));
              }
              if (!Chunks.isStreamed(response)) {
                admission.end(Status.OK);
              }
              return response;
            });
  }

  private CompletableFuture<HttpResponse> serve(
      HttpRequest request, Rpc rpc, Admission admission, boolean gzip) {
    ContentType type = request.entity().getContentType();
    admission.admit(request, rpc.kind(), rpc.givesStream());
    MessageReader messages =
        new MessageReader(
            admission.exchange().body(),
            admission.context().limits().requestBytes(),
            gzip,
            rpc.isPlainRead() ? admission::reserveUnparsed : admission::reserve);
    if (rpc.takesStream() && isNative(request)) {
      return call(rpc, admission, HttpEntities.createChunked(type, messages.each()), false);
    }
    return messages
        .only(first -> admission.announce(rpc.worldOf(first)), gate.uploadPatience(), system)
        .thenCompose(frame -> admission.awaitTurn(rpc, frame))
        .thenCompose(frame -> call(rpc, admission, type, frame));
  }

  /**
   * Calls a method with one request, which is all that a browser can send on a two-way stream. If
   * the response is whole, the caller ends the admission.
   */
  CompletableFuture<HttpResponse> call(
      Rpc rpc, Admission admission, ContentType type, ByteString frame) {
    admission.context().noteRequest(frame.size());

    return call(rpc, admission, HttpEntities.create(type, frame), rpc.kind() == Access.Kind.WATCH);
  }

  private CompletableFuture<HttpResponse> call(
      Rpc rpc, Admission admission, RequestEntity frames, boolean beating) {
    CompletionStage<HttpResponse> served;
    try {
      served = rpc.server().serve(admission, frames);
    } catch (Exception e) {
      return failedFuture(e);
    }
    return served
        .toCompletableFuture()
        .thenApply(
            response ->
                rpc.givesStream() && !admission.hasEnded()
                    ? bounded(response, admission, beating)
                    : response);
  }

  private HttpResponse bounded(HttpResponse response, Admission admission, boolean beating) {
    admission.exchange().onEnd(() -> admission.end(Status.OK));
    Source<ChunkStreamPart, Object> chunks =
        admission.whileOpen(Chunks.of(response), GrpcRoute::messageSize);
    if (beating) {
      chunks =
          admission
              .exchange()
              .connection()
              .untilHangUp(chunks.flatMapPrefix(1, GrpcRoute::beatingAfter));
    }
    ContentType type = response.entity().getContentType();
    return Chunks.replace(
        response,
        chunks.recoverWithRetries(
            1,
            new PFBuilder<Throwable, Graph<SourceShape<ChunkStreamPart>, NotUsed>>()
                .matchAny(
                    failure ->
                        Chunks.of(refusal(type, admission.fail(failure)))
                            .mapMaterializedValue(body -> NotUsed.getInstance()))
                .build()));
  }

  /** A response with only a status. */
  HttpResponse refusal(ContentType type, Status status) {
    return GrpcExceptionHandler.standard(
        status.asRuntimeException(),
        classic -> failure -> new Trailers(status),
        writerFor(type),
        system);
  }

  /** Writes gRPC or gRPC-Web, as the type says. */
  static GrpcProtocol.GrpcProtocolWriter writerFor(ContentType type) {
    return GrpcMarshalling.negotiated(
            BARE.withEntity(type, ByteString.emptyByteString()),
            (reader, writer) -> completedFuture(writer))
        .orElseThrow()
        .toCompletableFuture()
        .join();
  }

  private HttpResponse unimplemented(ContentType type, String problem, Admission admission) {
    return refusal(
        type, admission.fail(Status.UNIMPLEMENTED.withDescription(problem).asRuntimeException()));
  }

  /** Zero for trailers. In gRPC-Web they are a frame whose first bit is set. */
  private static int messageSize(ChunkStreamPart chunk) {
    return chunk.isLastChunk() || chunk.data().head() < 0 ? 0 : chunk.data().size();
  }

  /** No empty update comes before the first, where it would say that nothing is inside. */
  private static Flow<ChunkStreamPart, ChunkStreamPart, NotUsed> beatingAfter(
      Iterable<ChunkStreamPart> first) {
    return Flow.<ChunkStreamPart>create()
        .prependLazy(Source.from(first))
        .keepAlive(HEARTBEAT, () -> EMPTY_MESSAGE);
  }

  private static boolean hasType(HttpRequest request, String name) {
    String type = request.entity().getContentType().mediaType().subType();
    return type.equals(name) || type.equals(name + "+proto");
  }
}
