package io.quadrat.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Internal;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import io.grpc.Status;
import io.quadrat.api.Json;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.http.connection.Exchange;
import io.quadrat.server.rpc.Access;
import io.quadrat.v1.ReadFeedRequest;
import java.io.ByteArrayOutputStream;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;

/**
 * The RPCs as JSON in the proto3 mapping, posted to their gRPC paths. It converts a request, calls
 * the same handler as gRPC does, and converts the replies. Those of a stream are merged into an
 * array, but a watch has one line for each update.
 */
record JsonRoute(ActorSystem<?> system, Gate gate, GrpcRoute grpc) {
  private static final ContentType LINES = ContentTypes.parse("application/x-ndjson");
  private static final ByteString NEW_LINE = ByteString.fromString("\n");

  CompletableFuture<HttpResponse> handle(HttpRequest request, Rpc rpc, Exchange exchange) {
    Admission admission = new Admission(gate, rpc.method().getName(), exchange);
    JsonReplies replies = new JsonReplies(admission, prototype(rpc.method().getOutputType()));
    CompletableFuture<HttpResponse> response =
        Futures.attempt(() -> read(request, rpc, admission))
            .thenCompose(
                body ->
                    admission
                        .context()
                        .workOn(
                            body.size(),
                            () ->
                                parse(
                                        body.toString(UTF_8),
                                        prototype(rpc.method().getInputType()).newBuilderForType())
                                    .build()))
            .thenCompose(message -> call(rpc, admission, message));
    if (rpc.kind() == Access.Kind.WATCH) {
      return response
          .thenCompose(updates -> lines(replies.each(updates, false), admission))
          .exceptionally(failure -> error(admission.fail(failure)));
    }
    // The answer to a write that has been carried out must not be refused.
    return answer(
        admission,
        response
            .thenCompose(
                frames ->
                    rpc.givesStream()
                        ? replies.array(frames, system)
                        : replies.only(frames, !rpc.kind().writes()))
            .thenApply(JsonRoute::json));
  }

  /** Admits the call and reads its text. */
  private CompletableFuture<ByteArrayOutputStream> read(
      HttpRequest request, Rpc rpc, Admission admission) {
    boolean watch = rpc.kind() == Access.Kind.WATCH;
    admission.admit(request, rpc.kind(), watch);
    // No form can send this type, so a page from another origin needs a preflight.
    if (!request.method().equals(HttpMethods.POST)
        || !request
            .entity()
            .getContentType()
            .mediaType()
            .equals(ContentTypes.APPLICATION_JSON.mediaType())) {
      throw Refusal.invalid("send a POST with the header Content-Type: application/json");
    }
    if (rpc.takesStream() && !watch) {
      throw Refusal.invalid(
          rpc.method().getName() + " is a two-way stream, and needs gRPC or gRPC-Web");
    }
    // All at once if it is known, or uploads side by side would each get only a part.
    long announced =
        request
            .getHeader("content-length")
            .map(length -> Long.parseLong(length.value()))
            .orElse(request.entity().getContentLengthOption().orElse(0));
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    Consumer<ByteString> reader =
        chunk -> {
          long size = Math.max(announced, (long) body.size() + chunk.size());
          MessageReader.checkSize(size, admission.context().limits().requestBytes());
          admission.reserve(size - (body.size() == 0 ? 0 : Math.max(announced, body.size())));
          body.writeBytes(chunk.toArray());
        };
    return admission
        .exchange()
        .body()
        .readAll(reader, gate.uploadPatience(), system)
        .thenApply(done -> body);
  }

  private CompletableFuture<HttpResponse> call(Rpc rpc, Admission admission, Message request) {
    if (request instanceof ReadFeedRequest read && read.getFollow()) {
      throw Refusal.invalid(
          "follow: needs gRPC or gRPC-Web; with JSON, read again after the last cursor");
    }
    ByteString frame = MessageReader.frame(ByteString.fromArrayUnsafe(request.toByteArray()));
    if (rpc.kind() != Access.Kind.WATCH) {
      admission.enter(rpc.worldOf(frame), rpc.kind());
    }
    return grpc.call(rpc, admission, GrpcRoute.NATIVE, frame);
  }

  /** It waits for the first update, so that a refusal gets its HTTP status. */
  private CompletionStage<HttpResponse> lines(Source<ByteString, ?> updates, Admission admission) {
    return Futures.direct(updates.prefixAndTail(1).runWith(Sink.head(), system))
        .thenApply(
            start -> {
              Source<ByteString, NotUsed> rest =
                  start
                      .second()
                      .recover(
                          new PFBuilder<Throwable, ByteString>()
                              .matchAny(
                                  failure -> ByteString.fromString(print(admission.fail(failure))))
                              .build());
              Source<ByteString, NotUsed> lines =
                  Source.from(start.first()).concat(rest).map(line -> line.concat(NEW_LINE));
              return HttpResponse.create()
                  // Or nginx would hold the lines back.
                  .addHeader(RawHeader.create("X-Accel-Buffering", "no"))
                  .withEntity(HttpEntities.createChunked(LINES, lines));
            });
  }

  /** A message of the generated class. One that is made from the descriptor is much slower. */
  private static Message prototype(Descriptor type) {
    try {
      return Internal.getDefaultInstance(
          Class.forName(type.getFile().getOptions().getJavaPackage() + "." + type.getName())
              .asSubclass(Message.class));
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Ends a call with its response, or with its failure as JSON. */
  static CompletableFuture<HttpResponse> answer(
      Admission admission, CompletableFuture<HttpResponse> response) {
    return response.handle(
        (reply, failure) -> {
          if (failure != null) {
            return error(admission.fail(failure));
          }
          admission.end(Status.OK);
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
