package io.quadrat.server.http.connection;

import io.quadrat.grid.core.Quota;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one response that wait for its client to read. They count as memory in flight, so a
 * client that asks and does not read is refused before it fills the heap. Thread-safe.
 */
public final class Delivery {
  /** A client that keeps up gets a message of this size, whatever others have left unread. */
  private static final int SMALL = 16 * 1024;

  private @Nullable Supplier<Quota.Share> payer;
  private Quota.@Nullable Share memory;
  private long unsent;
  private boolean ended;

  Delivery() {}

  /** It is asked at the first bytes, when the call has named its world. */
  public synchronized void chargeTo(Supplier<Quota.Share> share) {
    payer = share;
  }

  /** Whether a stream may go on with so large a message. */
  public synchronized boolean hasRoomFor(long bytes) {
    return payer == null || unsent + bytes <= SMALL || payer.get().hasRoomFor(bytes);
  }

  synchronized void queued(long bytes) {
    if (!ended && payer != null) {
      memory = memory == null ? payer.get() : memory;
      memory.force(bytes);
      unsent += bytes;
    }
  }

  public synchronized void sent(long bytes) {
    if (memory != null) {
      long freed = Math.min(bytes, unsent);
      memory.giveBack(freed);
      unsent -= freed;
    }
  }

  /** The response is over, sent or not. */
  synchronized void end() {
    ended = true;
    sent(unsent);
  }
}
