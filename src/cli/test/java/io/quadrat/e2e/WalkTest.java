package io.quadrat.e2e;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.capsule;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.cuboid;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.path;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.client.Shapes.ref;
import static io.quadrat.client.Shapes.vector;
import static io.quadrat.testing.Checks.invalid;
import static io.quadrat.testing.Checks.refused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.primitives.Doubles;
import io.grpc.Status;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Patch;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Slide;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.Walked;
import io.quadrat.v1.Walks;
import io.quadrat.v1.World;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WalkTest {
  private static final Slide ON_FOOT = Slide.newBuilder().setUp(vector(0, 1, 0)).build();
  private static final Shape BODY = rect(-0.4, 0, 0.4, 1.8);

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void eachMeetsEarlierOnesWhereTheyEndAndLaterOnesWhereTheyStart(int nodes) {
    WorldClient world = world(nodes, plane(), circle(30, 30, 0.5), circle(-30, 30, 0.5));
    StepResponse reply =
        step(
            world,
            walk(0, 0, 0, 9, 0).addWalks(walks(1, 3, 0, -9, 0)).addQueries(intersect(point(2, 0))));
    ends(reply.getWalked(0), 1.99, 0);
    ends(reply.getWalked(1), 3, 0);
    assertThat(reply.getResults(0).getIdsList()).containsExactly(0L);
    assertThat(world.intersect(point(3.2, 0))).containsExactly(1);
  }

  @Test
  void aWalkerMeetsWhatItsMaskAllowsAndNotItsGroup() {
    WorldClient world = world(1, plane());
    world.put(
        List.of(
            collider(0, circle(0, 0, 0.5)).setMask(1).setGroup(7).build(),
            collider(1, circle(2, 0, 0.5)).setGroup(7).build(),
            collider(2, circle(4, 0, 0.5)).setLayers(2).build(),
            collider(3, circle(6, 0, 0.5)).setGroup(7).build(),
            collider(4, circle(8, 0, 0.5)).setLayers(2).build(),
            collider(5, circle(10, 0, 0.5)).build()));
    ends(
        step(
                world,
                walk(0, 0, 0, 40, 0).addWalks(walks(1, 2, 0, 0, 0)).addWalks(walks(2, 4, 0, 0, 0)))
            .getWalked(0),
        8.99,
        0);
  }

  @Test
  void whatItsFilterLeavesOutItWalksIntoAndTouches() {
    WorldClient world = world(1, plane(), circle(0, 0, 0.5), rect(-9, -2, 9, -0.51));
    world.put(List.of(collider(2, circle(3, 0, 0.2)).setLayers(2).build()));
    StepRequest.Builder tick =
        walk(0, 0, 0, 3, -1).setContacts(ContactOptions.getDefaultInstance());
    tick.getWalksBuilder(0).getFilterBuilder().setLayers(1);
    StepResponse reply = step(world, tick);
    ends(reply.getWalked(0), 3, 0);
    assertThat(reply.getBegan().getBList()).containsExactly(2L);
  }

  @Test
  void aWalkHasTheShapeThatTheStepGivesIt() {
    WorldClient world = world(1, plane(), circle(0, 0, 1), rect(5, -9, 6, 9));
    StepRequest.Builder tick = walk(0, 0, 0, 9, 0).addWalks(walks(2, 0, 5, 9, 0));
    tick.getChangesBuilder()
        .addPut(collider(2, circle(0, 0, 2)))
        .addPatch(Patch.newBuilder().setCollider(ref(0)).setShape(circle(0, 0, 0.5)));
    StepResponse reply = step(world, tick);
    ends(reply.getWalked(0), 4.49, 0);
    ends(reply.getWalked(1), 2.99, 5);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void walksEnterTheHistoryAndSweep(int nodes) {
    WorldClient world = world(nodes, plane().setHistory(5));
    step(
        world,
        StepRequest.newBuilder()
            .setChanges(
                Changes.newBuilder()
                    .setTime(1)
                    .addPut(collider(0, circle(0, 0, 0.5)).setMask(3))
                    .addPut(collider(1, circle(5, 0, 0.5)).setLayers(2))));
    StepRequest.Builder tick = walk(0, 0, 0, 10, 0).setChanges(Changes.newBuilder().setTime(2));
    StepResponse reply = step(world, tick.addQueries(intersect(point(2, 0)).setAt(1.5)));
    ends(reply.getWalked(0), 3.99, 0);
    assertThat(reply.getResults(0).getIdsList()).containsExactly(0L);

    tick = walk(0, 3.99, 0, 0, 10).setContacts(ContactOptions.newBuilder().setSwept(true));
    tick.getChangesBuilder()
        .setTime(3)
        .addPut(collider(2, point(-20, 5)))
        .setMove(moves(new long[] {2, 0}, new double[] {28, 5, 3.99, 0}));
    assertThat(step(world, tick).getPassed().getBList()).containsExactly(2L);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void aPlatformCarriesAllItsRidersAlsoInAStepThatIsSentAgain(int nodes) {
    WorldClient world = world(nodes, plane(), BODY, BODY).withKeys();
    world.put(List.of(collider("raft", rect(-3, -0.1, 3, 0)).setOneWay(vector(0, 1, 0)).build()));
    List<Double> from = List.of(0.0, 0.91, 0.81, 0.91);
    for (int tick = 1; tick <= 6; tick++) {
      double height = tick % 2 * 2.5;
      StepRequest.Builder request = StepRequest.newBuilder();
      request
          .getChangesBuilder()
          .setMove(moves(List.of("raft"), new double[] {3 * tick, height - 0.05}));
      request
          .addWalksBuilder()
          .addIds(0)
          .addIds(1)
          .addAllFrom(from)
          .addAllMotions(List.of(0.0, -0.01, 0.0, -0.01))
          .setSettings(ON_FOOT);
      Walked walked = step(world, request).getWalked(0);
      ends(walked, 3 * tick, height + 0.91, 3 * tick + 0.81, height + 0.91);
      assertThat(walked.getGroundKeysList()).containsExactly("raft", "raft");
      assertThat(Doubles.toArray(walked.getGroundNormalsList()))
          .containsExactly(new double[] {0, 1, 0, 1}, within(1e-12));
      ends(step(world, request).getWalked(0), Doubles.toArray(walked.getToList()));
      from = walked.getToList();
    }
  }

  @Test
  void aTurntableTakesItsRiderRound() {
    WorldClient world =
        world(
            1,
            plane().setDimensions(3).setUpAxis(UpAxis.UP_AXIS_Y),
            capsule(vector(0, 0, 0), vector(0, 1, 0), 0.4),
            cuboid(vector(0, -0.5, 0), vector(4, 0.5, 4)));
    StepRequest.Builder tick = StepRequest.newBuilder();
    tick.getChangesBuilder()
        .setMove(
            moves(new long[] {1}, new double[] {0, -0.5, 0})
                .addAllOrientations(List.of(0.0, Math.sin(0.1), 0.0, Math.cos(0.1))));
    tick.addWalksBuilder()
        .addIds(0)
        .addAllFrom(List.of(3.0, 0.91, 0.0))
        .addAllMotions(List.of(0.0, -0.01, 0.0))
        .setSettings(ON_FOOT);
    ends(step(world, tick).getWalked(0), 3 * Math.cos(0.2), 0.91, -3 * Math.sin(0.2));
  }

  @Test
  void aFastDoorPushesToTheWallAndThenCrushes() {
    WorldClient world =
        world(1, plane(), circle(0, 0, 0.5), path(0, -1, -5, -1, 5), path(0, 6, -9, 6, 9));
    Walked walked = shoved(world, 0, 3);
    ends(walked, 3.51, 0);
    assertThat(walked.getCrushed(0)).isFalse();
    for (double door : new double[] {5.2, 5.7, 5.9}) {
      walked = shoved(world, walked.getTo(0), door);
      ends(walked, 5.49, 0);
      assertThat(walked.getCrushed(0)).isTrue();
    }
  }

  @Test
  void aDoorThatGoesRightThroughInOneTickCrushesToo() {
    WorldClient world =
        world(1, plane(), circle(0, 0, 0.5), path(0, -1, -5, -1, 5), path(0, 1, -9, 1, 9));
    Walked walked = shoved(world, 0, 3);
    ends(walked, 0.49, 0);
    assertThat(walked.getCrushed(0)).isTrue();
  }

  @Test
  void aNarrowPressDoesNotThrowItsVictimOut() {
    WorldClient world = world(1, plane(), BODY, rect(-1, 2, 1, 3), rect(-9, -1, 9, 0));
    for (int tick = 1; tick <= 20; tick++) {
      StepRequest.Builder request =
          StepRequest.newBuilder().addWalks(walks(0, 0, 0.91, 0, -0.05).setSettings(ON_FOOT));
      request
          .getChangesBuilder()
          .setMove(moves(new long[] {1}, new double[] {0, 2.5 - 0.1 * tick}));
      Walked walked = step(world, request).getWalked(0);
      assertThat(Doubles.toArray(walked.getToList()))
          .containsExactly(new double[] {0, 0.91}, within(0.011));
      assertThat(walked.getCrushed(0) || tick < 3).isTrue();
    }
  }

  @Test
  void aWalkSweepsFromWhereItStarts() {
    WorldClient world =
        world(1, plane(), circle(-40, 0, 0.5), circle(0, 0, 0.5), circle(42, 0, 0.5));
    StepRequest.Builder tick =
        walk(0, 40, 0, 4, 0).setContacts(ContactOptions.newBuilder().setSwept(true));
    tick.getWalksBuilder(0).getFilterBuilder().setLayers(2);
    assertThat(step(world, tick).getPassed().getBList()).containsExactly(2L);
  }

  @Test
  void aColliderThatJumpsFarPushesNobody() {
    WorldClient world = world(1, plane(), circle(0, 0, 0.5), circle(-1.2, 0, 0.5));
    ends(shoved(world, 0, 30), 0, 0);
  }

  @Test
  void aLiftThatRisesToTheCeilingLeavesItsRiderUnderIt() {
    WorldClient world = world(1, plane(), BODY, rect(-2, -0.2, 2, 0), path(0, -9, 2.55, 9, 2.55));
    double y = 0.91;
    for (int tick = 1; tick <= 24; tick++) {
      StepRequest.Builder request =
          StepRequest.newBuilder().addWalks(walks(0, 0, y, 0, -0.05).setSettings(ON_FOOT));
      request
          .getChangesBuilder()
          .setMove(moves(new long[] {1}, new double[] {0, 0.1 * tick - 0.1}));
      Walked walked = step(world, request).getWalked(0);
      ends(walked, 0, Math.min(0.91 + 0.1 * tick, 1.64));
      assertThat(walked.getCrushed(0)).as("in tick %d", tick).isEqualTo(tick > 7);
      y = walked.getTo(1);
    }
  }

  @Test
  void manyThatStartInOnePlaceWalkApart() {
    WorldClient world =
        world(
            1,
            plane(),
            IntStream.range(0, 30).mapToObj(i -> circle(0, 0, 0.5)).toArray(Shape[]::new));
    Walks.Builder all = Walks.newBuilder();
    IntStream.range(0, 30)
        .forEach(
            id -> all.mergeFrom(walks(id, 0, 0, 0.1 * Math.cos(id), 0.1 * Math.sin(id)).build()));
    Walked walked = Walked.getDefaultInstance();
    for (int tick = 0; tick < 80; tick++) {
      walked = step(world, StepRequest.newBuilder().addWalks(all)).getWalked(0);
      all.clearFrom().addAllFrom(walked.getToList());
    }
    assertThat(walked.getCrushedList()).containsOnly(false);
  }

  @Test
  void badWalksAreRefusedByNameAndChangeNothing() {
    WorldClient world = world(1, plane(), circle(0, 0, 0.5));
    bad(world, "walks[0].from: has 3 numbers", walks -> walks.addFrom(1));
    bad(world, "walks[0].motions: has 0 numbers", Walks.Builder::clearMotions);
    bad(world, "walks[0].from[1]: is NaN", walks -> walks.setFrom(1, Double.NaN));
    bad(
        world,
        "walks[0].motions[0]: is Infinity",
        walks -> walks.setMotions(0, Double.POSITIVE_INFINITY));
    bad(
        world,
        "walks[0].ids[0]: would walk to",
        walks -> walks.setFrom(0, 1e15).setMotions(0, 1e15));
    bad(world, "walks[0].keys: cannot", walks -> walks.addKeys("a"));
    bad(
        world,
        "walks[0].ids[1]: names a collider that walks",
        walks -> walks.mergeFrom(walks.build()));
    bad(world, "walks[0].settings.snap: is -1", walks -> walks.getSettingsBuilder().setSnap(-1));
    bad(
        world,
        "walks[0].settings.motion: is not for walks",
        walks -> walks.getSettingsBuilder().getMotionBuilder());
    bad(
        world,
        "walks[0].settings.shape: is not for walks",
        walks -> walks.getSettingsBuilder().setShape(BODY));
    Changes.Builder put = Changes.newBuilder().addPut(collider(9, BODY));
    refused(
        Status.Code.NOT_FOUND,
        "walks[1].keys[0]: there is no collider with the key \"ghost\"",
        () ->
            step(
                world,
                walk(0, 0, 0, 1, 0)
                    .addWalks(walks(0, 0, 0, 1, 0).clearIds().addKeys("ghost"))
                    .setChanges(put)));
    refused(
        Status.Code.NOT_FOUND,
        "walks[0].ids[0]",
        () -> step(world, walk(0, 0, 0, 1, 0).setChanges(put.addRemove(0))));
    assertThat(world.get(0, 9)).extracting(Collider::getShape).containsExactly(circle(0, 0, 0.5));
    refused(
        Status.Code.FAILED_PRECONDITION,
        "walks need a planar world",
        () -> step(Nodes.one().create(Nodes.globe()), walk(0, 0, 0, 1, 0)));
  }

  private static void bad(WorldClient world, String error, Consumer<Walks.Builder> spoil) {
    StepRequest.Builder tick = walk(0, 0, 0, 1, 0);
    tick.getChangesBuilder().addPut(collider(9, BODY));
    spoil.accept(tick.getWalksBuilder(0));
    invalid(error, () -> step(world, tick));
  }

  /** Collider 0 stands still, as collider 1 moves along the x axis. */
  private static Walked shoved(WorldClient world, double from, double to) {
    StepRequest.Builder tick = walk(0, from, 0, 0, 0);
    tick.getChangesBuilder().setMove(moves(new long[] {1}, new double[] {to, 0}));
    return step(world, tick).getWalked(0);
  }

  private static StepRequest.Builder walk(long id, double x, double y, double dx, double dy) {
    return StepRequest.newBuilder().addWalks(walks(id, x, y, dx, dy));
  }

  private static Walks.Builder walks(long id, double x, double y, double dx, double dy) {
    return Walks.newBuilder().addIds(id).addFrom(x).addFrom(y).addMotions(dx).addMotions(dy);
  }

  private static StepResponse step(WorldClient world, StepRequest.Builder tick) {
    try (Stepper stepper = world.stepper()) {
      return stepper.step(tick.clone());
    }
  }

  private static void ends(Walked walked, double... to) {
    assertThat(Doubles.toArray(walked.getToList())).containsExactly(to, within(1e-5));
  }

  private static World.Builder plane() {
    return Nodes.square().setBounds(bounds(-50, -50, 50, 50)).setDepth(4);
  }

  /** Each shape's id is its place. */
  private static WorldClient world(int nodes, World.Builder settings, Shape... shapes) {
    WorldClient world = Nodes.of(nodes).create(settings);
    world.put(
        IntStream.range(0, shapes.length)
            .mapToObj(id -> collider(id, shapes[id]).build())
            .toList());
    return world;
  }
}
