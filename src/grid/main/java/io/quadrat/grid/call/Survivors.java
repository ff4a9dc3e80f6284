package io.quadrat.grid.call;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.ColliderTable;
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

  /** Adds to a table those of some ids that the changes leave, and all that the changes put. */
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
              return Ack.DONE;
            });
  }
}
