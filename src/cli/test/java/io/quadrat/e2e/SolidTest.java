package io.quadrat.e2e;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.capsule;
import static io.quadrat.client.Shapes.cast;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.cuboid;
import static io.quadrat.client.Shapes.hull;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.mesh;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.rotation;
import static io.quadrat.client.Shapes.sphere;
import static io.quadrat.client.Shapes.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.AnyShapes;
import io.quadrat.testing.Brute;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Quaternion;
import io.quadrat.v1.Shape;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.Vector;
import io.quadrat.v1.WatchRequest;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What only solids have, and the inputs that rounding makes hard. */
class SolidTest {
  @ParameterizedTest
  @ValueSource(doubles = {0, 1e6})
  void facesThatTouchExactlyAreHitsAndAHairApartAreNot(double origin) {
    for (double size : new double[] {1.0 / 1024, 1, 4096}) {
      WorldClient world = space(origin);
      double[] lattice =
          IntStream.range(0, 27)
              .flatMap(i -> IntStream.of(i % 3, i / 3 % 3, i / 9))
              .mapToDouble(step -> origin + (step - 1) * size)
              .toArray();
      world.put(
          collider(0, cuboid(vector(origin, origin, origin), vector(size, size, size))).build(),
          collider(1, hull(lattice)).build(),
          collider(2, hull(Arrays.copyOf(lattice, 27))).build(),
          collider(3, mesh(lattice, new int[] {0, 2, 8, 0, 8, 6, 0, 1, 2})).build());
      for (double gap : new double[] {0, 1e-7}) {
        Vector below = vector(origin + size / 4, origin, origin - 2 * size - gap);
        for (Shape asked :
            List.of(
                cuboid(below, vector(size, size / 2, size)),
                sphere(below, size),
                capsule(below, vector(origin, origin, below.getZ()), size))) {
          assertThat(world.intersect(asked)).as("%s", asked).hasSize(gap == 0 ? 4 : 0);
        }
      }
      List<Hit> ray =
          world
              .query(cast(point(origin, origin, origin - 3 * size), vector(0, 0, 1e4)))
              .getHitsList();
      assertThat(ray)
          .hasSize(4)
          .allSatisfy(
              hit ->
                  assertThat(new double[] {hit.getDistance(), hit.getNormal().getZ()})
                      .containsExactly(new double[] {2 * size, -1}, within(1e-8)));
    }
  }

  @Test
  void aTranslationVectorIsTheShortestWayOut() {
    AnyShapes shapes = new AnyShapes(new Random(2), 3, 0, 5);
    Supplier<Shape> convex =
        () ->
            Stream.generate(() -> shapes.next(5))
                .filter(shape -> !shape.hasMesh() && !shape.hasCompound())
                .findFirst()
                .orElseThrow();
    WorldClient world = space(0);
    world.put(IntStream.range(0, 20).mapToObj(id -> collider(id, convex.get()).build()).toList());
    int deep = 0;
    for (Shape asked : Stream.generate(convex).limit(40).toList()) {
      Brute moving = Brute.of(asked, 3);
      for (Hit hit : world.query(intersect(asked).setDetail(Detail.DETAIL_HITS)).getHitsList()) {
        Brute fixed = Brute.of(hit.getCollider().getShape(), 3);
        assertThat(moving.shifted(hit.getMtv(), 1).gap(fixed)).isCloseTo(0, within(1e-6));
        assertThat(moving.shifted(hit.getNormal(), hit.getDepth() + 1e-3).gap(fixed))
            .isCloseTo(1e-3, within(1e-5));
        for (int i = 1; i <= 6; i++) {
          Vector way = shapes.near(hit.getNormal(), i);
          assertThat(
                  moving
                      .shifted(
                          way,
                          0.999
                              * hit.getDepth()
                              / Math.hypot(Math.hypot(way.getX(), way.getY()), way.getZ()))
                      .touches(fixed))
              .isTrue();
        }
        deep += hit.getDepth() > 0.01 ? 1 : 0;
      }
    }
    assertThat(deep).isGreaterThan(20);
  }

  @Test
  void withYUpTheBoundsLimitXAndZAndAnswersKeepTheirAxes() {
    WorldClient world =
        Nodes.three(0)
            .create(Nodes.square().setDimensions(3).setUpAxis(UpAxis.UP_AXIS_Y).setDepth(4));
    assertThat(
            world
                .put(
                    collider(0, cuboid(vector(50, 900, 70), vector(10, 1, 1))).build(),
                    collider(1, sphere(vector(50, 50, 900), 1)).build())
                .getOutsideCount())
        .isOne();
    Quaternion quarter = rotation(vector(0, 0, 1), Math.PI / 4);
    world.write(
        Changes.newBuilder()
            .setMove(
                moves(new long[] {0}, new double[] {50, 800, 70})
                    .addAllOrientations(
                        List.of(quarter.getX(), quarter.getY(), quarter.getZ(), quarter.getW()))));
    Hit hit = world.query(cast(point(55, 1000, 70), vector(0, -500, 0))).getHits(0);
    assertThat(
            new double[] {
              hit.getPoint().getY(),
              hit.getNormal().getX(),
              hit.getNormal().getY(),
              hit.getNormal().getZ()
            })
        .containsExactly(
            new double[] {805 + Math.sqrt(2), -Math.sqrt(0.5), Math.sqrt(0.5), 0}, within(1e-9));
    assertThat(
            world.query(intersect(sphere(vector(50, 800, 70), 10.2)).setWithin(true)).getIdsList())
        .containsExactly(0L);
    assertThat(world.query(intersect(sphere(vector(50, 800, 70), 10)).setWithin(true)).getIdsList())
        .isEmpty();
  }

  @Test
  void aWatchSeesWhatCrossesItHighAboveTheGround() {
    WorldClient world = space(0);
    world.put(
        collider(1, sphere(vector(40, 50, 10), 1)).build(),
        collider(2, sphere(vector(40, 50, 20), 1)).build());
    try (Watcher watcher =
        world.watch(
            WatchRequest.newBuilder()
                .setRegion(sphere(vector(50, 50, 10), 2))
                .setCrossings(true))) {
      watcher.next();
      world.move(new long[] {1, 2}, new double[] {60, 50, 10, 60, 50, 20});
      assertThat(assertTimeoutPreemptively(Duration.ofSeconds(20), watcher::next).getCrossedList())
          .extracting(Collider::getId)
          .containsExactly(1L);
    }
  }

  private static WorldClient space(double origin) {
    return Nodes.one()
        .create(
            Nodes.square()
                .setDimensions(3)
                .setDepth(2)
                .setBounds(bounds(origin - 1e4, origin - 1e4, origin + 1e4, origin + 1e4)));
  }
}
