package io.quadrat.e2e;

import static io.quadrat.client.Shapes.capsule;
import static io.quadrat.client.Shapes.cast;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.nearest;
import static io.quadrat.client.Shapes.path;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.ref;
import static io.quadrat.client.Shapes.slide;
import static io.quadrat.client.Shapes.sphere;
import static io.quadrat.client.Shapes.vector;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.geometry.Vec;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.testing.AnyShapes;
import io.quadrat.testing.Brute;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Defaults;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Sight;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.Vector;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SightTest {
  private static final int WALLS = 2;

  /** The answer without sight is sifted here by brute force. */
  @ParameterizedTest
  @CsvSource({"1, 2, 0", "1, 3, 0", "1, 2, 6", "3, 2, 4", "3, 3, 6"})
  void aSightKeepsWhatIsInItsConeAndNotHidden(int nodes, int dimensions, int depth) {
    Random random = new Random(nodes + 3L * dimensions + depth);
    AnyShapes shapes = new AnyShapes(random, dimensions, 10, 90);
    WorldClient world =
        Nodes.of(nodes)
            .create(Nodes.square().setDimensions(dimensions).setDepth(depth).setHistory(9))
            .withKeys();
    Changes.Builder level = Changes.newBuilder().setTime(1);
    for (int i = 0; i < 160; i++) {
      int layers = List.of(1, 1, 4, WALLS, WALLS | 1).get(i % 5);
      Shape shape = (layers & WALLS) == 0 ? shapes.point(shapes.place()) : shapes.next(4);
      level.addPut(collider("c" + i, shape).setLayers(layers).setPriority(random.nextInt(3)));
    }
    world.write(level);
    Truth truth = new Truth(world, level.getPutList(), dimensions);
    List<Query> queries = Stream.generate(() -> query(shapes)).limit(150).toList();

    List<QueryResult> now = world.query(queries);
    for (int i = 0; i < queries.size(); i++) {
      truth.check(queries.get(i), now.get(i));
    }
    assertThat(truth.seen).isGreaterThan(500);
    assertThat(truth.hidden).isGreaterThan(100);

    Changes.Builder gone = Changes.newBuilder().setTime(2);
    level.getPutList().forEach(each -> gone.addRemove(Shapes.idOf(each.getKey())));
    world.write(gone);
    List<QueryResult> then = world.at(1).query(queries);
    for (int i = 0; i < queries.size(); i++) {
      if (!queries.get(i).getUnordered()) {
        assertThat(then.get(i)).as("%s", queries.get(i)).isEqualTo(now.get(i));
      }
    }
  }

  @Test
  void bordersCountAndNeitherTheViewerNorTheTargetHides() {
    WorldClient world = Nodes.one().create(Nodes.square());
    world.put(
        collider(0, circle(50, 50, 1)).setLayers(WALLS).build(),
        collider(1, point(50, 50)).build(),
        collider(2, point(60, 60)).build(),
        collider(3, circle(60, 50, 2)).setLayers(WALLS).build(),
        collider(4, point(70, 50)).build(),
        collider(5, point(58, 50)).build(),
        collider(6, point(40, 50)).build());
    Query.Builder guard =
        Query.newBuilder().setNearest(Nearest.newBuilder().setCollider(ref(0))).setLimit(9);

    assertThat(world.query(guard.setSight(ahead(Math.PI / 4, WALLS))).getIdsList())
        .containsExactly(1L, 3L, 2L);
    assertThat(world.query(guard.setSight(ahead(0, 0))).getIdsList())
        .containsExactlyInAnyOrder(1L, 3L, 4L, 5L);
    assertThat(world.query(guard.setSight(ahead((float) Math.PI, 0))).getIdsCount()).isEqualTo(6);
    assertThat(world.query(nearest(50, 50).setLimit(9).setSight(ahead(3, WALLS))).getIdsList())
        .containsExactly(0L);
  }

  @Test
  void theNearestThatIsSeenMayLieBehindManyThatAreNot() {
    WorldClient world = Nodes.three(1).create(Nodes.square().setDepth(6));
    world.put(Nodes.points(new Random(1).doubles(2000, 12, 30).toArray()));
    world.put(
        collider(-1, path(0, 11, 10, 11, 11, 10, 11)).setLayers(WALLS).build(),
        collider(-2, point(99, 1)).build());
    Query.Builder look = nearest(10, 10).setSight(Sight.newBuilder().setBlockers(WALLS));
    look.getFilterBuilder().setLayers(1);

    assertThat(world.query(look).getIdsList()).containsExactly(-2L);
    look.getNearestBuilder().setMaxDistance(50);
    assertThat(world.query(look).getIdsList()).isEmpty();
  }

  @Test
  void withYUpAConeFacesTheWayThatItWasGiven() {
    WorldClient world =
        Nodes.one().create(Nodes.square().setDimensions(3).setUpAxis(UpAxis.UP_AXIS_Y));
    world.put(collider(1, point(50, 9, 50)).build(), collider(2, point(50, 0, 59)).build());
    Sight.Builder up = ahead(0.5, WALLS).setFacing(vector(0, 2, 0));

    assertThat(world.query(intersect(sphere(vector(50, 0, 50), 20)).setSight(up)).getIdsList())
        .containsExactly(1L);
  }

  @Test
  void aSightThatCannotBeRightIsRefusedByName() {
    WorldClient world = Nodes.one().create(Nodes.square());
    for (double angle : new double[] {-0.1, 45, Double.NaN}) {
      Checks.invalid(
          "queries[0].sight.half_angle",
          () -> world.query(nearest(1, 1).setSight(ahead(angle, 0))));
    }
    Sight.Builder fine = ahead(1, 0);
    Checks.invalid(
        "sight.facing.z",
        () -> world.query(nearest(1, 1).setSight(fine.clone().setFacing(vector(0, 0, 1)))));
    Checks.invalid("sight: is not for", () -> world.query(cast(point(1, 1), 1, 1).setSight(fine)));
    Checks.invalid(
        "sight: is not for",
        () ->
            world.query(
                Query.newBuilder().setSlide(slide(ref(1), vector(1, 0, 0))).setSight(fine)));
    Checks.refused(
        Status.Code.FAILED_PRECONDITION,
        "sight need a planar world",
        () -> Nodes.one().create(Nodes.globe()).query(nearest(1, 1).setSight(fine)));
    Checks.refused(
        Status.Code.FAILED_PRECONDITION,
        "has 4 dimensions",
        () ->
            Nodes.one()
                .create(Nodes.square().setDimensions(4))
                .query(nearest(1, 1, 1, 1).setSight(fine)));
  }

  private static Sight.Builder ahead(double halfAngle, int blockers) {
    return Sight.newBuilder()
        .setFacing(vector(1, 0, 0))
        .setHalfAngle(halfAngle)
        .setBlockers(blockers);
  }

  private static Query query(AnyShapes shapes) {
    Random random = shapes.random();
    ColliderRef viewer = ref("c" + random.nextInt(160));
    Query.Builder query = Query.newBuilder();
    switch (random.nextInt(5)) {
      case 0 -> query.setIntersectCollider(viewer);
      case 1 -> query.getNearestBuilder().setCollider(viewer);
      case 2 -> query.getNearestBuilder().setPoint(shapes.point(shapes.place()).getPoint());
      default -> query.setIntersect(shapes.next(40)).setBoundingBoxes(random.nextBoolean());
    }
    if (random.nextInt(3) == 0) {
      query.getFilterBuilder().setLayers(1);
    }
    if (random.nextInt(4) > 0) {
      query.getSightBuilder().setFacing(shapes.motion(5)).setHalfAngle(random.nextDouble(Math.PI));
    }
    query.getSightBuilder().setBlockers(random.nextInt(5) == 0 ? 0 : WALLS);
    return query
        .setDetailValue(random.nextInt(4))
        .setUnordered(random.nextInt(5) == 0)
        .setLimit(random.nextBoolean() ? 0 : random.nextInt(1, 12))
        .build();
  }

  /** What can be seen in a level, by testing every wall. */
  private static final class Truth {
    final WorldClient world;
    final int dimensions;
    final Map<String, Shape> shapes = new HashMap<>();
    final Map<String, Brute> walls = new HashMap<>();
    int seen;
    int hidden;

    Truth(WorldClient world, List<Collider> level, int dimensions) {
      this.world = world;
      this.dimensions = dimensions;
      for (Collider each : level) {
        shapes.put(each.getKey(), each.getShape());
        if ((each.getLayers() & WALLS) != 0) {
          walls.put(each.getKey(), Brute.of(each.getShape(), dimensions));
        }
      }
    }

    void check(Query query, QueryResult result) {
      Query.Builder plain =
          query.toBuilder()
              .clearSight()
              .clearUnordered()
              .setLimit(999)
              .setDetail(Detail.DETAIL_HITS);
      List<Hit> all =
          world.query(plain).getHitsList().stream()
              .filter(hit -> sees(query, hit.getCollider()))
              .toList();
      int limit = query.getLimit() > 0 ? query.getLimit() : query.hasNearest() ? 1 : all.size();
      List<Hit> first = all.stream().limit(limit).toList();
      switch (query.getDetail()) {
        case DETAIL_ANY -> assertThat(result.getAny()).as("%s", query).isEqualTo(!all.isEmpty());
        case DETAIL_COUNT -> assertThat(result.getCount()).as("%s", query).isEqualTo(first.size());
        case DETAIL_HITS -> check(query, result.getHitsList(), all, first);
        default -> check(query, result.getKeysList(), keys(all), keys(first));
      }
    }

    private static <T> void check(Query query, List<T> found, List<T> all, List<T> first) {
      if (query.getUnordered()) {
        assertThat(found)
            .as("%s", query)
            .hasSameSizeAs(first)
            .doesNotHaveDuplicates()
            .isSubsetOf(all);
      } else {
        assertThat(found).as("%s", query).isEqualTo(first);
      }
    }

    private static List<String> keys(List<Hit> hits) {
      return hits.stream().map(hit -> hit.getCollider().getKey()).toList();
    }

    private boolean sees(Query query, Collider target) {
      String viewer =
          query.getIntersectCollider().getKey() + query.getNearest().getCollider().getKey();
      Vec eye =
          centre(
              !viewer.isEmpty()
                  ? shapes.get(viewer)
                  : query.hasIntersect()
                      ? query.getIntersect()
                      : Shape.newBuilder().setPoint(query.getNearest().getPoint()).build());
      Vec to = centre(target.getShape());
      Vector facing = query.getSight().getFacing();
      double cos =
          new Vec(facing.getX(), facing.getY(), facing.getZ()).unit().dot(to.minus(eye).unit());
      if (query.getSight().hasFacing() && Math.acos(cos) > query.getSight().getHalfAngle()) {
        return false;
      }
      Brute line =
          Brute.of(
              dimensions == 2
                  ? capsule(eye.x(), eye.y(), to.x(), to.y(), 0)
                  : capsule(vector(eye.x(), eye.y(), eye.z()), vector(to.x(), to.y(), to.z()), 0),
              dimensions);
      boolean clear =
          query.getSight().getBlockers() == 0
              || walls.entrySet().stream()
                  .filter(
                      wall ->
                          !wall.getKey().equals(viewer) && !wall.getKey().equals(target.getKey()))
                  .noneMatch(wall -> wall.getValue().touches(line));
      seen += clear ? 1 : 0;
      hidden += clear ? 0 : 1;
      return clear;
    }

    private Vec centre(Shape shape) {
      return new ShapeReader(false, dimensions, Defaults.LIMITS).shape(shape).centre();
    }
  }
}
