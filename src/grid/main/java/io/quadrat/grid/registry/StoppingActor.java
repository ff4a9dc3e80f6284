package io.quadrat.grid.registry;

import static io.quadrat.grid.actor.Entity.run;
import static io.quadrat.grid.registry.RegistryActor.ignoringRest;
import static io.quadrat.grid.registry.RegistryActor.states;
import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import io.quadrat.grid.actor.Entity;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.protocol.RegistryProtocol.Command;
import io.quadrat.grid.protocol.RegistryProtocol.LastSaveOver;
import io.quadrat.grid.protocol.RegistryProtocol.LastSaveOverdue;
import io.quadrat.grid.protocol.RegistryProtocol.SaveDue;
import io.quadrat.grid.protocol.RegistryProtocol.SaveFailed;
import io.quadrat.grid.protocol.RegistryProtocol.Saved;
import io.quadrat.grid.store.Save;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The states of a registry that stops.
 *
 * <pre>
 * stopping ─▶ handingOver ─▶ lingering
 *    └─▶ abandoning ─────────────┘ </pre>
 */
final class StoppingActor {
  private static final Logger LOG = LoggerFactory.getLogger(RegistryActor.class);

  /**
   * How long a registry that moves waits for its last save, and then for its history, before it
   * leaves the rest to its node.
   */
  private static final Duration LAST_SAVE = Duration.ofSeconds(2);

  /** Time for the other nodes to hear of that. Sharding allows a little more than all these. */
  private static final Duration LINGER = Duration.ofSeconds(4);

  private final Entity<Command> entity;
  private final ActorEffects effects;
  private final Registry registry;

  StoppingActor(ActorEffects effects, Registry registry) {
    this.effects = effects;
    entity = effects.entity();
    this.registry = registry;
  }

  /** Saves what is left. */
  Behavior<Command> stopping() {
    entity.schedule(new LastSaveOverdue(), LAST_SAVE);
    registry.close();
    Saver saver = registry.saver;
    return saver.isClean()
        ? handingOver()
        : ignoringRest(
            states()
                .onMessage(
                    Saved.class,
                    saved ->
                        !saver.saved(saved.outcome())
                            ? Behaviors.stopped()
                            : saver.isClean() ? handingOver() : Behaviors.same())
                .onMessage(SaveFailed.class, failed -> run(() -> saver.failed(failed.cause())))
                .onMessage(LastSaveOverdue.class, overdue -> abandoning())
                .onMessage(SaveDue.class, due -> run(saver::flushNow)));
  }

  /** All is saved, and the history follows. */
  private Behavior<Command> handingOver() {
    CompletableFuture<Ack> left = registry.handOver(completedFuture(Ack.DONE));
    if (left.isDone()) {
      return Behaviors.stopped();
    }
    entity.pipe(left, done -> new LastSaveOver(), failure -> new LastSaveOver());
    entity.reschedule(new LastSaveOverdue(), LAST_SAVE);
    return ignoringRest(
        states()
            .onMessage(LastSaveOver.class, over -> Behaviors.stopped())
            .onMessage(LastSaveOverdue.class, overdue -> lingering(left)));
  }

  /** A sync world owes nobody its last save, but its history needs it. */
  private Behavior<Command> abandoning() {
    WorldSettings settings = registry.spec().settings();
    Save rest =
        registry.saver.abandon(
            Refusal.unavailable(
                "the database did not take the write before this part of the world moved"));
    if (settings.relaxed()) {
      LOG.warn(
          "A part of {} stays unavailable until the database has taken its relaxed writes",
          settings.name());
    }
    return settings.relaxed() || registry.hasHistory()
        ? lingering(registry.handOver(effects.keep(rest)))
        : Behaviors.stopped();
  }

  /** The node goes on with the rest, and holds the successor back. */
  private Behavior<Command> lingering(CompletableFuture<Ack> rest) {
    effects.store().lastSaves().hold(effects.address(), rest);
    entity.pipe(rest, done -> new LastSaveOver(), failure -> new LastSaveOver());
    entity.schedule(new LastSaveOver(), LINGER);
    return ignoringRest(states().onMessage(LastSaveOver.class, over -> Behaviors.stopped()));
  }
}
