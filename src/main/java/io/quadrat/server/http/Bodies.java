package io.quadrat.server.http;

import akka.Done;
import akka.actor.typed.ActorSystem;
import akka.http.javadsl.model.HttpEntity;
import akka.http.javadsl.model.HttpRequest;
import akka.util.ByteString;
import io.grpc.Status;
import io.quadrat.grid.core.Futures;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Reads request bodies. */
final class Bodies {
  private Bodies() {}

  /**
   * Passes each chunk on until the reader throws. The rest is then read and dropped, because
   * cancelling would reset the stream before the client has read why.
   */
  static CompletableFuture<Done> read(
      HttpRequest request, ActorSystem<?> system, Duration patience, Consumer<ByteString> reader) {
    CompletableFuture<Done> read = new CompletableFuture<>();
    Consumer<ByteString> guarded =
        chunk -> {
          try {
            if (!read.isDone()) {
              reader.accept(chunk);
            }
          } catch (RuntimeException e) {
            read.completeExceptionally(e);
          }
        };
    if (request.entity() instanceof HttpEntity.Strict whole) {
      guarded.accept(whole.getData());
      read.complete(Done.done());
    } else {
      Futures.then(
          Futures.direct(
              request
                  .entity()
                  .getDataBytes()
                  .completionTimeout(patience)
                  .runForeach(guarded::accept, system)),
          read::complete,
          failure ->
              read.completeExceptionally(
                  Status.CANCELLED
                      .withDescription("the request did not arrive whole")
                      .asRuntimeException()));
    }
    return read;
  }
}
