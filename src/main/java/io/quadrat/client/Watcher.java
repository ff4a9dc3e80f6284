package io.quadrat.client;

import static java.util.Objects.requireNonNull;

import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.v1.Collider;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A watch that reconnects. After a break it gives just the difference from what it last gave. One
 * thread reads; any may replace the settings or close.
 */
public final class Watcher implements AutoCloseable {
  private final Endpoints endpoints;
  private final Map<Long, Collider> inside = new HashMap<>();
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
    return Collections.unmodifiableMap(inside);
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
    Map<Long, Collider> now = new LinkedHashMap<>();
    WatchResponse part;
    do {
      part = fresh.next();
      apply(part, now);
    } while (part.getMore());
    WatchResponse.Builder update = WatchResponse.newBuilder();
    inside.keySet().stream().filter(id -> !now.containsKey(id)).forEach(update::addExited);
    if (update.getExitedList().stream()
        .anyMatch(id -> !requireNonNull(inside.get(id)).getKey().isEmpty())) {
      update
          .getExitedList()
          .forEach(id -> update.addExitedKeys(requireNonNull(inside.get(id)).getKey()));
    }
    now.forEach(
        (id, collider) -> {
          if (!inside.containsKey(id)) {
            update.addEntered(collider);
          } else if (!collider.equals(inside.get(id)) && !isGeofence()) {
            update.addMoved(collider);
          }
        });
    return update.build();
  }

  private WatchResponse apply(WatchResponse update) {
    apply(update, inside);
    return update;
  }

  private static void apply(WatchResponse update, Map<Long, Collider> to) {
    update.getExitedList().forEach(to::remove);
    Stream.concat(update.getEnteredList().stream(), update.getMovedList().stream())
        .forEach(collider -> to.put(collider.getId(), collider));
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (stream != null) {
      stream.close();
    }
  }
}
