package io.quadrat.e2e;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.box;
import static io.quadrat.client.Shapes.capsule;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.idOf;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.nearest;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.polygon;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.grpc.Status;
import io.quadrat.api.Json;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Oracle;
import io.quadrat.v1.Adaptive;
import io.quadrat.v1.Area;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Circle;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.Point;
import io.quadrat.v1.PropertyTest;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Rect;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.ShapeKind;
import io.quadrat.v1.SplitAxis;
import io.quadrat.v1.UpdateWorldRequest;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QueryTest {
  private static final Shape ALL = rect(0, 0, 100, 100);

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void noLayoutOrNodeChangesAnAnswer(int nodes) {
    Random random = new Random(5);
    List<Collider> colliders =
        IntStream.range(0, 600)
            .mapToObj(
                i ->
                    collider(
                            i % 2 == 0 ? i : -i,
                            Oracle.shape(random, -10, 110, i % 50 == 0 ? 60 : 5))
                        .setPriority(random.nextInt(-1, 2))
                        .build())
            .toList();
    IdentityHashMap<Collider, Oracle.Body> bodies = new IdentityHashMap<>();
    colliders.forEach(each -> bodies.put(each, Oracle.Body.of(each.getShape())));
    WorldClient world = Nodes.of(nodes).create(Nodes.square().setDepth(0));
    world.put(colliders);
    int turn = 0;
    for (UpdateWorldRequest.Builder layout :
        List.of(
            UpdateWorldRequest.newBuilder(),
            UpdateWorldRequest.newBuilder().setDepth(6).setFirstSplitAxis(SplitAxis.SPLIT_AXIS_Y),
            UpdateWorldRequest.newBuilder().setBounds(bounds(-16, 32, 48, 128)).setDepth(3),
            UpdateWorldRequest.newBuilder().setAdaptive(Adaptive.newBuilder().setCapacity(10)))) {
      Rect bounds = world.update(layout).getBounds();
      world.rebalance();
      WorldClient asked = nodes == 1 ? world : Nodes.three(++turn).world(world.name());
      List<Query> queries =
          IntStream.range(0, 150)
              .mapToObj(
                  i ->
                      intersect(Oracle.shape(random, -10, 110, 20))
                          .setLimit(i % 4 == 0 ? 3 : 0)
                          .build())
              .toList();
      List<QueryResult> results = asked.query(queries);
      for (int i = 0; i < queries.size(); i++) {
        List<Long> expected =
            Oracle.hits(colliders, bodies::get, queries.get(i).getIntersect(), bounds);
        assertThat(results.get(i).getIdsList())
            .isEqualTo(expected.stream().limit(i % 4 == 0 ? 3 : 9999).toList());
      }
      Oracle.Body area = Oracle.Body.of(Shape.newBuilder().setRect(bounds).build());
      List<Oracle.Body> findable = bodies.values().stream().filter(area::touches).toList();
      for (int i = 0; i < 20; i++) {
        Point from = point(random.nextDouble(-200, 300), random.nextDouble(100)).getPoint();
        Oracle.Body origin = Oracle.Body.of(point(from.getX(), from.getY()));
        double[] expected =
            findable.stream()
                .mapToDouble(body -> Math.max(0, body.gap(origin)))
                .sorted()
                .limit(1 + 3L * i)
                .toArray();
        assertThat(
                asked.nearest(from.getX(), from.getY(), 1 + 3 * i).stream()
                    .mapToDouble(Hit::getDistance)
                    .toArray())
            .containsExactly(expected, within(1e-9));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 4, 9})
  void whatLiesOnSplitLinesIsFoundOnceAndOnlyWhereItIs(int depth) {
    WorldClient world = Nodes.one().create(Nodes.square().setDepth(depth));
    world.put(
        collider(0, point(50, 50)).build(),
        collider(-1, rect(50, 50, 50, 50)).build(),
        collider(2, rect(49, 10, 51, 11)).build());
    assertThat(world.intersect(ALL)).containsExactly(0, 2, -1);
    assertThat(world.intersect(rect(40, 40, 50, 50))).containsExactly(0, -1);
    assertThat(world.intersect(rect(45, 12, 48, 13))).isEmpty();
    world.move(new long[] {0}, new double[] {99, 1});
    assertThat(world.remove(0, 77).getUnknownIdsList()).containsExactly(77L);
    assertThat(world.intersect(ALL)).containsExactly(2, -1);
  }

  @Test
  void aHundredThousandCoincidentPointsAreFoundAndDoNotSplitForEver() {
    WorldClient world =
        Nodes.one().create(Nodes.square().setAdaptive(Adaptive.newBuilder().setCapacity(100)));
    world.put(Nodes.points(DoubleStream.generate(() -> 1).limit(200_000).toArray()));
    assertThat(world.rebalance()).isEqualTo(1);
    assertThat(world.intersect(point(1, 1))).isEqualTo(LongStream.range(0, 100_000).toArray());
    assertThat(world.query(nearest(5, 5).setLimit(2)).getIdsList()).containsExactly(0L, 1L);
  }

  @Test
  void idsOfEveryWidthComeBackUnchanged() {
    long[] ids =
        LongStream.range(0, 64)
            .flatMap(bit -> LongStream.of((1L << bit) - 1, 1L << bit))
            .distinct()
            .toArray();
    WorldClient world = Nodes.one().create(Nodes.square());
    world.put(
        IntStream.range(0, ids.length)
            .mapToObj(i -> collider(ids[i], point(i / 2.0, 1)).build())
            .toList());

    for (int last = 0; last < ids.length; last++) {
      assertThat(world.intersect(rect(0, 0, last / 2.0, 2)))
          .isEqualTo(Arrays.copyOf(ids, last + 1));
    }
  }

  @Test
  void theGlobeHasNoEdge() {
    WorldClient world = Nodes.one().create(Nodes.globe().setDepth(6));
    world.put(
        Nodes.points(
            -179.99,
            0,
            76,
            17.7,
            179.999,
            0,
            0.0015,
            60,
            0,
            60.001,
            173.189049,
            5,
            173.189064,
            5,
            180,
            89.999));
    assertThat(world.intersect(rect(2, -1, -178, 1))).containsExactly(0, 2);
    assertThat(world.intersect(rect(18, -61, 83, 162))).containsExactly(1);
    Hit across =
        world.query(intersect(circle(-179.999, 0, 1000)).setDetail(Detail.DETAIL_HITS)).getHits(0);
    assertThat(List.of(across.getCollider().getId(), Math.round(across.getDistance())))
        .containsExactly(2L, 222L);
    assertThat(world.nearest(0, 60, 2))
        .extracting(hit -> Math.round(hit.getDistance()))
        .containsExactly(83L, 111L);
    assertThat(world.get(5, 6))
        .extracting(each -> each.getShape().getPoint().getX())
        .containsExactly(173.189049, 173.189064);
    assertThat(world.intersect(circle(0, 89.999, 300))).containsExactly(7);
    assertThat(world.intersect(polygon(170, -1, 190, -1, 190, 1, 170, 1))).containsExactly(0, 2);
    Area.Part.Builder holed =
        Area.Part.newBuilder()
            .setOutline(polygon(-1, 0, 80, 0, 80, 70, -1, 70).getPolygon())
            .addHoles(polygon(70, 10, 79, 10, 76, 30).getPolygon());
    assertThat(
            world.intersect(Shape.newBuilder().setArea(Area.newBuilder().addParts(holed)).build()))
        .containsExactly(3, 4);
  }

  @Test
  void filtersDetailsAndStoredShapesWorkAcrossNodes() {
    WorldClient world = Nodes.three(0).create(Nodes.square().setDepth(4));
    Collider tank =
        collider("tank", circle(50, 50, 10))
            .setLayers(2)
            .setMask(3)
            .setWeight(2.5)
            .setPriority(-4)
            .setProperties(
                properties(
                    Map.of("team", "red", "hp", 80, "tags", List.of(true, Map.of("a", "<b>")))))
            .build();
    world.put(
        tank,
        collider(1, point(59, 59))
            .setProperties(properties(Map.of("team", "blue", "hp", 10)))
            .build(),
        collider(2, rect(55, 45, 70, 50)).build());
    long id = idOf("tank");
    assertThat(Nodes.three(1).world(world.name()).getKeys("tank", "absent"))
        .containsExactly(tank.toBuilder().setId(id).build());

    Function<Filter.Builder, List<Long>> kept =
        filter -> world.query(intersect(ALL).setFilter(filter)).getIdsList();
    Function<PropertyTest.Builder, List<Long>> passing =
        test -> kept.apply(Filter.newBuilder().addProperties(test));
    assertThat(kept.apply(Filter.newBuilder().setLayers(6))).containsExactly(id);
    assertThat(
            kept.apply(
                Filter.newBuilder()
                    .addKinds(ShapeKind.SHAPE_KIND_RECT)
                    .addKinds(ShapeKind.SHAPE_KIND_POINT)
                    .addExcludeIds(1)))
        .containsExactly(2L);
    assertThat(
            passing.apply(PropertyTest.newBuilder().setName("team").setEquals(Json.value("blue"))))
        .containsExactly(1L);
    assertThat(
            passing.apply(
                PropertyTest.newBuilder()
                    .setName("hp")
                    .setAnyOf(Json.value(List.of(10, 80)).getListValue())))
        .containsExactly(1L, id);
    assertThat(
            passing.apply(
                PropertyTest.newBuilder()
                    .setName("hp")
                    .setRange(PropertyTest.Range.newBuilder().setMin(11))))
        .containsExactly(id);

    ColliderRef self = ColliderRef.newBuilder().setKey("tank").build();
    assertThat(world.query(Query.newBuilder().setIntersectCollider(self)).getIdsList())
        .containsExactly(2L);
    assertThat(
            world
                .query(Query.newBuilder().setIntersectCollider(self).setBoundingBoxes(true))
                .getIdsList())
        .containsExactly(1L, 2L);
    assertThat(
            world
                .query(
                    Query.newBuilder()
                        .setNearest(Nearest.newBuilder().setCollider(self).setMaxDistance(5))
                        .setLimit(9))
                .getIdsList())
        .containsExactly(2L);
    assertThat(world.query(intersect(ALL).setDetail(Detail.DETAIL_COUNT)).getCount()).isEqualTo(3);
    assertThat(world.query(intersect(ALL).setDetail(Detail.DETAIL_ANY)).getAny()).isTrue();
    assertThat(world.query(intersect(point(1, 1)).setDetail(Detail.DETAIL_ANY)).getAny()).isFalse();
    Checks.refused(
        Status.Code.NOT_FOUND,
        "queries[0]",
        () ->
            world.query(
                Query.newBuilder().setIntersectCollider(ColliderRef.newBuilder().setId(99))));
  }

  @Test
  void movesTurnShapesAndWhatIsOutsideTheBoundsWaitsForThem() {
    WorldClient world = Nodes.one().create(Nodes.square().setDepth(3));
    world.put(
        collider(0, box(0, 0, 10, 1, 0)).build(),
        collider(1, capsule(0, 0, 20, 0, 1)).build(),
        collider(2, polygon(-10, -1, 10, -1, 10, 1, -10, 1)).build());
    world.write(
        Changes.newBuilder()
            .setMove(
                moves(new long[] {0, 1, 2}, new double[] {50, 50, 50, 50, 50, 50})
                    .addAllRotations(Collections.nCopies(3, Math.PI / 2))));
    assertThat(world.intersect(point(50, 59))).containsExactly(0, 1, 2);
    assertThat(world.intersect(point(59, 50))).isEmpty();

    assertThat(world.move(new long[] {0}, new double[] {150, 50}).getOutsideCount()).isEqualTo(1);
    assertThat(world.intersect(rect(0, 0, 200, 100))).containsExactly(1, 2);
    assertThat(world.scan(Selection.getDefaultInstance())).hasSize(3);
    world.update(UpdateWorldRequest.newBuilder().setBounds(bounds(0, 0, 200, 100)));
    Selection.Builder boxes =
        Selection.newBuilder()
            .setRegion(rect(0, 0, 200, 100))
            .setFilter(Filter.newBuilder().addKinds(ShapeKind.SHAPE_KIND_BOX));
    assertThat(world.write(Changes.newBuilder().addRemoveWhere(boxes)).getRemovedCount())
        .isEqualTo(1);
    assertThat(world.describe().getColliderCount()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 16})
  void distancesUseEveryDimension(int dimensions) {
    Random random = new Random(dimensions);
    double[][] at =
        Stream.generate(() -> random.doubles(dimensions, 0, 100).toArray())
            .limit(500)
            .toArray(double[][]::new);
    WorldClient world = Nodes.three(0).create(Nodes.square().setDimensions(dimensions).setDepth(4));
    world.put(
        IntStream.range(0, at.length)
            .mapToObj(id -> collider(id, point(0, 0, new double[dimensions - 2])).build())
            .toList());
    world.move(
        LongStream.range(0, at.length).toArray(),
        Stream.of(at).flatMapToDouble(Arrays::stream).toArray());
    ToDoubleFunction<Long> distance =
        id ->
            Math.sqrt(
                IntStream.range(0, dimensions)
                    .mapToDouble(axis -> Math.pow(at[id.intValue()][axis] - at[0][axis], 2))
                    .sum());
    List<Long> near =
        LongStream.range(0, at.length)
            .boxed()
            .sorted(Comparator.comparingDouble(distance))
            .limit(11)
            .toList();
    assertThat(
            world
                .query(
                    Query.newBuilder()
                        .setNearest(
                            Nearest.newBuilder().setCollider(ColliderRef.newBuilder().setId(0)))
                        .setLimit(10))
                .getIdsList())
        .isEqualTo(near.subList(1, 11));
    Circle.Builder sphere =
        Circle.newBuilder()
            .setX(at[0][0])
            .setY(at[0][1])
            .addAllHigher(DoubleArrayList.wrap(at[0]).subList(2, dimensions))
            .setRadius(distance.applyAsDouble(near.get(10)) + 1e-9);
    assertThat(world.query(intersect(Shape.newBuilder().setCircle(sphere).build())).getIdsList())
        .containsExactlyInAnyOrderElementsOf(near);
    Checks.invalid(
        "put[0].shape.point.higher: makes 2 coordinates", () -> world.put(Nodes.points(1, 1)));
  }
}
