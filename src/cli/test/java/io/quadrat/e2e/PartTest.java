package io.quadrat.e2e;

import static io.quadrat.client.Shapes.area;
import static io.quadrat.client.Shapes.cast;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.compound;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.nearest;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.polygon;
import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.WorldClient;
import io.quadrat.testing.AnyShapes;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import io.quadrat.v1.World;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartTest {
  /** The parts are put again in another world, each as a collider with its number as its id. */
  @ParameterizedTest
  @CsvSource({"1, 2", "1, 3", "3, 2", "3, 3"})
  void aHitNamesThePartThatWouldBeTheBestHitOnItsOwn(int nodes, int dimensions) {
    Random random = new Random(nodes + 2L * dimensions);
    AnyShapes shapes = new AnyShapes(random, dimensions, 35, 65);
    World.Builder settings = Nodes.square().setDimensions(dimensions).setDepth(4).setHistory(9);
    WorldClient whole = Nodes.of(nodes).create(settings);
    WorldClient apart = Nodes.of(nodes).create(settings.setName(whole.name() + "-apart"));
    int named = 0;
    for (int round = 0; round < 12; round++) {
      Shape[] parts =
          Stream.generate(() -> shapes.next(6))
              .filter(shape -> !shape.hasCompound())
              .limit(1 + round)
              .toArray(Shape[]::new);
      whole.write(Changes.newBuilder().setTime(2 * round).addPut(collider(0, compound(parts))));
      apart.put(
          IntStream.range(0, parts.length).mapToObj(i -> collider(i, parts[i]).build()).toList());
      List<Query> queries = Stream.generate(() -> query(shapes)).limit(120).toList();
      List<QueryResult> now = whole.query(queries);
      List<QueryResult> each = apart.query(queries);
      for (int i = 0; i < queries.size(); i++) {
        assertThat(each.get(i).getHitsList()).noneMatch(Hit::hasPart);
        assertThat(now.get(i).getHitsCount()).isEqualTo(Math.min(1, each.get(i).getHitsCount()));
        if (now.get(i).getHitsCount() > 0) {
          assertIsBest(queries.get(i), now.get(i).getHits(0), each.get(i).getHitsList());
          named++;
        }
      }
      whole.write(Changes.newBuilder().setTime(2 * round + 1).addRemove(0));
      assertThat(whole.at(2 * round).query(queries)).isEqualTo(now);
    }
    assertThat(named).isGreaterThan(500);
  }

  @Test
  void aPartKeepsItsNumberWhenItsCompoundTurnsAndBehindAnAreaOfManyOutlines() {
    Shape.Builder islands = area(new double[] {10, 10, 12, 10, 12, 12}).toBuilder();
    islands
        .getAreaBuilder()
        .addAllParts(area(new double[] {20, 10, 22, 10, 22, 12}).getArea().getPartsList());
    Shape figure = compound(islands.build(), circle(29, 11, 1));
    WorldClient plane = Nodes.one().create(Nodes.square());
    WorldClient globe = Nodes.one().create(Nodes.globe());
    for (WorldClient world : List.of(plane, globe)) {
      world.put(collider(1, figure).build());
      assertThat(part(world, intersect(point(21.5, 10.5)))).isZero();
      assertThat(part(world, intersect(point(29, 11)))).isOne();
      assertThat(part(world, nearest(23, 11))).isZero();
      assertThat(part(world, nearest(27, 11))).isOne();
    }
    plane.move(moves(new long[] {1}, new double[] {50, 50}).addRotations(Math.PI));
    assertThat(part(plane, cast(point(0, 50), 99, 0))).isOne();
    assertThat(part(plane, cast(point(99, 50), -99, 0))).isZero();
    assertThat(part(plane, intersect(circle(41, 50, 0.1)))).isOne();
  }

  @Test
  void onTheGlobeThePartsReachOverTheAntimeridianAndByTheirRadii() {
    WorldClient globe = Nodes.one().create(Nodes.globe());
    globe.put(
        collider(
                1, compound(point(170, 0), circle(179.5, 0, 200_000), point(178, 3), point(175, 9)))
            .build());

    assertThat(part(globe, intersect(point(-179.5, 0)))).isOne();
    assertThat(part(globe, nearest(178.5, 2.2))).isOne();
    assertThat(part(globe, nearest(-179, 6))).isEqualTo(2);
    globe.put(
        collider(
                2,
                compound(
                    point(-160, -40),
                    point(-165, -40),
                    point(-166, -40),
                    polygon(175, -41, 190, -41, 190, -39)))
            .build());
    assertThat(part(globe, nearest(-171, -40))).isEqualTo(3);
    assertThat(part(globe, intersect(rect(100, 8, 176, 10)))).isEqualTo(3);
  }

  private static int part(WorldClient world, Query.Builder query) {
    Hit hit = world.query(query.setDetail(Detail.DETAIL_HITS)).getHits(0);
    assertThat(hit.hasPart()).isTrue();
    return hit.getPart();
  }

  private static Query query(AnyShapes shapes) {
    Query.Builder query =
        switch (shapes.random().nextInt(3)) {
          case 0 -> intersect(shapes.next(8));
          case 1 -> cast(shapes.next(3), shapes.motion(30));
          default ->
              Query.newBuilder()
                  .setNearest(
                      Nearest.newBuilder().setPoint(shapes.point(shapes.place()).getPoint()));
        };
    return query.setLimit(99).setDetail(Detail.DETAIL_HITS).build();
  }

  private static void assertIsBest(Query query, Hit hit, List<Hit> alone) {
    ToDoubleFunction<Hit> rank = query.hasIntersect() ? each -> -each.getDepth() : Hit::getDistance;
    double best = alone.stream().mapToDouble(rank).min().orElseThrow();
    assertThat(hit.hasPart()).as("%s", query).isTrue();
    assertThat(alone)
        .filteredOn(each -> rank.applyAsDouble(each) <= best + 1e-7)
        .extracting(each -> each.getCollider().getId())
        .as("%s", query)
        .contains((long) hit.getPart());
  }
}
