package io.quadrat.e2e;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.client.Shapes.ref;
import static io.quadrat.client.Shapes.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.grpc.Status;
import io.quadrat.client.Shapes;
import io.quadrat.client.Stepper;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Followed;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Cast;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Filter;
import io.quadrat.v1.GetTileRequest;
import io.quadrat.v1.Query;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.Vector;
import io.quadrat.v1.WatchRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Groups, and the direction of one-way colliders as a stored field. */
@Timeout(90)
class GroupTest {
  private static final Shape ALL = rect(0, 0, 100, 100);

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void theyComeBackFromEveryKindOfRead(int nodes) {
    WorldClient world =
        Nodes.of(nodes)
            .create(
                Nodes.square()
                    .setDimensions(3)
                    .setUpAxis(UpAxis.UP_AXIS_Y)
                    .setDepth(3)
                    .setHistory(9));
    Collider.Builder sent =
        collider(1, Shapes.sphere(vector(50, 1, 50), 2)).setGroup(-7).setTtlSeconds(1000);
    Collider stored = sent.clone().setOneWay(vector(0, 0.6, -0.8)).build();
    Shape around = Shapes.sphere(vector(50, 0, 50), 20);
    try (Watcher watcher = world.watch(WatchRequest.newBuilder().setRegion(around))) {
      watcher.next();
      world.write(
          Changes.newBuilder().setTime(1).addPut(sent.setOneWay(vector(0, 3e-320, -4e-320))));
      assertThat(watcher.next().getEntered(0).getOneWay().getY()).isEqualTo(0.6, within(1e-3));
      world.put(stored);
      assertThat(watcher.next().getMovedList()).containsExactly(stored);
    }
    world.move(1, 50, 1, 50);
    assertThat(world.get(1)).containsExactly(stored);
    assertThat(world.scan(Selection.getDefaultInstance())).containsExactly(stored);

    world.write(
        Changes.newBuilder().setTime(2).addPut(sent.setGroup(0).setOneWay(vector(0, -0.0, 0))));

    assertThat(world.get(1)).containsExactly(sent.clearOneWay().build());
    assertThat(
            world
                .query(intersect(around).setAt(1).setDetail(Detail.DETAIL_HITS))
                .getHits(0)
                .getCollider())
        .isEqualTo(stored);
  }

  @Test
  void aDirectionIsNormalisedOnceAndRefusedWhereNothingSlides() {
    WorldClient world = Nodes.one().create(Nodes.square());
    Random random = new Random(1);
    world.put(
        IntStream.range(0, 200)
            .mapToObj(id -> oneWay(id, vector(random.nextGaussian(), random.nextGaussian(), 0)))
            .toList());
    List<Collider> stored = world.get(LongStream.range(0, 200).toArray());
    world.put(stored);
    assertThat(world.get(LongStream.range(0, 200).toArray()))
        .isEqualTo(stored)
        .allSatisfy(
            each ->
                assertThat(Math.hypot(each.getOneWay().getX(), each.getOneWay().getY()))
                    .isEqualTo(1, within(1e-14)));

    Checks.invalid(
        "put[0].one_way.y: is NaN", () -> world.put(oneWay(1, vector(0, Double.NaN, 0))));
    Checks.invalid("put[0].one_way.z", () -> world.put(oneWay(1, vector(0, 0, 1))));
    WorldClient globe = Nodes.one().create(Nodes.globe());
    globe.put(oneWay(1, vector(0, 0, 0)));
    Checks.refused(
        Status.Code.FAILED_PRECONDITION, "one_way", () -> globe.put(oneWay(1, vector(0, 1, 0))));
    WorldClient many = Nodes.one().create(Nodes.square().setDimensions(4));
    Checks.refused(
        Status.Code.FAILED_PRECONDITION,
        "one_way",
        () -> many.put(collider(1, point(1, 2, 3, 4)).setOneWay(vector(0, 1, 0)).build()));
  }

  @ParameterizedTest
  @CsvSource({"1, 0, 10", "1, 0, 200", "3, 4, 10", "3, 4, 200"})
  void contactsFollowGroupsAsTheyChange(int nodes, int depth, int putsAStep) {
    WorldClient world = Nodes.of(nodes).create(Nodes.square().setDepth(depth));
    Random random = new Random(depth + putsAStep);
    List<Collider> all = new ArrayList<>();
    for (int id = 0; id < 200; id++) {
      all.add(collider(id, circle(random.nextDouble(5, 95), random.nextDouble(5, 95), 5)).build());
    }
    world.put(all);
    Followed followed = new Followed();
    try (Stepper stepper = world.stepper()) {
      for (int tick = 0; tick < 15; tick++) {
        Changes.Builder changes = Changes.newBuilder();
        for (int id : random.ints(putsAStep, 0, all.size()).toArray()) {
          all.set(id, all.get(id).toBuilder().setGroup(random.nextInt(-1, 2)).build());
          changes.addPut(all.get(id));
        }
        followed.apply(
            stepper.step(
                StepRequest.newBuilder()
                    .setChanges(changes)
                    .setContacts(ContactOptions.newBuilder())));
        assertThat(followed.contacts).isEqualTo(Followed.contactsOf(all));
      }
    }
    assertThat(Set.copyOf(Followed.pairs(world.contacts(ContactOptions.newBuilder()))))
        .isEqualTo(followed.contacts);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aSweepAndACastPassTheirOwnGroup(int nodes) {
    WorldClient world = row(nodes);
    Cast.Builder shot = Cast.newBuilder().setCollider(ref(0)).setMotion(vector(90, 0, 0));
    assertThat(world.query(Query.newBuilder().setCast(shot).setLimit(9)).getIdsList())
        .containsExactly(2L, 3L);
    try (Stepper stepper = world.stepper()) {
      StepResponse step =
          stepper.step(
              StepRequest.newBuilder()
                  .setChanges(
                      Changes.newBuilder().setMove(moves(new long[] {0}, new double[] {95, 40})))
                  .setContacts(ContactOptions.newBuilder().setSwept(true)));
      assertThat(Followed.pairs(step.getPassed()))
          .containsExactly(List.of(0L, 2L), List.of(0L, 3L));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aFilterLeavesGroupsOutButNeverThoseWithoutOne(int nodes) {
    WorldClient world = row(nodes);
    Filter filter = Filter.newBuilder().addAllExcludeGroups(List.of(7L, 0L, -9L)).build();
    Selection selection = Selection.newBuilder().setFilter(filter).build();

    assertThat(world.query(intersect(ALL).setFilter(filter)).getIdsList())
        .containsExactlyInAnyOrder(2L, 3L);
    assertThat(world.query(intersect(ALL).setFilter(filter).setAt(1)).getIdsList())
        .containsExactlyInAnyOrder(2L, 3L);
    assertThat(world.scan(selection).map(Collider::getId)).containsExactlyInAnyOrder(2L, 3L);
    try (Watcher watcher =
        world.watch(WatchRequest.newBuilder().setRegion(ALL).setFilter(filter))) {
      assertThat(watcher.next().getEnteredList())
          .extracting(Collider::getId)
          .containsExactlyInAnyOrder(2L, 3L);
    }
    Checks.invalid(
        "needs a region or a filter",
        () ->
            world.removeWhere(
                Selection.newBuilder().setFilter(Filter.newBuilder().addExcludeGroups(0)).build()));
    assertThat(world.removeWhere(selection).getRemovedCount()).isEqualTo(2);
    assertThat(world.intersect(ALL)).containsExactlyInAnyOrder(0, 1);
  }

  @Test
  void aTileLeavesOutTheShapesOfAGroup() {
    WorldClient world = Nodes.one().create(Nodes.square());
    GetTileRequest.Builder apart = GetTileRequest.newBuilder();
    apart.getOptionsBuilder().getSelectionBuilder().getFilterBuilder().addExcludeGroups(7);
    world.put(collider(1, Shapes.polygon(0, 0, 40, 0, 0, 40)).build());
    byte[] before = world.tile(apart);

    world.put(collider(2, Shapes.polygon(50, 50, 90, 50, 50, 90)).setGroup(7).build());

    assertThat(world.tile(apart))
        .isEqualTo(before)
        .isNotEqualTo(world.tile(GetTileRequest.newBuilder()));
  }

  /** Circles 0 to 3 along a line through several cells, in the groups 7, 7, 8 and none. */
  private static WorldClient row(int nodes) {
    WorldClient world = Nodes.of(nodes).create(Nodes.square().setDepth(4).setHistory(9));
    long[] groups = {7, 7, 8, 0};
    Changes.Builder changes = Changes.newBuilder().setTime(1);
    for (int id = 0; id < groups.length; id++) {
      changes.addPut(collider(id, circle(5 + 25 * id, 40, 1)).setGroup(groups[id]));
    }
    world.write(changes);
    return world;
  }

  private static Collider oneWay(long id, Vector direction) {
    return collider(id, point(1, 2)).setOneWay(direction).build();
  }
}
