package io.quadrat.client;

import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.v1.Collider;
import io.quadrat.v1.WatchManyRequest;
import io.quadrat.v1.WatchManyResponse;
import io.quadrat.v1.WatchSpec;
import io.quadrat.v1.WatchUpdate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Many watches on one stream, which reconnects. After a break each gives just the difference from
 * what it last gave; what crossed a region during the break is lost. One thread reads; any may set,
 * remove or close.
 */
public final class WatchGroup implements AutoCloseable {
  private final Endpoints endpoints;
  private final String world;
  private final Map<Long, Watch> byId = new LinkedHashMap<>();

  /** On the wire no number is used twice, so a removed watch's late updates reach no successor. */
  private final Map<Long, Watch> byNumber = new HashMap<>();

  private long numbers;
  private @Nullable Duplex<WatchManyRequest, WatchManyResponse> stream;
  private boolean closed;

  private static final class Watch {
    final long number;
    final WatchContents inside = new WatchContents();
    WatchSpec spec;
    boolean begun;

    /** Gathers the parts of a new stream's first update. */
    @Nullable WatchContents resumed;

    Watch(long number, WatchSpec spec) {
      this.number = number;
      this.spec = spec;
    }

    WatchSpec onWire() {
      return spec.toBuilder().setId(number).build();
    }

    /** What to tell the reader, if anything. */
    @Nullable WatchUpdate take(WatchUpdate part) {
      WatchUpdate.Builder update = part.toBuilder();
      if (resumed != null) {
        resumed.apply(part.getExitedList(), part.getEnteredList(), part.getMovedList());
        if (part.getMore()) {
          return null;
        }
        update = inside.changeTo(resumed, spec.getGeofence());
        resumed = null;
        if (begun
            && update.getEnteredCount() + update.getMovedCount() + update.getExitedCount() == 0) {
          return null;
        }
      }
      begun = !part.getMore();
      inside.apply(update.getExitedList(), update.getEnteredList(), update.getMovedList());
      return update.setId(spec.getId()).build();
    }
  }

  WatchGroup(Endpoints endpoints, String world) {
    this.endpoints = endpoints;
    this.world = world;
  }

  /** Adds a watch, or replaces the settings of the one with its id. */
  public void set(WatchSpec.Builder spec) {
    set(List.of(spec.build()));
  }

  public synchronized void set(List<WatchSpec> specs) {
    List<Watch> changed = new ArrayList<>();
    for (WatchSpec spec : specs) {
      Watch watch = byId.computeIfAbsent(spec.getId(), id -> new Watch(numbers++, spec));
      watch.spec = spec;
      byNumber.put(watch.number, watch);
      changed.add(watch);
    }
    send(changed);
  }

  /** Ends watches. No later update names them. */
  public synchronized void remove(long... ids) {
    WatchManyRequest.Builder request = WatchManyRequest.newBuilder().setWorld(world);
    for (long id : ids) {
      Watch watch = byId.remove(id);
      if (watch != null) {
        byNumber.remove(watch.number);
        request.addRemove(watch.number);
      }
    }
    if (stream != null) {
      stream.send(request.build());
    }
  }

  /**
   * Waits for the next updates. A watch's first has what is inside. Bad settings throw
   * INVALID_ARGUMENT; once they are replaced or removed, all watches go on. After {@link #close} it
   * throws CANCELLED.
   */
  public List<WatchUpdate> next() {
    List<WatchUpdate> updates = List.of();
    while (updates.isEmpty()) {
      updates = take(read());
    }
    return updates;
  }

  /** What a watch holds as of its last update, by id. Only for the thread that reads. */
  public synchronized Map<Long, Collider> inside(long id) {
    Watch watch = byId.get(id);
    return watch == null ? Map.of() : watch.inside.view();
  }

  private WatchManyResponse read() {
    Duplex<WatchManyRequest, WatchManyResponse> open = current();
    if (open != null) {
      try {
        return read(open);
      } catch (StatusRuntimeException e) {
        if (!Endpoints.isPassing(e)) {
          throw e;
        }
      }
    }
    return endpoints.retrying(channel -> read(connect(channel)));
  }

  private WatchManyResponse read(Duplex<WatchManyRequest, WatchManyResponse> open) {
    try {
      return open.next();
    } catch (StatusRuntimeException e) {
      disconnect();
      throw e;
    }
  }

  private synchronized @Nullable Duplex<WatchManyRequest, WatchManyResponse> current() {
    return stream;
  }

  private synchronized Duplex<WatchManyRequest, WatchManyResponse> connect(Channel channel) {
    if (closed) {
      throw Status.CANCELLED.withDescription("the watches are closed").asRuntimeException();
    }
    Duplex<WatchManyRequest, WatchManyResponse> fresh = new Duplex<>(channel, Rpcs.WATCH_MANY);
    stream = fresh;
    byId.values().forEach(watch -> watch.resumed = new WatchContents());
    send(byId.values());
    return fresh;
  }

  private void send(Collection<Watch> watches) {
    if (stream != null) {
      for (List<WatchSpec> piece :
          Batches.ofMessages(watches.stream().map(Watch::onWire).toList())) {
        stream.send(WatchManyRequest.newBuilder().setWorld(world).addAllSet(piece).build());
      }
    }
  }

  private synchronized List<WatchUpdate> take(WatchManyResponse response) {
    List<WatchUpdate> updates = new ArrayList<>();
    for (WatchUpdate part : response.getUpdatesList()) {
      Watch watch = byNumber.get(part.getId());
      WatchUpdate update = watch == null ? null : watch.take(part);
      if (update != null) {
        updates.add(update);
      }
    }
    return updates;
  }

  private synchronized void disconnect() {
    if (stream != null) {
      stream.close();
      stream = null;
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    disconnect();
  }
}
