package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.supplyAsync;

import akka.NotUsed;
import akka.actor.typed.ActorSystem;
import akka.grpc.ProtobufSerializer;
import akka.grpc.javadsl.GrpcMarshalling;
import akka.http.javadsl.model.HttpEntity;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.RequestEntity;
import akka.japi.Pair;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import io.quadrat.server.convert.Encoded;
import io.quadrat.server.rpc.CallContext;
import io.quadrat.server.rpc.ColliderServiceImpl;
import io.quadrat.v1.ColliderService;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WriteRequest;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;

/**
 * Write, Query and Step, with serializers of their own. A generated handler would start a stream
 * for each unary call, parse off the world's threads, and build each id of a reply as an object.
 */
record HotCalls(ActorSystem<?> system) {
  private static final HttpRequest BARE = HttpRequest.POST("/");

  private static final ProtobufSerializer<Encoded> AS_IT_IS =
      new ProtobufSerializer<>() {
        @Override
        public ByteString serialize(Encoded reply) {
          return ByteString.fromArrayUnsafe(reply.bytes(), 0, reply.size());
        }

        @Override
        public Encoded deserialize(ByteString bytes) {
          throw new IllegalStateException("a node reads no replies");
        }
      };

  CompletionStage<HttpResponse> write(Admission admission, RequestEntity frames) {
    return respond(
        parse(WriteRequest.parser(), only(frames), admission.context())
            .thenCompose(new ColliderServiceImpl(admission.context())::write),
        ColliderService.Serializers.WriteResponseSerializer,
        admission,
        frames);
  }

  CompletionStage<HttpResponse> query(Admission admission, RequestEntity frames) {
    return respond(
        parse(QueryRequest.parser(), only(frames), admission.context())
            .thenCompose(new ColliderServiceImpl(admission.context())::queryEncoded),
        AS_IT_IS,
        admission,
        frames);
  }

  /** A request is parsed while the one before runs, and holds its memory until it is taken. */
  CompletionStage<HttpResponse> step(Admission admission, RequestEntity frames) {
    Source<StepRequest, NotUsed> requests =
        frames
            .getDataBytes()
            .mapAsync(
                1,
                frame ->
                    parse(StepRequest.parser(), frame, admission.context())
                        .thenApply(request -> Pair.create(request, frame.size())))
            .map(parsed -> admission.handOver(parsed.first(), parsed.second()))
            .mapMaterializedValue(body -> NotUsed.getInstance());
    Source<Encoded, NotUsed> replies =
        new ColliderServiceImpl(admission.context()).stepEncoded(requests);
    return GrpcMarshalling.<HttpResponse>negotiated(
            BARE.withEntity(frames),
            (reader, writer) ->
                completedFuture(
                    GrpcMarshalling.marshalStream(
                        replies, AS_IT_IS, writer, system, admission::trailers)))
        .orElseThrow();
  }

  private <T> CompletionStage<HttpResponse> respond(
      CompletionStage<T> reply,
      ProtobufSerializer<T> serializer,
      Admission admission,
      RequestEntity frames) {
    return GrpcMarshalling.<HttpResponse>negotiated(
            BARE.withEntity(frames),
            (reader, writer) ->
                reply.thenApply(
                    message ->
                        GrpcMarshalling.marshal(
                            message, serializer, writer, system, admission::trailers)))
        .orElseThrow();
  }

  private static ByteString only(RequestEntity frames) {
    return ((HttpEntity.Strict) frames).getData();
  }

  /** A large request is parsed on its world's threads, and the call then goes on there. */
  private static <T> CompletableFuture<T> parse(
      Parser<T> parser, ByteString frame, CallContext context) {
    if (frame.size() <= CallContext.SMALL_REQUEST) {
      return completedFuture(parse(parser, frame));
    }
    context.chargeTo(MessageReader.firstText(frame));
    return supplyAsync(
        () -> {
          context.checkDeadline();
          return parse(parser, frame);
        },
        context.account().threads);
  }

  private static <T> T parse(Parser<T> parser, ByteString frame) {
    try {
      return parser.parseFrom(
          frame.toArrayUnsafe(), MessageReader.HEADER, frame.size() - MessageReader.HEADER);
    } catch (InvalidProtocolBufferException e) {
      throw new CompletionException(e);
    }
  }
}
