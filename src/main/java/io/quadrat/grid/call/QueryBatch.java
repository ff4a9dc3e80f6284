package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Region;
import io.quadrat.geometry.Regions;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Ids;
import io.quadrat.index.Query;
import io.quadrat.index.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Checked queries, as they were asked.
 *
 * @param subjects for the place of each query that is about a stored collider, that collider's id
 */
public record QueryBatch(List<Query> queries, Map<Integer, Long> subjects) {
  /** The queries, with their subjects' present shapes as regions. */
  CompletableFuture<List<Query>> resolve(Coordinator call) {
    if (subjects.isEmpty()) {
      return completedFuture(queries);
    }
    long[] ids = Ids.distinct(subjects.values().stream().mapToLong(Long::longValue).toArray());
    return call.get(ids, Selection.ALL)
        .thenApply(
            found -> {
              ColliderTable table = ColliderTable.of(found);
              List<Query> resolved = new ArrayList<>(queries);
              subjects.forEach(
                  (place, id) -> {
                    int row = table.find(id);
                    if (row < 0) {
                      throw Refusal.notFound(
                          "queries["
                              + place
                              + "]: there is no collider with the id "
                              + Long.toUnsignedString(id));
                    }
                    Region shape =
                        Regions.of(table.rows().shape(row), call.settings().geographic());
                    resolved.set(place, queries.get(place).from(shape, id));
                  });
              return resolved;
            });
  }
}
