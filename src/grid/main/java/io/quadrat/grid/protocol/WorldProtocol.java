package io.quadrat.grid.protocol;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.store.StoredWorld;
import io.quadrat.index.visit.FeedSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a world receives, and what it replies. One that does not exist refuses all calls but
 * Create and InUse as not found.
 */
public interface WorldProtocol {
  /** A message for a world. */
  sealed interface Command {}

  /** What others may ask. */
  sealed interface Call extends Command, Request {}

  /** What the world's own futures and timers, and sharding, tell it. */
  sealed interface Event extends Command {}

  /** Makes the world. */
  record Create(WorldSettings settings, Reply<WorldSpec> reply) implements Call {}

  /** Gives the present generation, and counts as use. */
  record Resolve(Reply<WorldSpec> reply) implements Call {}

  /** Changes the layout. */
  record Update(LayoutChange change, Reply<WorldSpec> reply) implements Call {}

  /** Adapts the layout now. */
  record Rebalance(Reply<WorldSpec> reply) implements Call {}

  /** Adds a feed. */
  record AddFeed(FeedSpec feed, Reply<WorldSpec> reply) implements Call {}

  /** Removes a feed. */
  record DropFeed(String name, Reply<WorldSpec> reply) implements Call {}

  /** Removes all colliders. */
  record Clear(WriteStamp stamp, Reply<Ack> reply) implements Call {}

  /** Removes the world. */
  record Delete(WriteStamp stamp, Reply<Ack> reply) implements Call {}

  /** Asks whether the actors of this id should stay in memory. */
  record InUse(long id, Reply<Usage> reply) implements Call {}

  /** Stores the colliders for copies to start from, unless they are as they were. */
  record TakeSnapshot(Reply<Snapshotted> reply) implements Call {}

  /** A snapshot's id, and the settings that its world had. */
  record Snapshotted(long id, WorldSettings settings) {}

  /** A part of the memory world with this id is gone, so all of it must go. */
  record Lose(long id, Reply<Ack> reply) implements Call {}

  /** The world has been loaded, or has reached its next generation. */
  record Changed(StoredWorld stored) implements Event {}

  /**
   * The new layout does not fit, or a later write has overtaken the change. Nothing has changed.
   */
  record ChangeDeclined(Refusal cause) implements Event {}

  /** A change has failed, and only the database knows its state. */
  record ChangeFailed(Refusal cause) implements Event {}

  /** It is time to look at the world's size and load. */
  record SurveyDue() implements Event {}

  /** It is time to see whether the world has been idle for too long. */
  record EndDue() implements Event {}

  /**
   * The registries and cells of a generation have answered.
   *
   * @param caller who asked for the survey, if anyone
   */
  record Surveyed(WorldSpec spec, Findings findings, @Nullable Reply<WorldSpec> caller)
      implements Event {}

  /** Some have not. */
  record SurveyFailed(Refusal cause, @Nullable Reply<WorldSpec> caller) implements Event {}

  /** The database is back after an outage, in which it may have lost commits. */
  record CheckStored() implements Event {}

  /** That could not be checked. */
  record CheckFailed() implements Event {}

  /** No call has come for a while. */
  record Idle() implements Event {}

  /** The world is moving or being put away. */
  record Stop() implements Event {}

  /** Null keeps a value; depth and capacity come together. */
  record LayoutChange(
      @Nullable Rect bounds,
      @Nullable Integer depth,
      @Nullable Integer capacity,
      WorldSettings.@Nullable Axis firstAxis,
      @Nullable Double history) {}

  /** Whether any node has used the world lately. */
  record Usage(boolean used) {}

  /**
   * The registries that the world should have, the capacity in force, and each adaptive cell.
   *
   * @param overweight the present layout does not fit, and the cells have not been asked
   */
  record Findings(
      int registries, int capacity, List<CellProtocol.Condition> cells, boolean overweight) {}
}
