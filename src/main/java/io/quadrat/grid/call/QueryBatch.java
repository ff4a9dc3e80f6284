package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Region;
import io.quadrat.geometry.Regions;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Ids;
import io.quadrat.index.Query;
import io.quadrat.index.Selection;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Checked queries, as they were asked.
 *
 * @param subjects for the place of each query that is about a stored collider, that collider's id
 */
public record QueryBatch(List<Query> queries, Map<Integer, Long> subjects) {
  /** The queries, with their subjects' present shapes as regions. */
  CompletableFuture<List<Query>> resolve(Coordinator call, ColliderTable known) {
    if (subjects.isEmpty()) {
      return completedFuture(queries);
    }
    return call.get(ids(), Selection.ALL)
        .thenApply(
            found -> {
              ColliderTable table = ColliderTable.of(found);
              List<Query> resolved = new ArrayList<>(queries);
              subjects.forEach(
                  (place, id) -> {
                    ColliderTable from = table.find(id) >= 0 ? table : known;
                    int row = require(from, place, id);
                    Region shape = Regions.of(from.rows().shape(row), call.settings().geographic());
                    resolved.set(place, queries.get(place).from(shape, id));
                  });
              return resolved;
            });
  }

  /**
   * Refuses unless every subject will exist once the changes have been applied, and notes their
   * shapes in case another caller removes them meanwhile.
   */
  public CompletableFuture<Ack> checkSubjects(
      Coordinator call, Changes changes, ColliderTable known) {
    if (subjects.isEmpty()) {
      return completedFuture(Ack.DONE);
    }
    return call.get(ids(), Selection.ALL)
        .thenApply(
            stored -> {
              LongSet removed = new LongOpenHashSet(changes.remove());
              List<IntPredicate> removals =
                  changes.removeWhere().stream()
                      .map(where -> where.over(stored, call.settings().bounds()))
                      .toList();
              IntStream.range(0, stored.size())
                  .filter(
                      row ->
                          !removed.contains(stored.id(row))
                              && removals.stream().noneMatch(where -> where.test(row)))
                  .forEach(row -> known.put(stored, row));
              IntStream.range(0, changes.put().size())
                  .forEach(row -> known.put(changes.put(), row));
              subjects.forEach((place, id) -> require(known, place, id));
              return Ack.DONE;
            });
  }

  private long[] ids() {
    return Ids.distinct(subjects.values().stream().mapToLong(Long::longValue).toArray());
  }

  private static int require(ColliderTable table, int place, long id) {
    int row = table.find(id);
    if (row < 0) {
      throw Refusal.notFound(
          "queries[" + place + "]: there is no collider with the id " + Long.toUnsignedString(id));
    }
    return row;
  }
}
