package io.quadrat.client;

import com.google.protobuf.ByteString;
import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import io.quadrat.v1.Event;
import io.quadrat.v1.ReadFeedRequest;
import io.quadrat.v1.ReadFeedResponse;
import io.quadrat.v1.StoreCursorRequest;
import java.util.Collections;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A feed's events, each once and in order. After a break it goes on, on any node, from the last
 * event that it gave. A cursor that is too old throws OUT_OF_RANGE. A later loop goes on where the
 * last one ended or failed. One thread reads; any may commit, or close, which ends the loop.
 */
public final class FeedEvents implements Iterable<Event>, AutoCloseable {
  private final Quadrat quadrat;
  private final ReadFeedRequest request;
  private final Context.CancellableContext context = Context.current().withCancellation();
  private @Nullable Call call;
  private Iterator<Event> page = Collections.emptyIterator();
  private volatile ByteString cursor;
  private volatile boolean closed;

  private record Call(Stream<ReadFeedResponse> stream, Iterator<ReadFeedResponse> replies) {}

  FeedEvents(Quadrat quadrat, ReadFeedRequest request) {
    this.quadrat = quadrat;
    this.request = request;
    cursor = request.getAfter();
  }

  @Override
  public Iterator<Event> iterator() {
    return new Iterator<>() {
      private boolean ended;

      @Override
      public boolean hasNext() {
        ended = ended || closed || !awaitEvent();
        return !ended;
      }

      @Override
      public Event next() {
        if (!page.hasNext() && !hasNext()) {
          throw new NoSuchElementException();
        }
        Event event = page.next();
        cursor = event.getCursor();
        return event;
      }
    };
  }

  /**
   * Whether the next event has arrived already. If not, it is a good time to commit. Only for the
   * thread that reads.
   */
  public boolean hasBuffered() {
    return page.hasNext();
  }

  /** The place after the last event given, for a request's {@code after}. */
  public ByteString cursor() {
    return cursor;
  }

  /**
   * Stores {@link #cursor} for the request's named reader. Before any reading, it makes the reader
   * if that is new.
   */
  public void commit() {
    if (request.getReader().isEmpty()) {
      throw new IllegalStateException("only a named reader can commit; set the request's reader");
    }
    quadrat.call(
        Rpcs.STORE_CURSOR,
        StoreCursorRequest.newBuilder()
            .setWorld(request.getWorld())
            .setName(request.getName())
            .setReader(request.getReader())
            .setCursor(cursor)
            .build());
  }

  private boolean awaitEvent() {
    while (!page.hasNext()) {
      Call before = call;
      try {
        Iterator<ReadFeedResponse> replies = (before == null ? open() : before).replies;
        if (!replies.hasNext()) {
          endCall();
          return false;
        }
        ReadFeedResponse reply = replies.next();
        page = reply.getEventsList().iterator();
        if (!page.hasNext()) {
          cursor = reply.getCursor();
        }
      } catch (StatusRuntimeException e) {
        endCall();
        if (closed) {
          return false;
        }
        // Opening has had its retries.
        if (before == null || !Endpoints.isPassing(e)) {
          throw e;
        }
      }
    }
    return true;
  }

  private Call open() {
    Context outer = context.attach();
    try {
      Stream<ReadFeedResponse> stream =
          quadrat.stream(Rpcs.READ_FEED, request.toBuilder().setAfter(cursor).build());
      call = new Call(stream, stream.iterator());
      return call;
    } finally {
      context.detach(outer);
    }
  }

  private void endCall() {
    if (call != null) {
      call.stream.close();
      call = null;
    }
  }

  @Override
  public void close() {
    closed = true;
    context.close();
  }
}
