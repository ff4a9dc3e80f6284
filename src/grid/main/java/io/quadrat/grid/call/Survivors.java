package io.quadrat.grid.call;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Selection;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Tells, before a write, which colliders will be there after it. */
final class Survivors {
  private Survivors() {}

  /**
   * Adds to a table those of some ids that the changes leave or create, and all that the changes
   * put.
   */
  static CompletableFuture<Ack> find(
      Coordinator call, long[] ids, Changes changes, ColliderTable into) {
    return call.get(ids, Selection.ALL)
        .thenApply(
            stored -> {
              LongSet removed = new LongOpenHashSet(changes.remove());
              List<IntPredicate> removals =
                  changes.removeWhere().stream()
                      .map(where -> where.over(stored, call.settings().bounds()))
                      .toList();
              for (int row = 0; row < stored.size(); row++) {
                int asked = row;
                if (!removed.contains(stored.id(row))
                    && removals.stream().noneMatch(where -> where.test(asked))) {
                  into.put(stored, row);
                }
              }
              IntStream.range(0, changes.put().size()).forEach(row -> into.put(changes.put(), row));
              addCreated(ids, changes, into);
              return Ack.DONE;
            });
  }

  private static void addCreated(long[] ids, Changes changes, ColliderTable into) {
    Collider like = changes.fixes().create();
    if (like == null) {
      return;
    }
    LongSet asked = new LongOpenHashSet(ids);
    for (int move = 0; move < changes.moved().length; move++) {
      long id = changes.moved()[move];
      if (asked.contains(id) && into.find(id) < 0) {
        into.put(
            Colliders.of(
                List.of(
                    new Collider(id, changes.afterMove(move, like.shape()), like.attributes()))),
            0);
      }
    }
  }
}
