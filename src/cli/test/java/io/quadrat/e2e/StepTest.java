package io.quadrat.e2e;

import static io.quadrat.client.Shapes.capsule;
import static io.quadrat.client.Shapes.cast;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Followed;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Oracle;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.UpdateWorldRequest;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StepTest {
  private static final Shape ALL = rect(0, 0, 100, 100);

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void contactsMatchBruteForceThroughChangesAndLayouts(int nodes) {
    Random random = new Random(9);
    WorldClient world = Nodes.of(nodes).create(Nodes.square().setDepth(5));
    Shape region = circle(30, 30, 25);
    Followed everywhere = new Followed();
    Followed nearby = new Followed();
    try (Stepper stepper = world.stepper();
        Stepper local = world.stepper()) {
      for (int tick = 0; tick < 12; tick++) {
        Changes.Builder changes =
            Changes.newBuilder().addAllRemove(random.longs(5, 0, 250).boxed().toList());
        random
            .longs(tick % 4 == 0 ? 200 : 10, 0, 250)
            .forEach(
                id ->
                    changes.addPut(
                        collider(id, Oracle.shape(random, -5, 105, id % 40 == 0 ? 40 : 5))
                            .setLayers(random.nextInt(1, 4))
                            .setMask(random.nextInt(4))));
        if (tick % 5 == 4) {
          world.update(UpdateWorldRequest.newBuilder().setDepth(tick % 7));
        }
        StepResponse step = stepper.step(tick(changes).addQueries(intersect(ALL)));
        everywhere.apply(step);
        nearby.apply(
            local.step(
                StepRequest.newBuilder()
                    .setContacts(ContactOptions.newBuilder().setRegion(region))));
        List<Collider> all = world.scan(Selection.getDefaultInstance()).toList();
        assertThat(everywhere.contacts).isNotEmpty().isEqualTo(Followed.contactsOf(all, ALL));
        assertThat(nearby.contacts).isEqualTo(Followed.contactsOf(all, ALL, region));
        assertThat(step.getBegan().getAList()).isSorted();
        assertThat(step.getResults(0).getIdsCount()).isEqualTo(world.intersect(ALL).length);
        assertThat(Followed.pairs(world.contacts(ContactOptions.newBuilder())))
            .containsExactlyInAnyOrderElementsOf(everywhere.contacts);
      }
    }
  }

  @Test
  void aContactDoesNotFlickerWhileAnotherClientMovesItBetweenCells() {
    WorldClient world =
        Nodes.three(0)
            .create(Nodes.square().setDepth(5).setDurability(Durability.DURABILITY_RELAXED));
    world.put(collider(0, ALL).setLayers(2).setMask(1).build());
    world.put(
        LongStream.range(1, 100)
            .mapToObj(id -> collider(id, circle(1, 1, 1)).setMask(2).build())
            .toList());
    try (Stepper stepper = world.stepper()) {
      assertThat(stepper.step(tick(Changes.newBuilder())).getBegan().getACount()).isEqualTo(99);
      Checks.during(
          List.of(
              () ->
                  Nodes.three(1)
                      .world(world.name())
                      .move(
                          LongStream.range(1, 100).toArray(),
                          new Random().doubles(198, 0, 100).toArray())),
          () ->
              IntStream.range(0, 60)
                  .forEach(
                      i ->
                          assertThat(stepper.step(tick(Changes.newBuilder())).getEnded().getAList())
                              .isEmpty()));
    }
  }

  @Test
  void hitsCarryTheWayOutAndABulletDoesNotTunnel() {
    WorldClient world = Nodes.one().create(Nodes.square().setDepth(6));
    world.put(
        collider(0, rect(0, 0, 10, 10)).build(),
        collider(1, circle(50, 20, 3)).build(),
        collider(2, capsule(70, 40, 70, 90, 0)).build(),
        collider(3, circle(60, 50, 1)).build());
    Function<Shape, Hit> hit =
        shape -> world.query(intersect(shape).setDetail(Detail.DETAIL_HITS)).getHits(0);
    assertThat(
            List.of(
                hit.apply(rect(8, 0, 18, 10)).getMtv().getX(),
                hit.apply(rect(8, 0, 18, 10)).getMtv().getY()))
        .containsExactly(2.0, 0.0);
    assertThat(hit.apply(rect(4, 4, 6, 6)).getDepth()).isEqualTo(6);
    assertThat(hit.apply(circle(50, 20, 1)).getMtv().getX()).isEqualTo(4);
    List<Hit> shot = world.query(cast(circle(0, 50, 0.5), 1e9, 0)).getHitsList();
    assertThat(shot).extracting(Hit::getDistance).containsExactly(58.5, 69.5);
    assertThat(
            List.of(
                shot.get(1).getPoint().getX(),
                shot.get(1).getPoint().getY(),
                shot.get(1).getNormal().getX()))
        .containsExactly(70.0, 50.0, -1.0);
    assertThat(world.query(cast(point(99, 50), -99, 0).setLimit(1)).getIdsList())
        .containsExactly(2L);
    world.put(collider(4, rect(8, 0, 18, 10)).build());
    Pairs contacts = world.contacts(ContactOptions.newBuilder().setNormals(true));
    assertThat(List.of(contacts.getNormals(0), contacts.getNormals(1), contacts.getDepths(0)))
        .containsExactly(-1.0, 0.0, 2.0);
  }

  @Test
  void whatCannotBeDoneEndsTheStreamWithItsCauseAndChangesNothing() {
    WorldClient world = Nodes.one().create(Nodes.square());
    WorldClient globe = Nodes.one().create(Nodes.globe());
    Changes.Builder put = Changes.newBuilder().addAllPut(Nodes.points(1, 1));
    Checks.invalid(
        "queries[0].intersect.circle.radius",
        () -> world.stepper().step(tick(put).addQueries(intersect(circle(0, 0, -1)))));
    Checks.refused(
        Status.Code.FAILED_PRECONDITION,
        "is geographic",
        () -> globe.stepper().step(tick(put).addQueries(cast(point(0, 0), 1, 1))));
    Checks.refused(
        Status.Code.FAILED_PRECONDITION, "casts", () -> globe.query(cast(point(0, 0), 1, 1)));
    assertThat(world.describe().getColliderCount() + globe.describe().getColliderCount()).isZero();
    world.put(Nodes.points(new double[200_000]));
    Checks.refused(
        Status.Code.RESOURCE_EXHAUSTED,
        "limits.contacts",
        () -> world.contacts(ContactOptions.newBuilder()));
    try (var stream = Nodes.one().open(Rpcs.STEP)) {
      stream.send(
          tick(Changes.newBuilder().addRemoveKeys("x".repeat(17 << 20)))
              .setWorld(world.name())
              .build());
      Checks.refused(Status.Code.RESOURCE_EXHAUSTED, "limits.request-bytes", stream::next);
    }
    world.delete();
  }

  private static StepRequest.Builder tick(Changes.Builder changes) {
    return StepRequest.newBuilder()
        .setChanges(changes)
        .setContacts(ContactOptions.getDefaultInstance());
  }
}
