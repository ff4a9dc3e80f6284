package io.quadrat.server.http;

import akka.Done;
import akka.actor.typed.ActorSystem;
import akka.http.javadsl.model.HttpEntity;
import akka.http.javadsl.model.HttpRequest;
import akka.util.ByteString;
import io.grpc.Status;
import io.quadrat.grid.core.Futures;
import io.quadrat.server.http.connection.Arrival;
import io.quadrat.server.http.connection.RequestBody;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Reads request bodies. */
final class Bodies {
  private static final Duration LINGER = Duration.ofSeconds(2);

  private Bodies() {}

  /** Passes each chunk on until the reader throws. The rest is then dropped. */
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
    RequestBody body = Arrival.of(request).body();
    if (body != null) {
      readOn(body.next(), body, guarded, read, system.executionContext());
      if (!read.isDone()) {
        Futures.always(
            read,
            system.scheduler().scheduleOnce(patience, () -> giveUp(read), system.executionContext())
                ::cancel);
      }
    } else if (request.entity() instanceof HttpEntity.Strict whole) {
      guarded.accept(whole.getData());
      read.complete(Done.done());
    } else {
      CompletableFuture<Done> drained =
          Futures.direct(
              request
                  .entity()
                  .getDataBytes()
                  .completionTimeout(patience)
                  .runForeach(guarded::accept, system));
      Futures.then(drained, read::complete, failure -> giveUp(read));
      // Akka closes an HTTP/1 connection after an early response, which its client then never
      // reads.
      return read.exceptionallyCompose(
          refusal ->
              drained
                  .completeOnTimeout(Done.done(), LINGER.toMillis(), TimeUnit.MILLISECONDS)
                  .handle((done, failure) -> refusal)
                  .thenCompose(CompletableFuture::failedFuture));
    }
    return read;
  }

  /** It starts no Akka stream, which would cost a small call as much as all the rest. */
  private static void readOn(
      CompletableFuture<Optional<ByteString>> first,
      RequestBody body,
      Consumer<ByteString> reader,
      CompletableFuture<Done> read,
      Executor threads) {
    for (CompletableFuture<Optional<ByteString>> next = first; !read.isDone(); next = body.next()) {
      if (!next.isDone()) {
        CompletableFuture<Optional<ByteString>> awaited = next;
        Futures.always(
            next, () -> threads.execute(() -> readOn(awaited, body, reader, read, threads)));
        return;
      }
      if (next.isCompletedExceptionally()) {
        giveUp(read);
      } else {
        next.join().ifPresentOrElse(reader, () -> read.complete(Done.done()));
      }
    }
  }

  private static void giveUp(CompletableFuture<Done> read) {
    read.completeExceptionally(
        Status.CANCELLED.withDescription("the request did not arrive whole").asRuntimeException());
  }
}
