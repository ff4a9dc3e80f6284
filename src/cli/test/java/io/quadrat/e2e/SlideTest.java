package io.quadrat.e2e;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.box;
import static io.quadrat.client.Shapes.capsule;
import static io.quadrat.client.Shapes.cast;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.compound;
import static io.quadrat.client.Shapes.mesh;
import static io.quadrat.client.Shapes.path;
import static io.quadrat.client.Shapes.polygon;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.client.Shapes.slide;
import static io.quadrat.client.Shapes.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.collect.Streams;
import com.google.common.primitives.Doubles;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.AnyShapes;
import io.quadrat.testing.Brute;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Slide;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.Vector;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SlideTest {
  private static final Shape BODY = rect(1, 0, 2, 2);
  private static final Vector UP = vector(0, 1, 0);
  private static final Shape WALKER = capsule(vector(1.5, 0.52, 5), vector(1.5, 1.52, 5), 0.5);

  /** Ten unit tiles in each way that a floor can be made. */
  static Stream<List<Shape>> floors() {
    List<Shape> tiles = IntStream.range(0, 12).mapToObj(x -> rect(x, -1, x + 1, 0)).toList();
    double[] top =
        IntStream.rangeClosed(0, 12).boxed().flatMapToDouble(x -> DoubleStream.of(x, 0)).toArray();
    return Stream.of(
        tiles,
        List.of(compound(tiles.toArray(Shape[]::new))),
        List.of(path(0, top)),
        List.of(polygon(Doubles.concat(top, new double[] {12, -2, 6, -1, 0, -2}))));
  }

  @ParameterizedTest
  @MethodSource("floors")
  void noSeamCatchesABody(List<Shape> floor) {
    WorldClient world = level(2, Stream.concat(Stream.of(rect(8, 0, 9, 5)), floor.stream()));
    Hit wall = world.query(blocking(10, 0)).getHits(0);
    assertThat(List.of(wall.getCollider().getId(), wall.getDistance())).isEqualTo(List.of(0L, 6.0));
    assertThat(world.query(blocking(0, 10)).getIdsList()).isEmpty();
    ends(world.slide(slide(BODY, vector(10, -1, 0)).setUp(UP)), 6, 0, true);
  }

  @Test
  void itClimbsLowLedgesAndGentleSlopes() {
    Function<Shape, WorldClient> before =
        obstacle -> level(2, Stream.of(rect(0, -1, 20, 0), obstacle));
    Slide.Builder walk = slide(BODY, vector(4, -0.1, 0)).setUp(UP).setStepHeight(0.5);
    ends(before.apply(rect(4, 0, 20, 0.3)).slide(walk), 4, 0.3, true);
    ends(before.apply(rect(4, 0, 20, 0.8)).slide(walk), 2, 0, true);
    walk.clearStepHeight();
    assertThat(before.apply(polygon(3, 0, 13, 0, 13, 3)).slide(walk).getMotion().getY())
        .isGreaterThan(0.6);
    ends(before.apply(polygon(3, 0, 4, 0, 4, 3)).slide(walk), 1, 0, true);
  }

  @Test
  void fromAboveItSlidesAlongAWallAndFreesItself() {
    WorldClient world = level(2, Stream.of(rect(5, -20, 6, 20), circle(0, 0, 1)));
    Slide.Builder stored =
        Slide.newBuilder()
            .setCollider(ColliderRef.newBuilder().setId(1))
            .setMotion(vector(8, 8, 0));
    ends(world.slide(stored), 4, 8, false);
    assertThat(world.slide(stored).getIdsList()).containsExactly(0L);
    ends(world.slide(slide(circle(4.5, 10, 1), vector(0, 1, 0))), -0.5, 1, false);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void itNeverEndsInsideAnything(int dimensions) {
    AnyShapes shapes = new AnyShapes(new Random(8), dimensions, -25, 25);
    List<Shape> walls =
        Stream.generate(() -> shapes.next(4)).limit(dimensions == 2 ? 40 : 120).toList();
    List<Brute> all = walls.stream().map(wall -> Brute.of(wall, dimensions)).toList();
    WorldClient world = level(dimensions, walls.stream());
    int met = 0;
    for (int round = 0; round < 200; round++) {
      Vector at = shapes.place();
      Shape body =
          dimensions == 2
              ? box(at.getX(), at.getY(), 0.4, 0.8, 0)
              : capsule(at, shapes.near(at, 1), 0.4);
      if (world.intersect(body).length == 0) {
        QueryResult slid =
            world.slide(
                slide(body, shapes.motion(10))
                    .setUp(round % 2 == 0 ? UP : Vector.getDefaultInstance())
                    .setStepHeight(round % 4 == 0 ? 0.5 : 0));
        assertThat(all).noneMatch(Brute.of(body, dimensions).shifted(slid.getMotion(), 1)::touches);
        met += slid.getIdsCount();
      }
    }
    assertThat(met).isGreaterThan(30);
  }

  @Test
  void aCapsuleWalksOverAMeshAndUpItsStairs() {
    WorldClient flat =
        level(
            3,
            Stream.of(
                strip(
                    IntStream.range(0, 40)
                        .boxed()
                        .flatMapToDouble(i -> DoubleStream.of(i / 2.0, 0))
                        .toArray())));
    ends(flat.slide(slide(WALKER, vector(15, -1, 0)).setUp(UP)), 15, 0, true);
    WorldClient stairs =
        level(
            3,
            Stream.of(strip(0, 0, 4, 0, 4, 0.3, 5, 0.3, 5, 0.6, 6, 0.6, 6, 0.9, 12, 0.9, 12, 3)));
    Vector at = vector(1.5, 0.52, 5);
    for (int tick = 0; tick < 60; tick++) {
      Vector by =
          stairs
              .slide(
                  slide(
                          capsule(at, vector(at.getX(), at.getY() + 1, at.getZ()), 0.5),
                          vector(0.25, -0.1, 0))
                      .setUp(UP)
                      .setStepHeight(0.35))
              .getMotion();
      at = vector(at.getX() + by.getX(), at.getY() + by.getY(), at.getZ() + by.getZ());
    }
    assertThat(new double[] {at.getX(), at.getY(), at.getZ()})
        .containsExactly(new double[] {11.5, 1.4, 5}, within(0.03));
  }

  @Test
  void manySlidesShareTheWallsThatTheyMeet() {
    WorldClient world =
        level(
            2,
            Stream.of(
                path(
                    0,
                    IntStream.range(0, 250)
                        .boxed()
                        .flatMapToDouble(i -> DoubleStream.of(i / 5.0 - 20, 0))
                        .toArray()),
                path(0, 8, 0, 8, 5)));
    List<Query> slides =
        Collections.nCopies(
            20_000,
            Query.newBuilder().setSlide(slide(circle(7, 0.6, 0.5), vector(1, -1, 0))).build());
    assertThat(world.query(slides))
        .hasSize(slides.size())
        .allMatch(slid -> slid.getIdsList().equals(List.of(0L, 1L)));
  }

  /** A profile in x and y, drawn out along z. */
  private static Shape strip(double... xy) {
    return mesh(
        IntStream.range(0, xy.length)
            .boxed()
            .flatMapToDouble(i -> DoubleStream.of(xy[i & ~1], xy[i | 1], 10 * (i % 2)))
            .toArray(),
        IntStream.range(0, xy.length - 2).flatMap(i -> IntStream.of(i, i + 1, i + 2)).toArray());
  }

  private static Query.Builder blocking(double dx, double dy) {
    Query.Builder query = cast(BODY, dx, dy);
    query.getCastBuilder().setBlocking(true);
    return query;
  }

  private static void ends(QueryResult slid, double dx, double dy, boolean grounded) {
    assertThat(new double[] {slid.getMotion().getX(), slid.getMotion().getY()})
        .containsExactly(new double[] {dx, dy}, within(0.03));
    assertThat(slid.getGrounded()).isEqualTo(grounded);
  }

  private static WorldClient level(int dimensions, Stream<Shape> shapes) {
    WorldClient world =
        Nodes.of(dimensions == 2 ? 3 : 1)
            .create(
                Nodes.square()
                    .setBounds(bounds(-45, -45, 55, 55))
                    .setDepth(4)
                    .setDimensions(dimensions)
                    .setUpAxis(dimensions == 2 ? UpAxis.UP_AXIS_UNSPECIFIED : UpAxis.UP_AXIS_Y));
    world.put(Streams.mapWithIndex(shapes, (shape, id) -> collider(id, shape).build()).toList());
    return world;
  }
}
