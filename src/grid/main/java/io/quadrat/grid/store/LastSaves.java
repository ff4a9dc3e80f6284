package io.quadrat.grid.store;

import com.google.common.collect.Sets;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import java.util.Collections;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The relaxed writes that this node has acknowledged and not saved. A registry that must stop
 * before it could save leaves them here, where they are tried until the database takes them. Its
 * successor waits meanwhile. Thread-safe.
 */
public final class LastSaves {
  private static final Logger LOG = LoggerFactory.getLogger(LastSaves.class);
  private static final Executor AFTER_A_PAUSE =
      CompletableFuture.delayedExecutor(250, TimeUnit.MILLISECONDS);

  private final Writer writer;
  private final Set<Address.OfRegistry> serving = ConcurrentHashMap.newKeySet();
  private final Set<Address.OfRegistry> kept = ConcurrentHashMap.newKeySet();

  LastSaves(Writer writer) {
    this.writer = writer;
  }

  /** Says whether a running registry of a relaxed world has unsaved writes. */
  public void note(Address.OfRegistry registry, boolean unsaved) {
    if (unsaved) {
      serving.add(registry);
    } else {
      serving.remove(registry);
    }
  }

  /**
   * Takes over a whole save, which starts when the registry's last attempt has ended.
   *
   * @param owed whether it has acknowledged writes. Otherwise it is tried once.
   */
  public CompletableFuture<Ack> keep(Save save, CompletableFuture<?> lastAttempt, boolean owed) {
    CompletableFuture<Ack> done = new CompletableFuture<>();
    Futures.always(lastAttempt, () -> attempt(save, owed, done));
    return done;
  }

  /**
   * Holds a registry's successor back, and this node's stop, until the registry's last work has
   * ended.
   */
  public void hold(Address.OfRegistry registry, CompletableFuture<?> work) {
    kept.add(registry);
    Futures.always(work, () -> kept.remove(registry));
  }

  /** The registries whose saves have been taken over. */
  public Set<Address.OfRegistry> kept() {
    return Collections.unmodifiableSet(kept);
  }

  /** How many registries would lose writes if the node ended now. */
  public int count() {
    return Sets.union(serving, kept).size();
  }

  private void attempt(Save save, boolean owed, CompletableFuture<Ack> done) {
    Futures.then(
        Futures.attempt(() -> writer.save(save)),
        outcome -> done.complete(Ack.DONE),
        failure -> {
          if (!owed) {
            done.completeExceptionally(failure);
          } else if (writer.isClosed()) {
            LOG.error("Relaxed writes were lost: {}", failure.getMessage());
          } else {
            AFTER_A_PAUSE.execute(() -> attempt(save, true, done));
          }
        });
  }
}
