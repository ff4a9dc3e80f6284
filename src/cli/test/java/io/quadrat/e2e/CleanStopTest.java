package io.quadrat.e2e;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quadrat.client.Duplex;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Durability;
import io.quadrat.v1.StepManyRequest;
import io.quadrat.v1.StepManyResponse;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a node finishes before it stops. */
@Order(1)
class CleanStopTest {
  private static final int VEHICLES = 1000;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyStepThatWasAppliedIsAnswered(boolean shared) {
    AtomicInteger answered = new AtomicInteger();
    CompletableFuture<Void> driver;
    Quadrat quadrat;
    try (EmbeddedNode node = start()) {
      quadrat = Quadrat.options().retryFor(Duration.ZERO).connect(node.address());
      WorldClient world = quadrat.create(Nodes.square().setName("fleet"));
      world.put(collider(-1, rect(49, 0, 51, 100)).build());
      world.put(Nodes.points(column(0)));
      driver =
          CompletableFuture.runAsync(
              () -> drive(shared ? many(quadrat) : single(quadrat), answered),
              task -> new Thread(task).start());
      Waits.await("it steps", () -> answered.get() > 3 || driver.isDone());
    }
    assertThatThrownBy(driver::join).hasMessageContaining("UNAVAILABLE");
    quadrat.close();
    try (EmbeddedNode node = start()) {
      assertThat(node.client().world("fleet").get(0, VEHICLES - 1))
          .extracting(van -> van.getShape().getPoint().getX())
          .containsOnly(x(answered.get()));
    }
  }

  @Test
  void everyHistoryIsKept() {
    int worlds = Integer.getInteger("histories", 40);
    try (EmbeddedNode node = start()) {
      IntStream.range(0, worlds)
          .parallel()
          .forEach(
              i -> {
                WorldClient world =
                    node.client()
                        .create(
                            Nodes.square()
                                .setName("w" + i)
                                .setHistory(10)
                                .setDurability(
                                    i % 2 == 0
                                        ? Durability.DURABILITY_SYNC
                                        : Durability.DURABILITY_RELAXED));
                world.at(1).put(Nodes.points(1, 1));
                world.at(2).move(0, 9, 9);
              });
    }
    try (EmbeddedNode node = start()) {
      assertThat(
              IntStream.range(0, worlds)
                  .parallel()
                  .filter(
                      i ->
                          node.client().world("w" + i).at(1.5).intersect(circle(5, 5, 1)).length
                              == 1)
                  .count())
          .isEqualTo(worlds);
    }
  }

  /** Each step takes all vehicles through the zone. */
  private static void drive(Function<StepRequest, StepResponse> step, AtomicInteger answered) {
    long[] ids = LongStream.range(0, VEHICLES).toArray();
    while (true) {
      StepRequest.Builder request =
          StepRequest.newBuilder()
              .setWorld("fleet")
              .setContacts(ContactOptions.newBuilder().setSwept(true));
      request.getChangesBuilder().setMove(moves(ids, column(x(answered.get() + 1))));
      assertThat(step.apply(request.build()).getPassed().getACount()).isEqualTo(VEHICLES);
      answered.incrementAndGet();
    }
  }

  private static Function<StepRequest, StepResponse> single(Quadrat quadrat) {
    Duplex<StepRequest, StepResponse> stream = quadrat.open(Rpcs.STEP);
    return request -> {
      stream.send(request);
      return stream.next();
    };
  }

  private static Function<StepRequest, StepResponse> many(Quadrat quadrat) {
    Duplex<StepManyRequest, StepManyResponse> stream = quadrat.open(Rpcs.STEP_MANY);
    return request -> {
      stream.send(StepManyRequest.newBuilder().addSteps(request).build());
      return stream.next().getSteps(0).getStep();
    };
  }

  private static double x(int step) {
    return step % 2 == 0 ? 0 : 100;
  }

  private static double[] column(double x) {
    return IntStream.range(0, 2 * VEHICLES).mapToDouble(i -> i % 2 == 0 ? x : i / 20.0).toArray();
  }

  private EmbeddedNode start() {
    return EmbeddedNode.start(Map.of("data", folder.toString()));
  }
}
