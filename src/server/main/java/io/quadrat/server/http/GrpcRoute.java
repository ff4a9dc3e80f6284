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
import io.quadrat.server.rpc.Caller;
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
    Visit visit = gate.visit(rpc == null ? "other" : rpc.method().getName(), request);
    CompletableFuture<HttpResponse> response;
    try {
      String encoding = Gate.header(request, "grpc-encoding");
      if (rpc == null || !List.of("", "identity", "gzip").contains(encoding)) {
        throw Status.UNIMPLEMENTED
            .withDescription(
                rpc == null ? "there is no such method" : "the only compression is gzip")
            .asRuntimeException();
      }
      visit.admit(request, rpc.isStream(), rpc.open());
      Frames frames =
          new Frames(
              visit.caller().limits().requestBytes(),
              encoding.equals("gzip"),
              rpc.isPlainRead() ? visit::reserveUnparsed : visit::reserve);
      if (rpc.handler() instanceof Rpc.TwoWay twoWay && !GrpcWeb.isAskedBy(request)) {
        Source<Message, NotUsed> requests = each(request, rpc, frames, visit);
        response =
            completedFuture(
                GrpcResponses.stream(twoWay.call().apply(visit.caller(), requests), visit, system));
      } else {
        response =
            only(request, rpc, frames, visit)
                .thenCompose(
                    frame -> {
                      if (!rpc.isStream() && !rpc.open()) {
                        visit.enter(rpc.namesWorld() ? Frames.firstText(frame) : "", rpc.isWrite());
                      }
                      return rpc.isPlainRead()
                          ? visit
                              .awaitParsing(frame.size())
                              .thenCompose(turn -> parse(rpc, frame, visit))
                          : parse(rpc, frame, visit);
                    })
                .thenCompose(message -> call(rpc, message, visit));
      }
    } catch (RuntimeException e) {
      request.discardEntityBytes(system);
      response = failedFuture(e);
    }
    return response.exceptionally(failure -> GrpcResponses.refusal(visit.fail(failure), system));
  }

  /** A large request is parsed on its world's threads, and the call then goes on there. */
  private static CompletableFuture<Message> parse(Rpc rpc, ByteString frame, Visit visit) {
    if (frame.size() <= Caller.SMALL_REQUEST) {
      return completedFuture(Frames.parse(frame, rpc.requestType()));
    }
    visit.caller().chargeTo(rpc.namesWorld() ? Frames.firstText(frame) : "");
    return supplyAsync(
        () -> {
          visit.caller().checkDeadline();
          return Frames.parse(frame, rpc.requestType());
        },
        visit.caller().account().threads);
  }

  private CompletionStage<HttpResponse> call(Rpc rpc, Message request, Visit visit) {
    if (rpc.handler() instanceof Rpc.ServerStream stream) {
      return completedFuture(
          GrpcResponses.stream(stream.call().apply(visit.caller(), request), visit, system));
    }
    if (rpc.handler() instanceof Rpc.TwoWay) {
      return completedFuture(
          GrpcResponses.stream(OneWay.replies(rpc, request, visit), visit, system));
    }
    CompletionStage<Encoded> reply =
        ((Rpc.Unary) rpc.handler()).call().apply(visit.caller(), request);
    return rpc.isJob()
        ? completedFuture(GrpcResponses.cancellable(reply, visit))
        : reply.thenApply(message -> GrpcResponses.whole(message, visit));
  }

  private CompletableFuture<ByteString> only(
      HttpRequest request, Rpc rpc, Frames frames, Visit visit) {
    List<ByteString> messages = new ArrayList<>(1);
    AtomicBoolean first = new AtomicBoolean(true);
    return Bodies.read(
            request,
            system,
            visit.caller().grid().host().timeout().multipliedBy(6),
            chunk -> {
              if (first.getAndSet(false) && rpc.namesWorld()) {
                visit.announce(Frames.firstText(chunk));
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
      HttpRequest request, Rpc rpc, Frames frames, Visit visit) {
    return request
        .entity()
        .getDataBytes()
        .via(new MessageStage(frames))
        .mapAsync(1, frame -> parse(rpc, frame, visit))
        .map(
            message -> {
              visit.release();
              return message;
            })
        .mapMaterializedValue(body -> NotUsed.getInstance());
  }
}
