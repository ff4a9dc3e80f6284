package io.quadrat.server.http;

import static io.quadrat.v1.ColliderService.Serializers.WriteResponseSerializer;
import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.NotUsed;
import akka.actor.typed.ActorSystem;
import akka.grpc.ProtobufSerializer;
import akka.grpc.javadsl.GrpcMarshalling;
import akka.http.javadsl.model.HttpEntity;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.RequestEntity;
import akka.japi.Pair;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import io.quadrat.server.convert.Columnar;
import io.quadrat.server.rpc.CallContext;
import io.quadrat.server.rpc.ColliderServiceImpl;
import io.quadrat.v1.StepRequest;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * Write, Query, Step and StepMany, with serializers of their own. A generated handler would start a
 * stream for each unary call, parse off the world's threads, and build each id of a reply as an
 * object.
 */
record HotCalls(ActorSystem<?> system) {
  private static final ProtobufSerializer<ByteString> AS_IT_IS =
      new ProtobufSerializer<>() {
        @Override
        public ByteString serialize(ByteString message) {
          return message;
        }

        @Override
        public ByteString deserialize(ByteString message) {
          return message;
        }
      };

  CompletionStage<HttpResponse> write(Admission admission, RequestEntity frames) {
    return parse(Columnar::write, only(frames), admission.context())
        .thenCompose(new ColliderServiceImpl(admission.context())::writeColumns)
        .thenApply(reply -> marshal(WriteResponseSerializer.serialize(reply), frames, admission));
  }

  CompletionStage<HttpResponse> query(Admission admission, RequestEntity frames) {
    return parse(Columnar::query, only(frames), admission.context())
        .thenCompose(new ColliderServiceImpl(admission.context())::queryEncoded)
        .thenApply(reply -> marshal(reply, frames, admission));
  }

  /** A request is parsed while the one before runs, and holds its memory until it is taken. */
  CompletionStage<HttpResponse> step(Admission admission, RequestEntity frames) {
    CallContext context = admission.context();
    Source<Columnar<StepRequest>, ?> requests =
        frames
            .getDataBytes()
            .mapAsync(
                1,
                frame ->
                    parse(Columnar::step, frame, context)
                        .thenApply(request -> Pair.create(request, frame.size())))
            .map(parsed -> admission.handOver(parsed.first(), parsed.second()));
    return marshal(
        admission.stepping(requests, new ColliderServiceImpl(context)::stepEncoded),
        frames,
        admission);
  }

  CompletionStage<HttpResponse> stepMany(Admission admission, RequestEntity frames) {
    Source<ByteString, ?> requests =
        frames
            .getDataBytes()
            .map(frame -> admission.handOver(frame.drop(MessageReader.HEADER), frame.size()));
    return marshal(
        admission.stepping(requests, new ColliderServiceImpl(admission.context())::stepManyEncoded),
        frames,
        admission);
  }

  private CompletionStage<HttpResponse> marshal(
      Source<ByteString, NotUsed> replies, RequestEntity frames, Admission admission) {
    var writer = GrpcRoute.writerFor(frames.getContentType());
    return completedFuture(
        GrpcMarshalling.marshalStream(replies, AS_IT_IS, writer, system, admission::trailers));
  }

  private HttpResponse marshal(ByteString reply, RequestEntity frames, Admission admission) {
    var writer = GrpcRoute.writerFor(frames.getContentType());
    return GrpcMarshalling.marshal(reply, AS_IT_IS, writer, system, admission::trailers);
  }

  private static ByteString only(RequestEntity frames) {
    return ((HttpEntity.Strict) frames).getData();
  }

  /** A large request is parsed on its world's threads, and the call then goes on there. */
  private static <T> CompletableFuture<T> parse(
      BiFunction<byte[], Integer, T> parser, ByteString frame, CallContext context) {
    Supplier<T> parse = () -> parser.apply(frame.toArrayUnsafe(), MessageReader.HEADER);
    if (frame.size() <= CallContext.SMALL_REQUEST) {
      return completedFuture(parse.get());
    }
    context.chargeTo(MessageReader.firstText(frame));
    return context.workOn(frame.size(), parse);
  }
}
