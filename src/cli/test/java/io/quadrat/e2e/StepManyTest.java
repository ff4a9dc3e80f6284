package io.quadrat.e2e;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.point;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import io.grpc.Status;
import io.quadrat.client.Duplex;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.StepManyRequest;
import io.quadrat.v1.StepManyResponse;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.Stepped;
import io.quadrat.v1.StepperRef;
import io.quadrat.v1.UpdateWorldRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Many worlds on one stream, as a stock client sees them. */
class StepManyTest {
  private static final int BODIES = 30;

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void eachLoopGetsWhatAStepStreamWouldWhileItsWorldGrowsAndShrinks(int nodes) {
    Random random = new Random(nodes);
    Quadrat quadrat = Nodes.of(nodes);
    List<WorldClient> worlds = Stream.generate(() -> room(quadrat)).limit(9).toList();
    try (Duplex<StepManyRequest, StepManyResponse> many = quadrat.open(Rpcs.STEP_MANY);
        Duplex<StepRequest, StepResponse> single = quadrat.open(Rpcs.STEP)) {
      String twin = room(quadrat).name();
      for (int tick = 0; tick < 100; tick++) {
        // In a pile, the contacts are too many to travel with a step.
        double side = tick % 25 == 20 ? 2 : 30;
        StepRequest.Builder step =
            StepRequest.newBuilder()
                .setWithKeys(true)
                .setChanges(
                    Changes.newBuilder()
                        .setMove(moves(keys(), random.doubles(2 * BODIES, 0, side).toArray())))
                .addQueries(intersect(circle(10, 10, 8)))
                .setContacts(ContactOptions.newBuilder().setSwept(true).setNormals(true));
        single.send(step.setWorld(twin).build());
        many.send(request(worlds.stream().map(world -> step.setWorld(world.name()).build())));

        StepResponse expected = single.next();
        assertThat(replies(many, worlds.size()))
            .extracting(Stepped::getStep)
            .containsOnly(expected);
        if (tick % 10 == 0) {
          worlds
              .get(tick / 20)
              .update(UpdateWorldRequest.newBuilder().setDepth(tick % 20 == 0 ? 3 : 0));
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aWorldsRepliesKeepTheirOrderAndAFailureEndsOnlyItsStep(int nodes) {
    Quadrat quadrat = Nodes.of(nodes);
    List<String> worlds =
        Stream.generate(() -> quadrat.create(Nodes.square()).name()).limit(4).toList();
    StepManyRequest.Builder request = StepManyRequest.newBuilder();
    for (int id = 0; id < 200; id++) {
      for (String world : Iterables.concat(worlds, List.of("absent", "no name"))) {
        request
            .addStepsBuilder()
            .setWorld(world)
            .setChanges(
                Changes.newBuilder().addPut(collider(id, point(id == 50 ? Double.NaN : 1, 1))))
            .addQueries(intersect(point(1, 1)).setDetail(Detail.DETAIL_COUNT));
      }
    }
    try (Duplex<StepManyRequest, StepManyResponse> many = quadrat.open(Rpcs.STEP_MANY)) {
      many.send(request.build());
      Map<String, List<Stepped>> replies =
          replies(many, request.getStepsCount()).stream()
              .collect(Collectors.groupingBy(Stepped::getWorld));

      assertThat(replies.get("absent"))
          .allMatch(reply -> reply.getError().getCode() == Status.Code.NOT_FOUND.value());
      assertThat(replies.get("no name"))
          .allMatch(reply -> reply.getError().getMessage().contains("a world's name"));
      for (String world : worlds) {
        List<Stepped> own = new ArrayList<>(replies.get(world));
        assertThat(own.remove(50).getError().getMessage()).contains("changes.put[0]");
        assertThat(own)
            .extracting(reply -> (long) reply.getStep().getResults(0).getCount())
            .isEqualTo(LongStream.range(1, 200).boxed().toList());
      }
    }
  }

  @Test
  void eachStepperHasItsOwnContactsUntilItIsClosed() {
    for (int node = 0; node < 3; node++) {
      WorldClient world = Nodes.three(0).create(Nodes.square());
      world.put(Nodes.points(1, 1, 1, 1));
      StepRequest.Builder step =
          StepRequest.newBuilder()
              .setWorld(world.name())
              .setContacts(ContactOptions.getDefaultInstance());
      StepManyRequest both =
          request(LongStream.of(1, 2).mapToObj(stepper -> step.setStepper(stepper).build()));
      try (Duplex<StepManyRequest, StepManyResponse> many =
          Nodes.three(node).open(Rpcs.STEP_MANY)) {
        many.send(
            both.toBuilder()
                .addClose(StepperRef.newBuilder().setWorld(world.name()).setStepper(2))
                .build());
        many.send(both);

        assertThat(replies(many, 4))
            .extracting(reply -> reply.getStepper() + ":" + reply.getStep().getBegan().getACount())
            .containsExactly("1:1", "2:1", "1:0", "2:1");
      }
    }
  }

  @Test
  void stepsAndRepliesFarAboveOneFramePassBetweenNodes() {
    List<Collider> points = Nodes.points(new Random(4).doubles(20_000, 0, 100).toArray());
    WorldClient world = Nodes.three(0).create(Nodes.square().setDepth(0));
    StepRequest step =
        StepRequest.newBuilder()
            .setWorld(world.name())
            .setChanges(Changes.newBuilder().addAllPut(points))
            .addQueries(intersect(circle(50, 50, 90)).setDetail(Detail.DETAIL_HITS))
            .build();
    for (int node = 0; node < 3; node++) {
      try (Duplex<StepManyRequest, StepManyResponse> many =
          Nodes.three(node).open(Rpcs.STEP_MANY)) {
        many.send(request(Stream.of(step)));
        assertThat(many.next().getSteps(0).getStep().getResults(0).getHitsCount())
            .isEqualTo(points.size());
      }
    }
  }

  @Test
  void aWorldThatIsHeldUpHoldsUpNoOther() {
    Quadrat quadrat = Nodes.three(0);
    List<String> worlds = Stream.generate(() -> room(quadrat).name()).limit(6).toList();
    Semaphore held = new Semaphore(0);
    int threads = 2 * Runtime.getRuntime().availableProcessors() + 2;
    try (Duplex<StepManyRequest, StepManyResponse> many = quadrat.open(Rpcs.STEP_MANY)) {
      for (int node = 0; node < 3; node++) {
        Executor lane = Nodes.grid(node).host().budget().of(worlds.get(0)).work.threads;
        IntStream.range(0, threads).forEach(i -> lane.execute(held::acquireUninterruptibly));
      }
      many.send(
          request(worlds.stream().map(world -> StepRequest.newBuilder().setWorld(world).build())));

      assertThat(replies(many, 5))
          .extracting(Stepped::getWorld)
          .containsExactlyInAnyOrderElementsOf(worlds.subList(1, 6));
      held.release(3 * threads);
      assertThat(replies(many, 1).get(0).hasStep()).isTrue();
    } finally {
      held.release(3 * threads);
    }
  }

  private static WorldClient room(Quadrat quadrat) {
    WorldClient world = quadrat.create(Nodes.square().setDurability(Durability.DURABILITY_MEMORY));
    world.put(keys().stream().map(key -> collider(key, circle(90, 90, 2)).build()).toList());
    return world;
  }

  private static List<String> keys() {
    return IntStream.range(0, BODIES).mapToObj(i -> "body-" + i).toList();
  }

  private static StepManyRequest request(Stream<StepRequest> steps) {
    return StepManyRequest.newBuilder().addAllSteps(steps.toList()).build();
  }

  private static List<Stepped> replies(
      Duplex<StepManyRequest, StepManyResponse> stream, int count) {
    List<Stepped> all = new ArrayList<>();
    while (all.size() < count) {
      all.addAll(stream.next().getStepsList());
    }
    return all;
  }
}
