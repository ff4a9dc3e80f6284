package io.quadrat.server.http.connection;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.Done;
import akka.actor.ActorSystem;
import akka.http.javadsl.model.HttpEntity;
import akka.util.ByteString;
import io.quadrat.grid.core.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Feeds an HTTP/1 request's entity into its body, one chunk ahead of the reader. */
final class Http1Upload {
  private static final long LINGER_MILLIS = 2000;

  private final RequestBody body;
  private final CompletableFuture<Done> fed = new CompletableFuture<>();
  private volatile CompletableFuture<Done> chunkFreed = completedFuture(Done.done());

  private Http1Upload(Connection connection) {
    body = new RequestBody(connection, this::freed);
  }

  static Http1Upload of(HttpEntity entity, Connection connection, ActorSystem system) {
    Http1Upload upload = new Http1Upload(connection);
    if (entity instanceof HttpEntity.Strict whole) {
      upload.end(whole.getData());
    } else {
      Futures.then(
          Futures.direct(
              entity
                  .getDataBytes()
                  .filter(ByteString::nonEmpty)
                  .mapAsync(1, upload::add)
                  .run(system)),
          done -> upload.end(ByteString.emptyByteString()),
          failure -> upload.fail());
    }
    return upload;
  }

  RequestBody body() {
    return body;
  }

  /**
   * Drops what has not come yet, and waits a little for its end. Akka closes the connection after
   * an early response, which the client then never reads.
   */
  CompletableFuture<Done> finish() {
    if (!fed.isDone()) {
      body.drop();
    }
    return fed.completeOnTimeout(Done.done(), LINGER_MILLIS, TimeUnit.MILLISECONDS);
  }

  private CompletableFuture<Done> add(ByteString chunk) {
    CompletableFuture<Done> freed = new CompletableFuture<>();
    chunkFreed = freed;
    body.add(chunk, false);
    return freed;
  }

  private void freed(int bytes) {
    if (bytes > 0) {
      chunkFreed.complete(Done.done());
    }
  }

  private void end(ByteString last) {
    fed.complete(Done.done());
    body.add(last, true);
  }

  private void fail() {
    fed.complete(Done.done());
    body.drop();
  }
}
