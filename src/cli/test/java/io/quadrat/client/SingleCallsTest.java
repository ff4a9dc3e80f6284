package io.quadrat.client;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.idOf;
import static io.quadrat.client.Shapes.point;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import io.grpc.Context;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WriteOrder;
import io.quadrat.v1.WriteReport;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Many threads, each with one item at a time. */
class SingleCallsTest {
  private static final int THREADS = 32;
  private static final int ROUNDS = 20;

  private final WorldClient world =
      Nodes.one().create(Nodes.square().setDurability(Durability.DURABILITY_RELAXED));

  @Test
  void callsShareBatchesButALoneOneGoesByItself() {
    world.put(Nodes.points(5, 5));
    Counting kind =
        new Counting(new SingleQueries(world.name(), false), new ConcurrentLinkedQueue<>());
    Query query = Shapes.intersect(circle(5, 5, 1)).build();
    Runnable ask =
        () ->
            assertThat(
                    Nodes.one()
                        .batcher()
                        .call(kind, query, () -> world.query(query.toBuilder()))
                        .getIdsList())
                .containsExactly(0L);

    ask.run();
    assertThat(kind.sizes).isEmpty();

    together(thread -> IntStream.range(0, ROUNDS).forEach(round -> ask.run()));
    assertThat(kind.sizes).anyMatch(size -> size > 1);
  }

  @Test
  void eachCallerGetsItsOwnAnswerAndItsOwnReport() {
    together(
        thread -> {
          String key = "unit-" + thread;
          double x = 3 * thread + 1;
          for (int round = 0; round < ROUNDS; round++) {
            boolean outside = (thread + round) % 5 == 0;
            assertThat(world.move(key, x, 1))
                .isEqualTo(
                    WriteReport.newBuilder().addUnknownIds(idOf(key)).addUnknownKeys(key).build());
            assertThat(
                    world
                        .put(collider(key, circle(x, outside ? 50 : 500, 1)).build())
                        .getOutsideCount())
                .isEqualTo(outside ? 0 : 1);
            assertThat(world.move(idOf(key), x, outside ? -9 : round))
                .isEqualTo(WriteReport.newBuilder().setOutsideCount(outside ? 1 : 0).build());
            assertThat(world.intersectKeys(point(x, round)))
                .isEqualTo(outside ? List.of() : List.of(key));
            assertThat(world.getKeys(key).get(0).getShape().getCircle().getX()).isEqualTo(x);
            assertThat(world.removeKeys(key).getRemovedCount()).isEqualTo(1);
            assertThat(world.remove(idOf(key)))
                .isEqualTo(WriteReport.newBuilder().addUnknownIds(idOf(key)).build());
            assertThat(world.get(idOf(key))).isEmpty();
          }
        });
  }

  @Test
  void aBadItemFailsOnlyItsCallerAndIsNamedAsIfItWereAlone() {
    Query.Builder aboutNobody = Query.newBuilder().setIntersectCollider(Shapes.ref("nobody"));
    together(
        thread -> {
          for (int round = 0; round < ROUNDS; round++) {
            if (thread == 0) {
              Checks.invalid(
                  "changes.put[0].shape.circle.radius",
                  () -> world.put(collider(0, circle(1, 1, -1)).build()));
              Checks.refused(Status.Code.NOT_FOUND, "queries[0]", () -> world.query(aboutNobody));
            } else if (thread < 3) {
              // Joined, one number and three would pass for two good moves.
              Checks.invalid(
                  "changes.move.xy",
                  () -> world.move(new long[] {thread}, new double[2 * thread - 1]));
            } else {
              world.put(collider(thread, point(thread, 99)).build());
              world.move(thread, thread, round);
              assertThat(world.intersect(point(thread, round))).containsExactly(thread);
            }
          }
        });
    assertThat(world.describe().getColliderCount()).isEqualTo(THREADS - 3);
  }

  @Test
  void ofManyThatRemoveOneColliderExactlyOneDoes() {
    for (int round = 0; round < ROUNDS; round++) {
      world.put(Nodes.points(5, 5));
      AtomicLong removed = new AtomicLong();
      together(thread -> removed.addAndGet(world.remove(0).getRemovedCount()));
      assertThat(removed).hasValue(1);
    }
  }

  @Test
  void ofManyThatClaimOneColliderExactlyOneWins() {
    Struct free = Shapes.properties(Map.of("owner", -1));
    for (int round = 0; round < ROUNDS; round++) {
      for (int gem = 0; gem < 4; gem++) {
        world.put(collider("gem" + gem, point(5, 5)).setProperties(free).build());
      }
      AtomicLong won = new AtomicLong();
      together(
          thread -> {
            String gem = "gem" + thread % 4;
            WriteReport report =
                world.patch(Shapes.patch(gem, Map.of("owner", thread)).setExpect(free));
            Value owner = world.getKeys(gem).get(0).getProperties().getFieldsOrThrow("owner");
            WriteReport.Builder right = WriteReport.newBuilder();
            if (owner.getNumberValue() == thread) {
              won.incrementAndGet();
            } else {
              right.addUnmatchedIds(idOf(gem)).addUnmatchedKeys(gem);
            }
            assertThat(report).isEqualTo(right.build());
            assertThat(world.patch(Shapes.patch(thread, Map.of("owner", 1))))
                .isEqualTo(WriteReport.newBuilder().addUnknownIds(thread).build());
          });
      assertThat(won).hasValue(4);
    }
  }

  @Test
  void aStuckCallHoldsNobodyUpAndOneThatIsCalledOffStopsNobodyElse() {
    world.put(Nodes.points(5, 5));
    Query query = Shapes.intersect(circle(5, 5, 1)).build();
    Runnable others =
        () ->
            together(
                thread -> {
                  for (int round = 0; round < ROUNDS; round++) {
                    try (Context.CancellableContext own = Context.current().withCancellation()) {
                      own.run(
                          () -> assertThat(world.intersect(circle(5, 5, 1))).containsExactly(0));
                      own.cancel(null);
                      own.run(
                          () -> Checks.refused(Status.Code.CANCELLED, "", () -> world.remove(0)));
                    }
                  }
                });

    QueryResult stuck =
        Nodes.one()
            .batcher()
            .call(
                new SingleQueries(world.name(), false),
                query,
                () -> {
                  others.run();
                  return world.query(query.toBuilder());
                });

    assertThat(stuck.getIdsList()).containsExactly(0L);
  }

  @Test
  void aWriteThatTimesOutInABatchIsFencedOff() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 9, InetAddress.getLoopbackAddress());
        Quadrat quadrat =
            Quadrat.options()
                .timeout(Duration.ofMillis(300))
                .connect("127.0.0.1:" + silent.getLocalPort())) {
      Changes remove = Changes.newBuilder().addRemove(1).build();

      // The outer call keeps the turn, so the inner one goes in a batch.
      quadrat
          .batcher()
          .call(
              SingleWrites.of(quadrat, "w", remove),
              remove,
              () -> {
                Checks.refused(
                    Status.Code.DEADLINE_EXCEEDED,
                    "client's timeout",
                    () -> quadrat.world("w").remove(2));
                return WriteReport.getDefaultInstance();
              });

      assertThat(quadrat.stamps().current().getSequence()).isEqualTo(1);
    }
  }

  private static void together(IntConsumer work) {
    IntStream.range(0, THREADS)
        .mapToObj(
            thread ->
                CompletableFuture.runAsync(
                    () -> work.accept(thread), task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
  }

  private record Counting(SingleQueries real, Collection<Integer> sizes)
      implements BatchKind<Query, QueryResult, StepRequest, StepResponse> {
    @Override
    public MethodDescriptor<StepRequest, StepResponse> rpc() {
      return real.rpc();
    }

    @Override
    public StepRequest request(List<Query> items, WriteOrder order) {
      sizes.add(items.size());
      return real.request(items, order);
    }

    @Override
    public IntFunction<QueryResult> answers(List<Query> items, StepResponse reply) {
      return real.answers(items, reply);
    }
  }
}
