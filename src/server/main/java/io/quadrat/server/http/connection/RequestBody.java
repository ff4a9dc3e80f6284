package io.quadrat.server.http.connection;

import akka.Done;
import akka.actor.typed.ActorSystem;
import akka.util.ByteString;
import io.grpc.Status;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Limits;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What has come of a request's body, for one reader. Reading starts no Akka stream, which would
 * cost a small call as much as all the rest. Thread-safe.
 */
public final class RequestBody {
  private final IntConsumer onFreed;
  private final Charge memory;
  private ByteString unread = ByteString.emptyByteString();
  private @Nullable Runnable waiting;
  private boolean whole;
  private boolean dropped;
  private boolean refused;

  /** Tells onFreed of the bytes that have been read or dropped, so that more may be sent. */
  public RequestBody(Connection connection, IntConsumer onFreed) {
    memory = connection.account().charge(Resource.CONNECTIONS);
    this.onFreed = onFreed;
  }

  /**
   * Passes chunks on until the reader has enough or throws, or the body ends. After a wait, it goes
   * on with the executor.
   */
  public CompletableFuture<Done> readUntil(Predicate<ByteString> enough, Executor threads) {
    CompletableFuture<Done> read = new CompletableFuture<>();
    readOn(enough, threads, read);
    return read;
  }

  /** Passes all chunks on, and gives up on a body that takes too long. */
  public CompletableFuture<Done> readAll(
      Consumer<ByteString> reader, Duration patience, ActorSystem<?> system) {
    CompletableFuture<Done> read =
        readUntil(
            chunk -> {
              reader.accept(chunk);
              return false;
            },
            system.executionContext());
    if (!read.isDone()) {
      Futures.always(
          read,
          system.scheduler().scheduleOnce(patience, this::drop, system.executionContext())::cancel);
    }
    return read;
  }

  public synchronized boolean isWhole() {
    return whole;
  }

  public void add(ByteString bytes, boolean last) {
    boolean wanted;
    synchronized (this) {
      long size = (long) unread.size() + bytes.size();
      refused |= !dropped && size > Exchange.OWN_BYTES / 2 && !memory.tryResize(size);
      wanted = !dropped && !refused;
      unread = wanted ? unread.concat(bytes) : unread;
      whole = last;
    }
    if (!wanted) {
      onFreed.accept(bytes.size());
    }
    wake();
  }

  /** Throws away what has come and what will come. */
  void drop() {
    int size;
    synchronized (this) {
      dropped = true;
      size = take().size();
    }
    onFreed.accept(size);
    wake();
  }

  private void readOn(
      Predicate<ByteString> enough, Executor threads, CompletableFuture<Done> read) {
    try {
      ByteString chunk;
      do {
        synchronized (this) {
          if (refused) {
            throw Limits.tooManyConnections();
          }
          if (dropped) {
            throw Status.CANCELLED
                .withDescription("the request did not arrive whole")
                .asRuntimeException();
          }
          if (unread.isEmpty() && !whole) {
            waiting = () -> threads.execute(() -> readOn(enough, threads, read));
            return;
          }
          chunk = take();
        }
        onFreed.accept(chunk.size());
      } while (chunk.nonEmpty() && !enough.test(chunk));
      read.complete(Done.done());
    } catch (RuntimeException e) {
      read.completeExceptionally(e);
    }
  }

  private ByteString take() {
    memory.force(0);
    ByteString taken = unread;
    unread = ByteString.emptyByteString();
    return taken;
  }

  private void wake() {
    Runnable reader;
    synchronized (this) {
      reader = waiting;
      waiting = null;
    }
    if (reader != null) {
      reader.run();
    }
  }
}
