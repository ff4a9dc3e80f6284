package io.quadrat.client;

import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.v1.Collider;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import io.quadrat.v1.WatchUpdate;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A watch that reconnects. After a break it gives just the difference from what it last gave. One
 * thread reads; any may replace the settings or close.
 */
public final class Watcher implements AutoCloseable {
  private final Endpoints endpoints;
  private final WatchContents inside = new WatchContents();
  private WatchRequest request;
  private @Nullable Duplex<WatchRequest, WatchResponse> stream;
  private boolean closed;

  Watcher(Endpoints endpoints, WatchRequest request) {
    this.endpoints = endpoints;
    this.request = request;
  }

  /**
   * Waits for the next update. The first has what is inside. After {@link #close} it throws
   * CANCELLED.
   */
  public WatchResponse next() {
    Duplex<WatchRequest, WatchResponse> open = current();
    if (open != null) {
      try {
        return apply(open.next());
      } catch (StatusRuntimeException e) {
        if (!Endpoints.isPassing(e)) {
          throw e;
        }
      }
    }
    return endpoints.retrying(channel -> apply(difference(connect(channel))));
  }

  /** What is inside as of the last update, by id. Only for the thread that reads. */
  public Map<Long, Collider> inside() {
    return inside.view();
  }

  /** Replaces the region and all other settings. */
  public synchronized void replace(WatchRequest.Builder settings) {
    request = settings.setWorld(request.getWorld()).build();
    if (stream != null) {
      stream.send(request);
    }
  }

  private synchronized @Nullable Duplex<WatchRequest, WatchResponse> current() {
    return stream;
  }

  private synchronized boolean isGeofence() {
    return request.getGeofence();
  }

  private synchronized Duplex<WatchRequest, WatchResponse> connect(Channel channel) {
    if (closed) {
      throw Status.CANCELLED.withDescription("the watch is closed").asRuntimeException();
    }
    stream = new Duplex<>(channel, Rpcs.WATCH);
    stream.send(request);
    return stream;
  }

  /** Reads a new stream's first update whole. */
  private WatchResponse difference(Duplex<WatchRequest, WatchResponse> fresh) {
    WatchContents now = new WatchContents();
    WatchResponse part;
    do {
      part = fresh.next();
      now.apply(part.getExitedList(), part.getEnteredList(), part.getMovedList());
    } while (part.getMore());
    WatchUpdate change = inside.changeTo(now, isGeofence()).build();
    return WatchResponse.newBuilder()
        .addAllExited(change.getExitedList())
        .addAllExitedKeys(change.getExitedKeysList())
        .addAllEntered(change.getEnteredList())
        .addAllMoved(change.getMovedList())
        .build();
  }

  private WatchResponse apply(WatchResponse update) {
    inside.apply(update.getExitedList(), update.getEnteredList(), update.getMovedList());
    return update;
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (stream != null) {
      stream.close();
    }
  }
}
