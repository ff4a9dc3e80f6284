package io.quadrat.grid.watch;

import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The watches of one stream. Its reader pulls, and what it has not pulled is merged. Thread-safe.
 */
public final class Subscription implements AutoCloseable {
  /** Beyond what any stream takes. */
  private static final int OWN_BYTES = 6000;

  private static final int MESSAGE_BYTES = 1 << 20;

  /** A smaller message is part of what its stream is charged. */
  private static final int SMALL_MESSAGE = 4096;

  private final MirrorUpdater updater;
  private final Runnable onClose;
  private final Map<Long, Watch> watches = new HashMap<>();
  private final Deque<Watch> withNews = new ArrayDeque<>();
  private @Nullable CompletableFuture<List<Events>> reader;
  private final Charge count;
  private final Charge own;

  /** The updates that its reader has taken, until it asks for more. */
  private final Charge message;

  /** Cancelled by the close, which may itself wait behind a costly watch. */
  private final Deadline life = Deadline.never();

  private long timerAt = System.nanoTime();
  private @Nullable Refusal failure;
  private boolean closed;

  Subscription(MirrorUpdater updater, Runnable onClose) {
    this.updater = updater;
    this.onClose = onClose;
    message = updater.account.charge(Resource.IN_FLIGHT).until(life);
    own = updater.account.charge(Resource.KEPT).until(life);
    count = updater.account.charge(Resource.WATCHES);
    updater.run(() -> updater.subscriptions.add(this));
  }

  /** Ends some watches, then starts or replaces others. */
  public CompletableFuture<Ack> change(List<Long> remove, Map<Long, Interest> set) {
    CompletableFuture<Ack> done = new CompletableFuture<>();
    updater.run(
        () -> {
          remove.forEach(this::end);
          long added = set.keySet().stream().filter(id -> !watches.containsKey(id)).count();
          try {
            life.check();
            own.resize(OWN_BYTES);
            count.add(added);
          } catch (RuntimeException refused) {
            done.completeExceptionally(refused);
            return;
          }
          updater.host.meters().watches.addAndGet(added);
          set.forEach(this::set);
          done.complete(Ack.DONE);
          updater.advance();
        });
    return done;
  }

  /** The next updates. Call again only when it has completed. */
  public CompletableFuture<List<Events>> next() {
    CompletableFuture<List<Events>> next = new CompletableFuture<>();
    updater.run(
        () -> {
          message.force(0);
          reader = next;
          deliver();
        });
    return next;
  }

  void deliver() {
    CompletableFuture<List<Events>> waiting = reader;
    if (waiting == null) {
      return;
    }

    List<Events> updates = withNews.isEmpty() ? List.of() : takeDue();
    Refusal cause = failure != null ? failure : updater.failure;
    if (cause != null) {
      waiting.completeExceptionally(cause);
    } else if (!updates.isEmpty()) {
      reader = null;
      waiting.complete(updates);
    }
  }

  private List<Events> takeDue() {
    List<Events> updates = new ArrayList<>();
    AtomicLong budget = new AtomicLong(MESSAGE_BYTES);
    long soonest = Long.MAX_VALUE;
    for (int left = withNews.size(); left > 0 && budget.get() > 0; left--) {
      Watch watch = withNews.removeFirst();
      long wait = watch.nanosUntilDue();
      if (watch.failure != null && watch.equals(watches.get(watch.id))) {
        failure = watch.failure;
      } else if (wait > 0) {
        soonest = Math.min(soonest, wait);
        withNews.add(watch);
      } else if (watch.heldExits.holdsUpdate()) {
        withNews.add(watch);
      } else if (watch.equals(watches.get(watch.id))) {
        Events events = watch.take(updater.mirror.colliders, budget);
        updates.add(events);
        if (events.more()) {
          withNews.add(watch);
        }
      }
    }
    long bytes = MESSAGE_BYTES - budget.get();
    if (bytes > SMALL_MESSAGE && !message.tryResize(2 * bytes)) {
      failure = updater.host.limits().tooManyBytes();
    }
    long now = System.nanoTime();
    if (soonest != Long.MAX_VALUE && (timerAt - now <= 0 || timerAt - now > soonest)) {
      timerAt = now + soonest;
      updater.later(Duration.ofNanos(soonest), this::deliver);
    }
    return updates;
  }

  private void set(long id, Interest interest) {
    Watch known = watches.get(id);
    if (known == null) {
      watches.put(
          id,
          updater.mirror.add(
              id, interest, updater.account.charge(Resource.KEPT), life, withNews::add));
    } else {
      updater.mirror.replace(known, interest);
    }
  }

  private void end(long id) {
    Watch watch = watches.remove(id);
    if (watch != null) {
      updater.mirror.remove(watch);
      count.add(-1);
      updater.host.meters().watches.decrementAndGet();
    }
  }

  @Override
  public void close() {
    life.cancel();
    updater.run(
        () -> {
          if (!closed) {
            closed = true;
            List.copyOf(watches.keySet()).forEach(this::end);
            updater.subscriptions.remove(this);
            onClose.run();
          }
        });
  }
}
