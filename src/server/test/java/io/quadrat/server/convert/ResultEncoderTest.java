package io.quadrat.server.convert;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.grid.call.BatchCall;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.QueryResponse;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WriteReport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ResultEncoderTest {
  private final Random random = new Random(11);
  private final Replies replies = Replies.PLANAR;

  @Test
  void givesTheSameBytesAsTheGeneratedEncoder() {
    for (int round = 0; round < 300; round++) {
      List<Query> queries = new ArrayList<>();
      List<Hits> hits = new ArrayList<>();
      Map<Integer, Refusal> failed = new HashMap<>();
      for (int i = 0; i < round % 7; i++) {
        Query.Detail detail =
            random.nextBoolean()
                ? Query.Detail.IDS
                : List.of(Query.Detail.values()).get(random.nextInt(5));
        queries.add(
            new Query(
                Query.Mode.EXACT,
                new Circle(0, 0, 9),
                0,
                Query.NO_LIMIT,
                true,
                detail,
                io.quadrat.index.collider.Filter.NONE));
        hits.add(hits(detail));
        if (random.nextInt(9) == 0) {
          failed.put(i, Refusal.notFound("gone"));
        }
      }
      BatchCall.Results results = new BatchCall.Results(queries, hits, Map.of(), Map.of(), failed);
      List<QueryResult> generated =
          IntStream.range(0, hits.size()).mapToObj(i -> replies.result(results, i)).toList();
      StepResponse rest =
          StepResponse.newBuilder()
              .setBegan(Pairs.newBuilder().addA(1).addB(-1))
              .setReport(WriteReport.newBuilder().setRemovedCount(round))
              .build();

      assertThat(ResultEncoder.query(results, replies).toArray())
          .isEqualTo(QueryResponse.newBuilder().addAllResults(generated).build().toByteArray());
      assertThat(ResultEncoder.step(results, replies, rest).toArray())
          .isEqualTo(rest.toBuilder().addAllResults(generated).build().toByteArray());
    }
  }

  /** Ids of every width, in lists whose lengths take one to three bytes. */
  private Hits hits(Query.Detail detail) {
    int count = random.nextInt(1 << random.nextInt(detail == Query.Detail.IDS ? 15 : 5));
    if (detail == Query.Detail.COUNT || detail == Query.Detail.ANY) {
      return Hits.counted(count);
    }
    long[] ids =
        LongStream.generate(() -> (1L << random.nextInt(64)) - random.nextInt(3))
            .limit(count)
            .toArray();
    Colliders colliders =
        Colliders.of(Arrays.stream(ids).mapToObj(id -> new Collider(id, new Point(1, 2))).toList());
    return new Hits(count, ids, null, detail == Query.Detail.COLLIDERS ? colliders : null);
  }
}
