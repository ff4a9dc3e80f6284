package io.quadrat.server.http;

import akka.NotUsed;
import akka.actor.typed.ActorSystem;
import akka.grpc.GrpcProtocol;
import akka.grpc.ProtobufSerializer;
import akka.grpc.Trailers;
import akka.grpc.internal.GrpcEntityHelpers;
import akka.grpc.internal.GrpcProtocolNative;
import akka.grpc.javadsl.GrpcExceptionHandler;
import akka.grpc.javadsl.GrpcMarshalling;
import akka.http.javadsl.model.AttributeKeys;
import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.model.HttpEntity;
import akka.http.scaladsl.model.Trailer;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import io.grpc.Status;
import io.quadrat.server.convert.Encoded;
import java.util.List;
import java.util.concurrent.CompletionStage;

/**
 * Turns the outcome of a gRPC call into HTTP/2. Akka gRPC marshals the streams. Its unary handlers
 * would start a stream for each request, copy each message twice more, and not tell when the caller
 * has left.
 */
final class GrpcResponses {
  private static final Trailer OK = Trailer.apply(GrpcEntityHelpers.trailer(Status.OK).trailers());

  /** Gzip would cost more than the query. */
  private static final GrpcProtocol.GrpcProtocolWriter UNCOMPRESSED =
      GrpcProtocolNative.newWriter(akka.grpc.internal.Identity$.MODULE$);

  private static final ProtobufSerializer<Encoded> AS_IT_IS =
      new ProtobufSerializer<>() {
        @Override
        public ByteString serialize(Encoded message) {
          return ByteString.fromArrayUnsafe(message.bytes(), 0, message.size());
        }

        @Override
        public Encoded deserialize(ByteString bytes) {
          throw new IllegalStateException("a node reads no replies");
        }
      };

  private GrpcResponses() {}

  static HttpResponse whole(Encoded reply, Admission admission) {
    admission.end(Status.Code.OK);
    return HttpResponse.create()
        .withEntity(GrpcProtocolNative.contentType(), MessageReader.of(reply))
        .addAttribute(AttributeKeys.trailer, OK);
  }

  /**
   * Begins the response at once, as only its body is cancelled when the caller leaves. The
   * connection holds its headers back until there is a reply.
   */
  static HttpResponse cancellable(CompletionStage<Encoded> reply, Admission admission) {
    CompletionStage<List<HttpEntity.ChunkStreamPart>> parts =
        reply.handle(
            (message, failure) -> {
              if (failure != null) {
                return List.of(last(admission.fail(failure)));
              }
              admission.end(Status.Code.OK);
              return List.of(new HttpEntity.Chunk(MessageReader.of(message), ""), last(Status.OK));
            });
    return HttpResponse.create()
        .withEntity(
            new HttpEntity.Chunked(
                GrpcProtocolNative.contentType(),
                admission
                    .endingWith(
                        Source.completionStage(parts).mapConcat(all -> all), Status.Code.CANCELLED)
                    .asScala()));
  }

  static HttpResponse stream(
      Source<Encoded, NotUsed> replies, Admission admission, ActorSystem<?> system) {
    return watched(
        GrpcMarshalling.marshalStream(
            admission.whileOpen(replies),
            AS_IT_IS,
            UNCOMPRESSED,
            system,
            classic -> failure -> new Trailers(admission.fail(failure))),
        admission);
  }

  /** Ends the admission with the response's body. */
  private static HttpResponse watched(HttpResponse reply, Admission admission) {
    if (!(reply.entity() instanceof HttpEntity.Chunked chunked)) {
      admission.end(Status.Code.OK);
      return reply;
    }
    var chunks = admission.endingWith(chunked.chunks().asJava(), Status.Code.OK);
    return reply.withEntity(new HttpEntity.Chunked(chunked.contentType(), chunks.asScala()));
  }

  static HttpResponse refusal(Status status, ActorSystem<?> system) {
    return GrpcExceptionHandler.standard(
        status.asRuntimeException(),
        classic -> failure -> new Trailers(status),
        UNCOMPRESSED,
        system);
  }

  private static HttpEntity.ChunkStreamPart last(Status status) {
    return new HttpEntity.LastChunk("", GrpcEntityHelpers.trailer(status).trailers());
  }
}
