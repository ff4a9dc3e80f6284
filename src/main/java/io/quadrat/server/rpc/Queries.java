package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.UnknownFieldSet;
import io.quadrat.geometry.Regions;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Ids;
import io.quadrat.index.Query;
import io.quadrat.index.Selection;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.QueryReader;
import io.quadrat.server.convert.QueryReader.Asked;
import io.quadrat.server.convert.Results;
import io.quadrat.server.convert.ShapeReader;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A checked batch of queries. */
record Queries(List<Asked> asked) {
  static Queries read(List<io.quadrat.v1.Query> queries, ShapeReader shapes) {
    return new Queries(
        BadField.refusing(() -> BadField.each("queries", queries, new QueryReader(shapes)::read)));
  }

  /** Gives the results as the field with this number. */
  CompletableFuture<UnknownFieldSet> run(Coordinator call, int field) {
    return resolve(call)
        .thenCompose(
            queries ->
                call.query(queries).thenApply(hits -> Results.asField(field, queries, hits)));
  }

  /** Fetches the stored colliders that queries are about. */
  private CompletableFuture<List<Query>> resolve(Coordinator call) {
    LongArrayList subjects = new LongArrayList();
    List<Query> queries = new ArrayList<>(asked.size());
    for (Asked each : asked) {
      queries.add(each.query());
      if (each.subject() != null) {
        subjects.add(each.subject().longValue());
      }
    }
    if (subjects.isEmpty()) {
      return completedFuture(queries);
    }
    return call.get(Ids.distinct(subjects.toLongArray()), Selection.ALL)
        .thenApply(
            found -> {
              ColliderTable table = ColliderTable.of(found);
              for (int i = 0; i < asked.size(); i++) {
                Long subject = asked.get(i).subject();
                if (subject != null) {
                  int row = table.find(subject);
                  if (row < 0) {
                    throw Refusal.notFound(
                        "queries["
                            + i
                            + "]: there is no collider with the id "
                            + Long.toUnsignedString(subject));
                  }
                  queries.set(
                      i,
                      queries
                          .get(i)
                          .from(
                              Regions.of(table.rows().shape(row), call.settings().geographic()),
                              subject));
                }
              }
              return queries;
            });
  }
}
