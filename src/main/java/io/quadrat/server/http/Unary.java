package io.quadrat.server.http;

import akka.grpc.internal.GrpcEntityHelpers;
import akka.grpc.internal.GrpcProtocolNative;
import akka.http.javadsl.model.AttributeKeys;
import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.model.HttpEntity;
import akka.http.scaladsl.model.Trailer;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import com.google.protobuf.Message;
import io.grpc.Status;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The replies to unary gRPC calls. Akka gRPC's own handlers start a stream for each request, copy
 * each message twice more, and do not tell when the caller has left.
 */
final class Unary {
  private static final Trailer OK = Trailer.apply(GrpcEntityHelpers.trailer(Status.OK).trailers());

  private Unary() {}

  static CompletableFuture<HttpResponse> whole(CompletableFuture<Message> reply, Gate.Visit visit) {
    return reply.thenApply(
        message -> {
          ByteString frame = Frames.of(message);
          visit.end(Status.Code.OK);
          return HttpResponse.create()
              .withEntity(GrpcProtocolNative.contentType(), frame)
              .addAttribute(AttributeKeys.trailer, OK);
        });
  }

  /** Begins the response at once, as only its body is cancelled when the caller leaves. */
  static HttpResponse cancellable(CompletableFuture<Message> reply, Gate.Visit visit) {
    CompletableFuture<List<HttpEntity.ChunkStreamPart>> parts =
        reply
            .thenApply(Frames::of)
            .handle(
                (frame, failure) -> {
                  if (failure != null) {
                    return List.of(last(visit.fail(failure)));
                  }
                  visit.end(Status.Code.OK);
                  return List.of(new HttpEntity.Chunk(frame, ""), last(Status.OK));
                });
    return HttpResponse.create()
        .withEntity(
            new HttpEntity.Chunked(
                GrpcProtocolNative.contentType(),
                visit
                    .endingWith(
                        Source.completionStage(parts).mapConcat(all -> all), Status.Code.CANCELLED)
                    .asScala()));
  }

  private static HttpEntity.ChunkStreamPart last(Status status) {
    return new HttpEntity.LastChunk("", GrpcEntityHelpers.trailer(status).trailers());
  }
}
