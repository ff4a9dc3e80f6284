package io.quadrat.server;

import akka.Done;
import akka.actor.CoordinatedShutdown;
import io.quadrat.grid.actor.Messenger;
import io.quadrat.grid.store.LastSaves;
import io.quadrat.grid.store.Store;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Holds a clean stop back while it would lose relaxed writes. */
final class LastSavesWait {
  private static final Logger LOG = LoggerFactory.getLogger(LastSavesWait.class);
  private static final Duration REMINDER = Duration.ofSeconds(10);

  private final Store store;
  private final Messenger messenger;
  private final CoordinatedShutdown shutdown;
  private Deadline reminder = Deadline.after(Duration.ZERO);

  private LastSavesWait(Store store, Messenger messenger, CoordinatedShutdown shutdown) {
    this.store = store;
    this.messenger = messenger;
    this.shutdown = shutdown;
  }

  /** The phases are those of quadrat-akka.conf. */
  static void addTo(CoordinatedShutdown shutdown, Store store, Messenger messenger) {
    LastSavesWait wait = new LastSavesWait(store, messenger, shutdown);
    LastSaves saves = store.lastSaves();
    // Until the hand-off its worlds still answer, which no successor could without the database.
    shutdown.addTask(
        "await-database", "wait", () -> wait.during(() -> !store.isUp() && saves.count() > 0));
    shutdown.addTask("last-saves", "wait", () -> wait.during(() -> !saves.kept().isEmpty()));
  }

  private CompletableFuture<Done> during(BooleanSupplier unsaved) {
    CompletableFuture<Done> done = new CompletableFuture<>();
    check(unsaved, done);
    return done;
  }

  private void check(BooleanSupplier unsaved, CompletableFuture<Done> done) {
    if (!unsaved.getAsBoolean() || Expulsion.hasHappened(shutdown) || store.isExpelled()) {
      done.complete(Done.done());
      return;
    }
    if (reminder.hasPassed()) {
      reminder = Deadline.after(REMINDER);
      LOG.warn(
          "This node waits for the database before it stops, as {} registries have relaxed writes to save. Killing it loses those",
          store.lastSaves().count());
    }
    messenger.schedule(Duration.ofMillis(100), () -> check(unsaved, done));
  }
}
