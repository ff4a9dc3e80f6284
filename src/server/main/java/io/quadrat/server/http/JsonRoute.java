package io.quadrat.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.Done;
import akka.NotUsed;
import akka.actor.typed.ActorSystem;
import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpMethods;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import akka.japi.pf.PFBuilder;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import akka.util.ByteStringBuilder;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import io.grpc.Status;
import io.quadrat.api.Json;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.convert.Encoded;
import io.quadrat.server.convert.JsonReply;
import io.quadrat.server.rpc.CallContext;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.LongConsumer;

/**
 * The RPCs as JSON in the proto3 mapping, posted to their gRPC paths. A streamed reply is merged
 * into an array, but a watch has one line for each update.
 */
record JsonRoute(ActorSystem<?> system, Gate gate) {
  private static final ContentType LINES = ContentTypes.parse("application/x-ndjson");
  private static final ByteString NEW_LINE = ByteString.fromString("\n");

  CompletableFuture<HttpResponse> handle(HttpRequest request, Rpc rpc) {
    Admission admission = gate.admission(rpc.method().getName(), request);
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    CompletableFuture<Done> read;
    try {
      admission.admit(request, rpc.isWatch(), rpc.open());
      // No form can send this type, so a page from another origin needs a preflight.
      if (!request.method().equals(HttpMethods.POST)
          || !request
              .entity()
              .getContentType()
              .mediaType()
              .equals(ContentTypes.APPLICATION_JSON.mediaType())) {
        throw Refusal.invalid("send a POST with the header Content-Type: application/json");
      }
      if (rpc.method().isClientStreaming() && !rpc.isWatch()) {
        throw Refusal.invalid(
            rpc.method().getName() + " is a two-way stream, and needs gRPC or gRPC-Web");
      }
      // All at once if it is known, or uploads side by side would each get only a part.
      long announced =
          request
              .entity()
              .getContentLengthOption()
              .orElseGet(
                  () ->
                      request
                          .getHeader("content-length")
                          .map(length -> Long.parseLong(length.value()))
                          .orElse(0L));
      read =
          Bodies.read(
              request,
              system,
              admission.caller().grid().host().timeout().multipliedBy(6),
              chunk -> {
                long size = Math.max(announced, (long) body.size() + chunk.size());
                MessageReader.check(size, admission.caller().limits().requestBytes());
                admission.reserve(size - (body.size() == 0 ? 0 : Math.max(announced, body.size())));
                body.writeBytes(chunk.toArray());
              });
    } catch (RuntimeException e) {
      request.discardEntityBytes(system);
      read = failedFuture(e);
    }
    CompletableFuture<Message> parsed =
        read.thenCompose(
                done ->
                    body.size() > CallContext.SMALL_REQUEST
                        ? admission.caller().account().onOwnThreads(done)
                        : completedFuture(done))
            .thenApply(
                done -> parse(body.toString(UTF_8), rpc.requestType().newBuilderForType()).build());
    return rpc.isWatch()
        ? parsed
            .thenCompose(message -> watch(rpc, message, admission))
            .exceptionally(failure -> error(admission.fail(failure)))
        : answer(
            admission,
            parsed
                .thenCompose(message -> call(rpc, message, admission))
                .thenApply(JsonRoute::json));
  }

  /** It waits for the first update, so that a refusal gets its HTTP status. */
  private CompletionStage<HttpResponse> watch(Rpc rpc, Message request, Admission admission) {
    return admission
        .whileOpen(OneWay.replies(rpc, request, admission))
        .mapAsync(1, update -> print(update, admission, bytes -> {}))
        .prefixAndTail(1)
        .runWith(Sink.head(), system)
        .thenApply(
            start -> {
              Source<ByteString, NotUsed> lines =
                  Source.from(start.first())
                      .concat(
                          start
                              .second()
                              .recover(
                                  new PFBuilder<Throwable, ByteString>()
                                      .matchAny(
                                          failure ->
                                              ByteString.fromString(print(admission.fail(failure))))
                                      .build()))
                      .map(line -> line.concat(NEW_LINE));
              return HttpResponse.create()
                  // Or nginx would hold the lines back.
                  .addHeader(RawHeader.create("X-Accel-Buffering", "no"))
                  .withEntity(
                      HttpEntities.createChunked(
                          LINES, admission.endingWith(lines, Status.Code.OK)));
            });
  }

  private static CompletionStage<ByteString> print(
      Encoded reply, Admission admission, LongConsumer reserve) {
    return (reply.size() > CallContext.SMALL_REQUEST
            ? admission.caller().account().onOwnThreads(reply)
            : completedFuture(reply))
        .thenApply(
            same ->
                join(
                    JsonReply.print(reply, reserve).stream()
                        .map(ByteString::fromArrayUnsafe)
                        .toList(),
                    ""));
  }

  private CompletionStage<ByteString> call(Rpc rpc, Message request, Admission admission) {
    if (!rpc.open()) {
      admission.enter(rpc.worldOf(request), rpc.isWrite());
    }
    if (rpc.handler() instanceof Rpc.ServerStream stream) {
      // Held until it is whole, as HTTP cannot report a failure once the body has begun.
      return stream
          .call()
          .apply(admission.caller(), request)
          .mapAsync(1, page -> print(page, admission, admission::keep))
          .runWith(Sink.seq(), system)
          .thenApply(
              pages ->
                  ByteString.fromString("[")
                      .concat(join(pages, ","))
                      .concat(ByteString.fromString("]")));
    }
    // The answer to a write that has been carried out must not be refused.
    LongConsumer reserve = rpc.isWrite() ? bytes -> {} : admission::keep;
    return ((Rpc.Unary) rpc.handler())
        .call()
        .apply(admission.caller(), request)
        .thenCompose(reply -> print(reply, admission, reserve));
  }

  /** Copies none of them. */
  private static ByteString join(List<ByteString> parts, String separator) {
    ByteStringBuilder all = ByteString.createBuilder();
    for (ByteString part : parts) {
      all.append(all.isEmpty() ? part : ByteString.fromString(separator).concat(part));
    }
    return all.result();
  }

  /** Ends a admission with its response, or with its failure as JSON. */
  static CompletableFuture<HttpResponse> answer(
      Admission admission, CompletableFuture<HttpResponse> response) {
    return response.handle(
        (reply, failure) -> {
          if (failure != null) {
            return error(admission.fail(failure));
          }
          admission.end(Status.Code.OK);
          return reply;
        });
  }

  static HttpResponse error(Status status) {
    int code =
        switch (status.getCode()) {
          case INVALID_ARGUMENT, FAILED_PRECONDITION, OUT_OF_RANGE, CANCELLED -> 400;
          case UNAUTHENTICATED -> 401;
          case PERMISSION_DENIED -> 403;
          case NOT_FOUND -> 404;
          case ALREADY_EXISTS, ABORTED -> 409;
          case RESOURCE_EXHAUSTED -> 429;
          case UNIMPLEMENTED -> 501;
          case UNAVAILABLE -> 503;
          case DEADLINE_EXCEEDED -> 504;
          default -> 500;
        };
    return json(print(status)).withStatus(code);
  }

  private static String print(Status status) {
    return Json.print(
        Json.struct(
            new TreeMap<>(
                Map.of(
                    "code",
                    status.getCode().name(),
                    "message",
                    String.valueOf(status.getDescription())))));
  }

  static HttpResponse json(String text) {
    return json(ByteString.fromString(text));
  }

  private static HttpResponse json(ByteString text) {
    return HttpResponse.create().withEntity(ContentTypes.APPLICATION_JSON, text.concat(NEW_LINE));
  }

  static <B extends Message.Builder> B parse(String text, B builder) {
    try {
      JsonFormat.parser().merge(text.isBlank() ? "{}" : text, builder);
    } catch (InvalidProtocolBufferException | StackOverflowError e) {
      throw Refusal.invalid(
          "the JSON cannot be read: "
              + (e.getMessage() == null ? "it is nested too deeply" : e.getMessage()));
    }
    if (JsonText.goesOnAfterObject(text)) {
      throw Refusal.invalid("the JSON goes on after its first object; send one object a call");
    }
    return builder;
  }
}
