package io.quadrat.grid.registry;

import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldWork;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Room;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.visit.Trails;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Does all of a batch that may take long or be refused, and takes its room. It changes no collider.
 */
record Rehearsal(
    ColliderTable table,
    Trails trails,
    OwnedColliders owned,
    DeltaBuilder deltas,
    Feeds feeds,
    Intake intake,
    Limits limits,
    Effects effects) {
  /** What a trial has done is done again when the batch is applied. */
  private static final Duration LONGEST_TRIAL = WorldWork.LONGEST_TURN.dividedBy(2);

  /**
   * A batch that can be applied.
   *
   * @param removed the ids that it removes by place
   * @param visits null in a world without feeds
   */
  record Batch(FixFilter fixes, long[] removed, @Nullable VisitPlan visits) {}

  /**
   * The same before it is admitted, with the colliders that its patches make larger, and its charge
   * for copies.
   */
  private record Trial(
      FixFilter fixes,
      long[] removed,
      @Nullable PatchTrial patched,
      Colliders grown,
      long copyBytes) {}

  Batch admit(Changes changes, Deadline deadline, long now) {
    Trial trial = run(changes, deadline);
    if (trial.grown.size() > 0) {
      intake.admit(Room.ofGrown(trial.grown), 0);
    }
    intake.admit(Room.of(changes), trial.copyBytes);
    if (trial.patched == null && changes.fixes().isNone()) {
      return new Batch(trial.fixes, trial.removed, null);
    }
    try (Charge room = effects.account().charge(Resource.KEPT)) {
      if (trial.fixes.created().size() > 0) {
        intake.admit(Room.ofGrown(trial.fixes.created()), 0);
      }
      PatchTrial patched = trial.patched;
      return new Batch(
          trial.fixes,
          trial.removed,
          patched == null || !feeds.exist()
              ? null
              : attempt(
                  deadline,
                  WorldWork.LONGEST_TURN,
                  () -> feeds.plan(now, room).add(trial.fixes, trial.removed, patched)));
    } catch (Refusal refused) {
      // Nobody has promised this room, so other registries may have taken their parts.
      throw refused.code() == Refusal.Code.RESOURCE_EXHAUSTED
          ? inPart(refused, refused.code())
          : refused;
    }
  }

  /** Holds the room that a batch's patches will need. */
  void promise(Changes changes, Deadline deadline) {
    intake.promise(Room.ofGrown(run(changes, deadline).grown), deadline);
  }

  /** Copies spread over the nodes as colliders do over the registries. */
  long copyLimit(WorldSpec spec) {
    return limits.copyBytes() / spec.registries() * effects.nodes();
  }

  private Trial run(Changes given, Deadline deadline) {

    long[] removed = attempt(deadline, WorldWork.LONGEST_TURN, () -> owned.removedByPlace(given));
    return attempt(
        deadline,
        LONGEST_TRIAL,
        () -> {
          FixFilter fixes = FixFilter.of(given, removed, table, trails);
          Changes changes = fixes.changes();
          PatchTrial patched =
              changes.patches().isEmpty() && !feeds.exist()
                  ? null
                  : new PatchTrial(table, changes, removed);
          Colliders grown = patched == null ? new Colliders(0) : patched.grown(limits);
          Changes adding = changes.alsoPutting(grown);
          MoveTrial moves = new MoveTrial(table, adding);
          moves.rehearse();
          return new Trial(
              fixes, removed, patched, grown, copyBytes(moves, deltas.copies.mostGrowth(adding)));
        });
  }

  /**
   * What a batch is charged for this node's share of its copies. Up to one for each collider is
   * counted only afterwards, so that a full world's shapes can still move across borders.
   */
  private long copyBytes(MoveTrial trial, long most) {
    long left = Math.max(0, copyLimit(deltas.spec()) - deltas.copies.bytes());
    long spare = Math.max(0, (long) HeapSizes.INDEXED * table.count() - deltas.copies.bytes());
    if (most <= left && effects.account().hasRoomFor(Resource.DATA, most - spare)) {
      return 0;
    }
    long growth = trial.growthOf(deltas.copies);
    if (growth > left) {
      throw limits.tooManyCopies();
    }
    return Math.max(0, growth - spare) / effects.nodes();
  }

  private <T> T attempt(Deadline deadline, Duration time, Supplier<T> trial) {
    try {
      return effects.account().work.inTurn(deadline, time, trial);
    } catch (WorldWork.Overrun tooLong) {
      throw inPart(tooLong, Refusal.Code.DEADLINE_EXCEEDED);
    }
  }

  private Refusal inPart(Refusal refusal, Refusal.Code code) {
    return deltas.spec().registries() == 1 ? refusal : refusal.inPart(code);
  }
}
