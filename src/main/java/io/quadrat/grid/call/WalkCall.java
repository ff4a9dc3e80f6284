package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.character.Surroundings;
import io.quadrat.geometry.query.Way;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Report;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Selection;
import io.quadrat.index.time.Mover;
import io.quadrat.index.walk.Crowd;
import io.quadrat.index.walk.Walked;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The writes of a step that has walks: its changes, then the moves that the walks come to. Walks
 * are worked out here, from what the cells have around each, so borders between cells play no part.
 */
public final class WalkCall {
  private final Coordinator call;
  private final WriteCall write;
  private final Changes changes;
  private final WalkBatch batch;
  private final long[] ids;
  private final ColliderTable bodies = new ColliderTable();

  /** What the changes and the walks have done together, and how each walk has ended. */
  public record Done(Report report, List<Walked> walked) {
    /** Each collider's way. A walker that the changes have moved too has both as one. */
    public List<Mover> movers() {
      if (walked.isEmpty()) {
        return report.movers();
      }
      Map<Long, Mover> byId = new LinkedHashMap<>();
      report.movers().forEach(mover -> byId.merge(mover.id(), mover, Done::joined));
      return List.copyOf(byId.values());
    }

    private static Mover joined(Mover changed, Mover walked) {
      List<Shape> stops = new ArrayList<>(changed.way().stops());
      stops.set(stops.size() - 1, walked.way().last());
      return new Mover(walked.id(), walked.attributes(), new Way(stops, false));
    }
  }

  private WalkCall(WriteCall write, Changes changes, WalkBatch batch) {
    this.write = write;
    this.changes = changes;
    this.batch = batch;
    call = write.call();
    ids = batch.ids();
  }

  /** The check runs before anything is written, and may refuse the step. */
  public static CompletableFuture<Done> run(
      WriteCall write, Changes changes, WalkBatch batch, Supplier<CompletableFuture<Ack>> check) {
    return batch.walks().isEmpty()
        ? write.run(changes, check).thenApply(report -> new Done(report, List.of()))
        : new WalkCall(write, changes, batch).run(check);
  }

  private CompletableFuture<Done> run(Supplier<CompletableFuture<Ack>> check) {
    return write
        .run(
            changes.with(changes.time(), true),
            ids,
            () -> check.get().thenCombine(checkWalkers(), (queries, walkers) -> Ack.DONE))
        .thenCompose(
            changed ->
                refreshBodies()
                    .thenCompose(fresh -> walk(crowd(changed.movers())))
                    .thenCompose(walked -> store(changed, walked)));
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
    if (changes.isEmpty()) {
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
      return new Crowd(batch.walks(), bodies, movers, call.deadline()::check);
    }
    RecentMoves recent = call.view().recentMoves();
    long step = RecentMoves.fingerprint(changes, batch.walks());
    Crowd crowd =
        new Crowd(batch.walks(), bodies, recent.recall(step, movers), call.deadline()::check);
    recent.remember(step, crowd.noticed());
    return crowd;
  }

  private CompletableFuture<List<Walked>> walk(Crowd crowd) {
    return call.queuedAfterWrite(ids.length, () -> QueryCall.run(call, crowd.questions()))
        .thenCompose(
            answers -> {
              crowd.learn(answers);
              try {
                List<Walked> walked = crowd.walk();
                return walked == null ? walk(crowd) : completedFuture(walked);
              } catch (Surroundings.TooIntricate refused) {
                throw Refusal.exhausted("walks: " + refused.getMessage());
              }
            });
  }

  /** With no time of their own, the moves get the latest, which is that of the changes. */
  private CompletableFuture<Done> store(Report changed, List<Walked> walked) {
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
        .thenApply(moved -> new Done(Report.sum(List.of(changed, moved)), walked));
  }
}
