package io.quadrat.server.http;

import akka.actor.typed.ActorSystem;
import akka.http.javadsl.model.HttpEntity;
import akka.http.javadsl.model.HttpResponse;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import akka.util.ByteStringBuilder;
import com.google.protobuf.Message;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.core.Futures;
import io.quadrat.server.convert.JsonReply;
import io.quadrat.server.rpc.CallContext;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;

/**
 * Prints the messages of a gRPC response as JSON.
 *
 * @param type any message of their type
 */
record JsonReplies(Admission admission, Message type) {
  /** If it is charged, its text counts as the call's memory. */
  CompletableFuture<ByteString> only(HttpResponse response, boolean charged) {
    return admission
        .failure()
        .map(CompletableFuture::<ByteString>failedFuture)
        .orElseGet(() -> print(((HttpEntity.Strict) response.entity()).getData(), charged));
  }

  /** It is held until it is whole, as HTTP cannot report a failure once the body has begun. */
  CompletableFuture<ByteString> array(HttpResponse response, ActorSystem<?> system) {
    return Futures.direct(each(response, true).runWith(Sink.seq(), system))
        .thenApply(
            pages ->
                ByteString.fromString("[")
                    .concat(join(pages, ","))
                    .concat(ByteString.fromString("]")));
  }

  /** Stops when the call ends, and fails if that does. */
  Source<ByteString, ?> each(HttpResponse response, boolean charged) {
    return response
        .entity()
        .getDataBytes()
        .takeWhile(frame -> !admission.hasEnded())
        .mapAsync(1, frame -> print(frame, charged))
        .concatLazy(
            Source.lazySource(
                () ->
                    admission.failure().map(Source::<ByteString>failed).orElseGet(Source::empty)));
  }

  private CompletableFuture<ByteString> print(ByteString frame, boolean charged) {
    CallContext call = admission.context();
    LongConsumer reserve =
        charged ? call.charge(call.account(), Resource.IN_FLIGHT)::add : size -> {};
    return call.workOn(
            frame.size(),
            () -> JsonReply.print(type, frame.drop(MessageReader.HEADER).asByteBuffer(), reserve))
        .thenApply(pieces -> join(pieces.stream().map(ByteString::fromArrayUnsafe).toList(), ""));
  }

  /** Copies none of them. */
  private static ByteString join(List<ByteString> parts, String separator) {
    ByteStringBuilder all = ByteString.createBuilder();
    for (ByteString part : parts) {
      all.append(all.isEmpty() ? part : ByteString.fromString(separator).concat(part));
    }
    return all.result();
  }
}
