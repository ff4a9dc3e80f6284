package io.quadrat.server.http.connection;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.japi.Pair;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import io.grpc.Status;
import io.quadrat.server.http.http2.InboundWindows;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What has come of an HTTP/2 request's body, for one reader. Thread-safe. */
public final class RequestBody {
  private final InboundWindows.OfStream window;
  private ByteString unread = ByteString.emptyByteString();
  private @Nullable CompletableFuture<Optional<ByteString>> reader;
  private boolean whole;
  private boolean dropped;

  public RequestBody(InboundWindows.OfStream window) {
    this.window = window;
  }

  /**
   * All that has come since the last call, or empty at the end. One that has to wait completes on
   * the connection's own actor.
   */
  public synchronized CompletableFuture<Optional<ByteString>> next() {
    if (dropped) {
      return failedFuture(cancelled());
    }
    if (whole || unread.nonEmpty()) {
      return completedFuture(take());
    }
    reader = new CompletableFuture<>();
    return reader;
  }

  public Source<ByteString, ?> asSource() {
    return Source.unfoldAsync(
        this, body -> next().thenApply(chunk -> chunk.map(bytes -> Pair.create(body, bytes))));
  }

  public synchronized boolean isWhole() {
    return whole;
  }

  public void add(ByteString bytes, boolean last) {
    CompletableFuture<Optional<ByteString>> waiting;
    Optional<ByteString> chunk;
    synchronized (this) {
      unread = unread.concat(bytes);
      whole = last;
      waiting = reader;
      if (waiting == null || (unread.isEmpty() && !whole)) {
        return;
      }
      reader = null;
      chunk = take();
    }
    waiting.complete(chunk);
  }

  /** The stream is over, read or not. */
  public void drop() {
    CompletableFuture<Optional<ByteString>> waiting;
    synchronized (this) {
      dropped = true;
      window.free(unread.size(), false);
      unread = ByteString.emptyByteString();
      waiting = reader;
      reader = null;
    }
    if (waiting != null) {
      waiting.completeExceptionally(cancelled());
    }
  }

  private Optional<ByteString> take() {
    ByteString taken = unread;
    unread = ByteString.emptyByteString();
    window.free(taken.size(), !whole);
    return taken.isEmpty() ? Optional.empty() : Optional.of(taken);
  }

  private static RuntimeException cancelled() {
    return Status.CANCELLED.withDescription("the caller has left").asRuntimeException();
  }
}
