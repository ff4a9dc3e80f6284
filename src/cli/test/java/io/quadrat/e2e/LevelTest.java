package io.quadrat.e2e;

import static io.quadrat.client.Shapes.area;
import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.path;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.polygon;
import static io.quadrat.client.Shapes.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.quadrat.client.WorldClient;
import io.quadrat.testing.AnyShapes;
import io.quadrat.testing.Brute;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Shape;
import java.util.List;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;
import org.locationtech.jts.geom.Geometry;

/** Polygons as people write them, and shapes of very many vertices. */
@Isolated("counts what the shared cluster fetches")
class LevelTest {
  @Test
  void ringsAreTakenAsTheyArePublished() {
    WorldClient world = Nodes.one().create(Nodes.square().setBounds(bounds(-100, -100, 1e7, 1e7)));
    double[] nearlyClosed =
        IntStream.rangeClosed(0, 12)
            .mapToDouble(i -> i * Math.PI / 6)
            .flatMap(turn -> DoubleStream.of(-50 + Math.cos(turn), Math.sin(turn)))
            .toArray();
    world.put(
        collider(0, polygon(0, 0, 10, 0, 10, 10, 0, 10, 0, 0)).build(),
        collider(1, polygon(nearlyClosed)).build(),
        collider(
                2,
                polygon(
                    500000.1, 5000000.1, 500000.2, 5000000.2, 500000.3, 5000000.3, 500000.1,
                    5000000.9))
            .build(),
        collider(3, polygon(20, 0, 30, 10, 30, 0, 20, 10)).build(),
        collider(4, polygon(40, 0, 45, 5, 50, 10)).build());
    world.move(new long[] {0}, new double[] {5, 5});
    assertThat(
            Stream.of(
                    point(0, 0),
                    point(10, 10),
                    point(-50, 0),
                    point(500000.15, 5000000.4),
                    point(21, 5),
                    point(25, 1),
                    point(42, 2),
                    point(43, 2))
                .map(place -> world.query(intersect(place)).getIdsList().toString()))
        .containsExactly("[0]", "[0]", "[1]", "[2]", "[3]", "[]", "[4]", "[]");
  }

  @Test
  void withinKeepsWhatTheRegionCovers() {
    AnyShapes shapes = new AnyShapes(new Random(4), 2, 10, 90);
    WorldClient world = Nodes.one().create(Nodes.square().setDepth(4));
    List<Collider> all =
        IntStream.range(0, 400)
            .mapToObj(
                id ->
                    collider(
                            id,
                            id % 3 == 0
                                ? path(0, shapes.star(shapes.place(), 4, 3))
                                : polygon(shapes.star(shapes.place(), id % 9 + 1, 7)))
                        .build())
            .toList();
    world.put(all);
    for (int round = 0; round < 20; round++) {
      var at = shapes.place();
      Shape region = area(shapes.star(at, 45, 14), shapes.star(at, round % 2 == 0 ? 1 : 12, 5));
      Geometry cover = Brute.of(region, 2).geometry();
      assertThat(world.query(intersect(region).setWithin(true)).getIdsList())
          .isNotEmpty()
          .isEqualTo(
              all.stream()
                  .filter(each -> cover.covers(Brute.of(each.getShape(), 2).geometry()))
                  .map(Collider::getId)
                  .toList());
    }
  }

  @Test
  void aHugeShapeCrossesToANodeOnceHoweverOftenItMoves() {
    AnyShapes shapes = new AnyShapes(new Random(5), 2, 45, 55);
    WorldClient world = Nodes.three(0).create(Nodes.square().setDepth(5));
    LongSupplier fetched =
        () ->
            IntStream.range(0, 3)
                .mapToLong(node -> Nodes.grid(node).host().messenger().figures().fetched())
                .sum();
    long before = fetched.getAsLong();
    world.put(collider(1, polygon(shapes.star(vector(50, 50, 0), 70, 100_000))).build());
    for (int tick = 0; tick < 10; tick++) {
      var to = shapes.place();
      world.write(
          Changes.newBuilder()
              .setMove(moves(new long[] {1}, shapes.coordinates(to)).addRotations(tick)));
      Collider hit =
          Nodes.three(tick)
              .world(world.name())
              .query(intersect(shapes.point(to)).setDetail(Detail.DETAIL_HITS))
              .getHits(0)
              .getCollider();
      assertThat(hit.getShape().getPolygon().getXyList()).isEmpty();
      assertThat(hit.getPlacement().getCenter()).isEqualTo(to);
    }
    assertThat(fetched.getAsLong() - before).isBetween(1L, 2L);
    Shape whole = world.get(1).get(0).getShape();
    assertThat(whole.getPolygon().getXyCount()).isEqualTo(200_000);
    assertThat(world.nearest(-40, 3, 1).get(0).getDistance())
        .isCloseTo(Brute.of(whole, 2).gap(Brute.of(point(-40, 3), 2)), within(1e-9));
    world.delete();
  }
}
