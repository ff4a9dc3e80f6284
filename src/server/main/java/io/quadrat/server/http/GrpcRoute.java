package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import akka.NotUsed;
import akka.actor.typed.ActorSystem;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import com.google.protobuf.Message;
import io.grpc.Status;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.convert.Encoded;
import io.quadrat.server.rpc.CallContext;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;

/** Passes a gRPC call through the gate, cuts its body into messages, and calls its service. */
final class GrpcRoute {
  private final ActorSystem<?> system;
  private final Gate gate;
  private final Services services;

  GrpcRoute(ActorSystem<?> system, Gate gate, Services services) {
    this.system = system;
    this.gate = gate;
    this.services = services;
  }

  CompletableFuture<HttpResponse> handle(HttpRequest request, String path) {
    Rpc rpc = services.find(path);
    Admission admission = gate.admission(rpc == null ? "other" : rpc.method().getName(), request);
    CompletableFuture<HttpResponse> response;
    try {
      String encoding = Gate.header(request, "grpc-encoding");
      if (rpc == null || !List.of("", "identity", "gzip").contains(encoding)) {
        throw Status.UNIMPLEMENTED
            .withDescription(
                rpc == null ? "there is no such method" : "the only compression is gzip")
            .asRuntimeException();
      }
      admission.admit(request, rpc.isStream(), rpc.open());
      MessageReader frames =
          new MessageReader(
              admission.caller().limits().requestBytes(),
              encoding.equals("gzip"),
              rpc.isPlainRead() ? admission::reserveUnparsed : admission::reserve);
      if (rpc.handler() instanceof Rpc.TwoWay twoWay && !GrpcWeb.isAskedBy(request)) {
        Source<Message, NotUsed> requests = each(request, rpc, frames, admission);
        response =
            completedFuture(
                GrpcResponses.stream(
                    twoWay.call().apply(admission.caller(), requests), admission, system));
      } else {
        response =
            only(request, rpc, frames, admission)
                .thenCompose(
                    frame -> {
                      if (!rpc.isStream() && !rpc.open()) {
                        admission.enter(
                            rpc.namesWorld() ? MessageReader.firstText(frame) : "", rpc.isWrite());
                      }
                      return rpc.isPlainRead()
                          ? admission
                              .awaitParsing(frame.size())
                              .thenCompose(turn -> parse(rpc, frame, admission))
                          : parse(rpc, frame, admission);
                    })
                .thenCompose(message -> call(rpc, message, admission));
      }
    } catch (RuntimeException e) {
      request.discardEntityBytes(system);
      response = failedFuture(e);
    }
    return response.exceptionally(
        failure -> GrpcResponses.refusal(admission.fail(failure), system));
  }

  /** A large request is parsed on its world's threads, and the call then goes on there. */
  private static CompletableFuture<Message> parse(Rpc rpc, ByteString frame, Admission admission) {
    if (frame.size() <= CallContext.SMALL_REQUEST) {
      return completedFuture(MessageReader.parse(frame, rpc.requestType()));
    }
    admission.caller().chargeTo(rpc.namesWorld() ? MessageReader.firstText(frame) : "");
    return supplyAsync(
        () -> {
          admission.caller().checkDeadline();
          return MessageReader.parse(frame, rpc.requestType());
        },
        admission.caller().account().threads);
  }

  private CompletionStage<HttpResponse> call(Rpc rpc, Message request, Admission admission) {
    if (rpc.handler() instanceof Rpc.ServerStream stream) {
      return completedFuture(
          GrpcResponses.stream(
              stream.call().apply(admission.caller(), request), admission, system));
    }
    if (rpc.handler() instanceof Rpc.TwoWay) {
      return completedFuture(
          GrpcResponses.stream(OneWay.replies(rpc, request, admission), admission, system));
    }
    CompletionStage<Encoded> reply =
        ((Rpc.Unary) rpc.handler()).call().apply(admission.caller(), request);
    return rpc.isJob()
        ? completedFuture(GrpcResponses.cancellable(reply, admission))
        : reply.thenApply(message -> GrpcResponses.whole(message, admission));
  }

  private CompletableFuture<ByteString> only(
      HttpRequest request, Rpc rpc, MessageReader frames, Admission admission) {
    List<ByteString> messages = new ArrayList<>(1);
    AtomicBoolean first = new AtomicBoolean(true);
    return Bodies.read(
            request,
            system,
            admission.caller().grid().host().timeout().multipliedBy(6),
            chunk -> {
              if (first.getAndSet(false) && rpc.namesWorld()) {
                admission.announce(MessageReader.firstText(chunk));
              }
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
              frames.end();
              return messages.get(0);
            });
  }

  /** A request holds its memory until the service takes it, as it may wait behind another. */
  private static Source<Message, NotUsed> each(
      HttpRequest request, Rpc rpc, MessageReader frames, Admission admission) {
    return request
        .entity()
        .getDataBytes()
        .via(new MessageStage(frames))
        .mapAsync(1, frame -> parse(rpc, frame, admission))
        .map(
            message -> {
              admission.release();
              return message;
            })
        .mapMaterializedValue(body -> NotUsed.getInstance());
  }
}
