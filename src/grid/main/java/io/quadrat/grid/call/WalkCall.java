package io.quadrat.grid.call;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.query.Way;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Report;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.time.Mover;
import io.quadrat.index.walk.Crowd;
import io.quadrat.index.walk.Walked;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The writes of a step: its changes, then the moves that its walks come to. Walks are worked out
 * here, from what the cells have around each, so borders between cells play no part.
 */
public final class WalkCall {
  private final Coordinator call;
  private final WriteCall write;
  private final Changes changes;
  private final WalkBatch batch;
  private final long[] ids;
  private final ColliderTable bodies = new ColliderTable();

  /**
   * What the changes and the walks have done together.
   *
   * @param movers the way of each collider that has moved, if the changes were traced
   */
  public record Written(Report report, List<Walked> walked, List<Mover> movers) {}

  public WalkCall(WriteCall write, Changes changes, WalkBatch batch) {
    this.write = write;
    this.changes = changes;
    this.batch = batch;
    call = write.call();
    ids = batch.ids();
  }

  /** The check runs before anything is written, and may refuse the step. */
  public CompletableFuture<Report> applyChanges(Supplier<CompletableFuture<Ack>> check) {
    return ids.length == 0
        ? write.run(changes, check)
        : write.run(
            changes.with(changes.time(), true),
            ids,
            () -> check.get().thenCombine(checkWalkers(), (queries, walkers) -> Ack.DONE));
  }

  /** Takes what {@link #applyChanges} gave. */
  public CompletableFuture<Written> walk(Report changed) {
    return ids.length == 0
        ? completedFuture(new Written(changed, List.of(), changed.movers()))
        : refreshBodies()
            .thenApply(fresh -> crowd(changed.movers()))
            .thenCompose(this::solve)
            .thenCompose(walked -> store(changed, walked));
  }

  private CompletableFuture<Ack> checkWalkers() {
    return Survivors.find(call, ids, changes, bodies)
        .thenApply(
            found -> {
              for (int place = 0; place < ids.length; place++) {
                if (bodies.find(ids[place]) < 0) {
                  throw Refusal.notFound(batch.missing().apply(place));
                }
              }
              return found;
            });
  }

  /** The changes may have turned a walker, or given it another shape. */
  private CompletableFuture<Ack> refreshBodies() {
    if (changes.patches().isEmpty()
        && (changes.rotations().length == 0
            || Arrays.stream(changes.moved()).allMatch(id -> bodies.find(id) < 0))) {
      return completedFuture(Ack.DONE);
    }
    return call.get(ids, Selection.ALL)
        .thenApply(
            stored -> {
              IntStream.range(0, stored.size()).forEach(row -> bodies.put(stored, row));
              return Ack.DONE;
            });
  }

  private Crowd crowd(List<Mover> movers) {
    if (movers.isEmpty()) {
      return new Crowd(batch.walks(), bodies, movers);
    }
    RecentMoves recent = call.view().recentMoves();
    long step = RecentMoves.fingerprint(changes, batch.walks());
    Crowd crowd = new Crowd(batch.walks(), bodies, recent.recall(step, movers));
    recent.remember(step, crowd.noticed());
    return crowd;
  }

  private CompletableFuture<List<Walked>> solve(Crowd crowd) {
    return call.inTurn(call.enqueue(ids.length), true, () -> QueryCall.run(call, crowd.questions()))
        .thenCompose(
            answers -> {
              crowd.learn(answers);
              try {
                List<Walked> walked = crowd.walk();
                return walked == null ? solve(crowd) : completedFuture(walked);
              } catch (Crowd.Unwalkable refused) {
                throw Refusal.exhausted(String.valueOf(refused.getMessage()));
              }
            });
  }

  /** With no time of their own, the moves get the latest, which is that of the changes. */
  private CompletableFuture<Written> store(Report changed, List<Walked> walked) {
    int dimensions = call.settings().dimensions();
    double[] centres = new double[dimensions * ids.length];
    for (int place = 0; place < ids.length; place++) {
      centres[dimensions * place] = walked.get(place).to().x();
      centres[dimensions * place + 1] = walked.get(place).to().y();
      if (dimensions == 3) {
        centres[3 * place + 2] = walked.get(place).to().z();
      }
    }
    return write
        .send(Changes.moving(ids, centres).with(null, changes.traced()))
        .thenApply(
            moved ->
                new Written(Report.sum(List.of(changed, moved)), walked, ways(changed, moved)));
  }

  /**
   * A walker's way is its walk alone, wherever it was stored and whatever the changes did to it.
   */
  private List<Mover> ways(Report changed, Report moved) {
    if (!changes.traced()) {
      return List.of();
    }
    Map<Long, Vec> starts = new HashMap<>();
    batch.walks().forEach(walk -> starts.put(walk.id(), walk.from()));
    List<Mover> ways = new ArrayList<>(changed.movers());
    ways.removeIf(mover -> starts.containsKey(mover.id()));
    for (Mover walker : moved.movers()) {
      Vec from = requireNonNull(starts.get(walker.id()));
      Shape end = walker.way().last();
      ways.add(
          new Mover(
              walker.id(),
              walker.attributes(),
              new Way(List.of(end.movedTo(from.x(), from.y(), from.z()), end), false)));
    }
    return ways;
  }
}
