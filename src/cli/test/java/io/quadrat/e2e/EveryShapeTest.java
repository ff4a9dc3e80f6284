package io.quadrat.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import com.google.common.primitives.Doubles;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.AnyShapes;
import io.quadrat.testing.Brute;
import io.quadrat.testing.Followed;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.Point;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.Vector;
import io.quadrat.v1.WatchRequest;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** Shapes of many parts and solids in every call, against brute force. */
@ParameterizedClass
@CsvSource({
  "2, 1, 0, 0",
  "2, 1, 7, 5000000",
  "2, 3, 4, 0",
  "3, 1, 0, 1000000",
  "3, 1, 7, 0",
  "3, 3, 4, 0"
})
class EveryShapeTest {
  private static final int COUNT = 80;
  private final int dimensions;
  private final AnyShapes shapes;
  private final WorldClient world;
  private final List<Shape> stored;

  EveryShapeTest(int dimensions, int nodes, int depth, double origin) {
    this.dimensions = dimensions;
    shapes =
        new AnyShapes(
            new Random(Long.getLong("seed", depth)), dimensions, origin + 20, origin + 80);
    world =
        Nodes.of(nodes)
            .create(
                Nodes.square()
                    .setDimensions(dimensions)
                    .setDepth(depth)
                    .setBounds(
                        Shapes.bounds(origin - 20, origin - 20, origin + 120, origin + 120)));
    stored = IntStream.range(0, COUNT).mapToObj(id -> shapes.next(id % 20 == 0 ? 20 : 5)).toList();
    world.put(
        IntStream.range(0, COUNT)
            .mapToObj(id -> Shapes.collider(id, stored.get(id)).build())
            .toList());
  }

  @Test
  void hitsAndDistancesAreExact() {
    List<Brute> all = stored.stream().map(this::brute).toList();
    for (int round = 0; round < 30; round++) {
      Shape asked = shapes.next(10);
      Brute region = brute(asked);
      assertThat(world.intersect(asked))
          .as("%s", asked)
          .containsExactly(
              LongStream.range(0, COUNT).filter(id -> all.get((int) id).touches(region)).toArray());
      Point from = shapes.point(shapes.place()).getPoint();
      Brute place = brute(Shape.newBuilder().setPoint(from).build());
      assertThat(
              world
                  .query(
                      Query.newBuilder()
                          .setNearest(Nearest.newBuilder().setPoint(from))
                          .setLimit(4)
                          .setDetail(Detail.DETAIL_HITS))
                  .getHitsList()
                  .stream()
                  .mapToDouble(Hit::getDistance)
                  .toArray())
          .containsExactly(
              all.stream()
                  .mapToDouble(each -> Math.max(0, each.gap(place)))
                  .sorted()
                  .limit(4)
                  .toArray(),
              within(1e-7));
    }
  }

  @Test
  void castsMeetWhatLiesOnTheirWay() {
    List<Brute> all = stored.stream().map(this::brute).toList();
    for (int round = 0; round < 16; round++) {
      Shape thrown = round % 2 == 0 ? shapes.point(shapes.place()) : shapes.next(2);
      Brute start = brute(thrown);
      Vector motion = shapes.motion(25);
      double length = Math.hypot(Math.hypot(motion.getX(), motion.getY()), motion.getZ());
      double[] shares = all.stream().mapToDouble(each -> start.firstTouch(motion, each)).toArray();
      QueryResult met = world.query(Shapes.cast(thrown, motion));
      assertThat(met.getIdsList())
          .as("%s %s", thrown, motion)
          .containsExactlyInAnyOrderElementsOf(
              LongStream.range(0, COUNT).filter(id -> shares[(int) id] <= 1).boxed().toList());
      for (Hit hit : met.getHitsList()) {
        int id = (int) hit.getCollider().getId();
        assertThat(hit.getDistance()).isCloseTo(shares[id] * length, within(1e-4));
        if (hit.getDistance() > 0) {
          Brute point = brute(shapes.point(hit.getPoint()));
          assertThat(point.gap(all.get(id))).isLessThan(1e-4);
          assertThat(point.gap(start.shifted(motion, shares[id]))).isLessThan(1e-4);
          assertThat(
                  hit.getNormal().getX() * motion.getX()
                      + hit.getNormal().getY() * motion.getY()
                      + hit.getNormal().getZ() * motion.getZ())
              .isNegative();
          assertThat(hit.hasTriangle() || !stored.get(id).hasMesh()).isTrue();
        }
      }
      assertThat(world.query(Shapes.cast(thrown, motion).setLimit(1)).getIdsList())
          .isEqualTo(met.getIdsList().stream().limit(1).toList());
    }
  }

  @Test
  void contactsAndWatchesFollowMovesAndTurns() {
    Followed known = new Followed();
    Shape region = shapes.next(25);
    try (Stepper stepper = world.stepper();
        Watcher watcher = world.watch(WatchRequest.newBuilder().setRegion(region))) {
      for (int tick = 0; tick < 3; tick++) {
        Moves.Builder moves = Moves.newBuilder();
        for (int id = tick; id < COUNT; id += 2) {
          moves.addIds(id).addAllXy(Doubles.asList(shapes.coordinates(shapes.place())));
          if (dimensions == 2) {
            moves.addRotations(shapes.random().nextDouble(7));
          } else {
            shapes.random().doubles(4, -1, 1).forEach(moves::addOrientations);
          }
        }
        known.apply(
            stepper.step(
                StepRequest.newBuilder()
                    .setChanges(Changes.newBuilder().setMove(moves))
                    .setContacts(ContactOptions.getDefaultInstance())));
        List<Brute> all =
            world.get(LongStream.range(0, COUNT).toArray()).stream()
                .map(each -> brute(each.getShape()))
                .toList();
        Set<List<Long>> contacts = new HashSet<>();
        for (int a = 0; a < COUNT; a++) {
          for (int b = a + 1; b < COUNT; b++) {
            if (all.get(a).touches(all.get(b))) {
              contacts.add(List.of((long) a, (long) b));
            }
          }
        }
        assertThat(known.contacts).isNotEmpty().isEqualTo(contacts);
        Set<Long> inside =
            LongStream.range(0, COUNT)
                .filter(id -> all.get((int) id).touches(brute(region)))
                .boxed()
                .collect(Collectors.toSet());
        assertTimeoutPreemptively(
            Duration.ofSeconds(30),
            () -> {
              while (!known.inside.keySet().equals(inside)) {
                known.apply(watcher.next());
              }
            });
      }
    }
  }

  @Test
  void aSweptStepGivesThePairsThatTouchedOnlyOnTheWay() {
    // Replies give no centre for every shape, so all go to known places first.
    List<Vector> starts = Stream.generate(shapes::place).limit(COUNT).toList();
    List<Vector> ways =
        IntStream.range(0, COUNT)
            .mapToObj(id -> id % 4 == 1 ? shapes.motion(20) : Vector.getDefaultInstance())
            .toList();
    long[] ids = LongStream.range(0, COUNT).toArray();
    world.move(
        ids, starts.stream().map(shapes::coordinates).flatMapToDouble(DoubleStream::of).toArray());
    List<Brute> all = world.get(ids).stream().map(each -> brute(each.getShape())).toList();
    Moves.Builder moves = Moves.newBuilder();
    for (int id = 1; id < COUNT; id += 4) {
      moves
          .addIds(id)
          .addAllXy(Doubles.asList(shapes.coordinates(sum(starts.get(id), ways.get(id), 1))));
    }
    Map<List<Long>, Double> expected = new HashMap<>();
    for (int a = 0; a < COUNT; a++) {
      for (int b = a + 1; b < COUNT; b++) {
        Vector way = sum(ways.get(a), ways.get(b), -1);
        double share = a % 4 == 1 || b % 4 == 1 ? all.get(a).firstTouch(way, all.get(b)) : 0;
        if (share > 0 && share < 1 && !all.get(a).shifted(way, 1).touches(all.get(b))) {
          expected.put(List.of((long) a, (long) b), share);
        }
      }
    }
    try (Stepper stepper = world.stepper()) {
      Pairs passed =
          stepper
              .step(
                  StepRequest.newBuilder()
                      .setChanges(Changes.newBuilder().setMove(moves))
                      .setContacts(ContactOptions.newBuilder().setSwept(true).setShares(true)))
              .getPassed();
      List<List<Long>> pairs = Followed.pairs(passed);
      assertThat(pairs).isNotEmpty().containsExactlyInAnyOrderElementsOf(expected.keySet());
      assertThat(Doubles.toArray(passed.getSharesList()))
          .containsExactly(pairs.stream().mapToDouble(expected::get).toArray(), within(1e-4));
    }
  }

  private static Vector sum(Vector a, Vector b, double times) {
    return Shapes.vector(
        a.getX() + times * b.getX(), a.getY() + times * b.getY(), a.getZ() + times * b.getZ());
  }

  private Brute brute(Shape shape) {
    return Brute.of(shape, dimensions);
  }
}
