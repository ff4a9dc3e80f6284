package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.actor.typed.ActorSystem;
import akka.grpc.Trailers;
import akka.grpc.internal.GrpcProtocolNative;
import akka.grpc.javadsl.GrpcExceptionHandler;
import akka.grpc.javadsl.ServerReflection;
import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.RequestEntity;
import akka.http.scaladsl.model.HttpEntity;
import akka.japi.function.Function;
import akka.util.ByteString;
import com.google.protobuf.Message;
import io.grpc.Status;
import io.quadrat.grid.core.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Passes gRPC calls through the gate: streams to Akka gRPC's handlers, and unary calls straight to
 * their services.
 */
final class GrpcRoute {
  private static final String REFLECTION =
      "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";

  /** The same messages under their final name. */
  private static final String REFLECTION_V1 = REFLECTION.replace("v1alpha", "v1");

  private final ActorSystem<?> system;
  private final Gate gate;
  private final Services services;
  private final Function<HttpRequest, CompletionStage<HttpResponse>> reflection;

  GrpcRoute(ActorSystem<?> system, Gate gate, Services services) {
    this.system = system;
    this.gate = gate;
    this.services = services;
    reflection = ServerReflection.create(services.descriptions(), system);
  }

  CompletableFuture<HttpResponse> handle(HttpRequest request, String path) {
    Services.Rpc<?> rpc = services.find(path);
    Gate.Visit visit = gate.visit(rpc == null ? "other" : rpc.method().getName());
    boolean stream = rpc == null || rpc.isStream();
    CompletableFuture<HttpResponse> response;
    try {
      String encoding = Gate.header(request, "grpc-encoding");
      if ((rpc == null && !path.equals(REFLECTION) && !path.equals(REFLECTION_V1))
          || !List.of("", "identity", "gzip").contains(encoding)) {
        throw Status.UNIMPLEMENTED
            .withDescription(
                rpc == null ? "there is no such method" : "the only compression is gzip")
            .asRuntimeException();
      }
      visit.admit(request, stream, rpc != null && rpc.open());
      Frames frames =
          new Frames(
              visit.caller().limits().requestBytes(), encoding.equals("gzip"), visit::reserve);
      if (rpc == null || rpc.method().isClientStreaming()) {
        response =
            stream(rpc, rpc == null ? REFLECTION : path, each(request, frames, visit), visit);
      } else {
        response =
            only(request, frames, visit)
                .thenCompose(
                    frame ->
                        stream
                            ? stream(
                                rpc,
                                path,
                                HttpEntities.create(GrpcProtocolNative.contentType(), frame),
                                visit)
                            : unary(rpc, frame, visit));
      }
    } catch (RuntimeException e) {
      request.discardEntityBytes(system);
      response = failedFuture(e);
    }
    return response.exceptionally(failure -> refusal(visit.fail(failure)));
  }

  private static CompletableFuture<HttpResponse> unary(
      Services.Rpc<?> rpc, ByteString frame, Gate.Visit visit) {
    CompletableFuture<Message> reply =
        ((CompletionStage<?>) rpc.invoke(visit.caller(), Frames.parse(frame, rpc.requestType())))
            .toCompletableFuture()
            .thenApply(Message.class::cast);
    return rpc.isJob()
        ? completedFuture(Unary.cancellable(reply, visit))
        : Unary.whole(reply, visit);
  }

  private <S> CompletableFuture<HttpResponse> stream(
      Services.@Nullable Rpc<S> rpc, String path, RequestEntity body, Gate.Visit visit) {
    try {
      // Without its headers Akka gRPC does not gzip the reply, which would cost more than the
      // query.
      return (rpc == null
              ? reflection
              : rpc.binder()
                  .bind(
                      rpc.service().apply(visit.caller()),
                      classic -> failure -> new Trailers(visit.fail(failure)),
                      system))
          .apply(HttpRequest.POST(path).withEntity(body))
          .thenApply(reply -> watched(reply, visit))
          .toCompletableFuture();
    } catch (Exception e) {
      return failedFuture(e);
    }
  }

  private CompletableFuture<ByteString> only(HttpRequest request, Frames frames, Gate.Visit visit) {
    List<ByteString> messages = new ArrayList<>(1);
    return Bodies.read(
            request,
            system,
            visit.caller().grid().host().timeout().multipliedBy(6),
            chunk -> {
              messages.addAll(frames.take(chunk));
              if (messages.size() > 1) {
                throw Refusal.invalid("the call has more than one request");
              }
            })
        .thenApply(
            done -> {
              if (messages.isEmpty()) {
                throw Refusal.invalid("the call has no whole request");
              }
              return messages.get(0);
            });
  }

  private static RequestEntity each(HttpRequest request, Frames frames, Gate.Visit visit) {
    return HttpEntities.createChunked(
        GrpcProtocolNative.contentType(),
        Bodies.drained(request)
            .mapConcat(
                chunk -> {
                  List<ByteString> messages = frames.take(chunk);
                  if (!messages.isEmpty()) {
                    visit.release();
                  }
                  return messages;
                }));
  }

  private static HttpResponse watched(HttpResponse reply, Gate.Visit visit) {
    if (!(reply.entity() instanceof HttpEntity.Chunked chunked)) {
      visit.end(Status.Code.OK);
      return reply;
    }
    var chunks = visit.endingWith(chunked.chunks().asJava(), Status.Code.OK);
    return reply.withEntity(new HttpEntity.Chunked(chunked.contentType(), chunks.asScala()));
  }

  private HttpResponse refusal(Status status) {
    return GrpcExceptionHandler.standard(
        status.asRuntimeException(),
        classic -> failure -> new Trailers(status),
        GrpcProtocolNative.newWriter(akka.grpc.internal.Identity$.MODULE$),
        system);
  }
}
