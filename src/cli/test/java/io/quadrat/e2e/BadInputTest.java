package io.quadrat.e2e;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.box;
import static io.quadrat.client.Shapes.capsule;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.polygon;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.testing.Checks.invalid;
import static io.quadrat.testing.Checks.refused;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.World;
import io.quadrat.v1.WriteRequest;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class BadInputTest {
  private final WorldClient world = Nodes.one().create(Nodes.square().setDepth(2));

  @Test
  void aBadShapeRefusesTheWholeBatchAndIsNamed() {

    Map.of(
            rect(0, Double.NaN, 1, 1),
            ".rect.min_y: is NaN",
            point(Double.POSITIVE_INFINITY, 0),
            ".point.x: is Infinity",
            point(0, 2e15),
            ".point.y: 2.0E15 is past the limit",
            circle(0, 0, -1),
            ".circle.radius: is -1.0",
            box(0, 0, 1, -1, 0),
            ".box.half_height",
            rect(2, 0, 1, 1),
            ".rect.min_x: is above max_x",
            polygon(0, 0, 4, 0, 1, Double.NaN),
            ".polygon.xy[5]: is NaN",
            polygon(0, 0, 1, 1, 2),
            ".polygon.xy: must hold",
            polygon(new double[1_000_002]),
            ".polygon.xy: 500001 vertices",
            Shape.getDefaultInstance(),
            ": is missing")
        .forEach(
            (shape, problem) -> {
              invalid(
                  "changes.put[1].shape" + problem,
                  () ->
                      Nodes.one()
                          .call(
                              Rpcs.WRITE,
                              WriteRequest.newBuilder()
                                  .setWorld(world.name())
                                  .setChanges(
                                      Changes.newBuilder()
                                          .addPut(collider(1, rect(0, 0, 1, 1)))
                                          .addPut(collider(2, shape)))
                                  .build()));
              invalid("queries[0].intersect" + problem, () -> world.intersect(shape));
            });
    assertThat(world.describe().getColliderCount()).isZero();
  }

  @Test
  void otherFieldsAreNamedToo() {
    Supplier<Collider.Builder> good = () -> collider(1, point(1, 1));
    Object nested = 1;
    for (int depth = 0; depth < 16; depth++) {
      nested = List.of(nested);
    }
    Map.of(
            good.get().clearId(),
            "id: is missing",
            good.get().setKey("k"),
            "id: is not the id of the key",
            good.get().setWeight(-1),
            "weight",
            good.get().setTtlSeconds(Double.NaN),
            "ttl_seconds",
            good.get().setProperties(properties(Map.of("a", "x".repeat(17_000)))),
            "limits.properties-bytes",
            good.get().setProperties(properties(Map.of("a", nested))),
            "limits.properties-depth")
        .forEach((collider, problem) -> invalid(problem, () -> world.put(collider.build())));
    invalid("changes.move.xy: has 3 numbers", () -> world.move(new long[] {1, 2}, new double[3]));
    invalid(
        "changes.move.xy[1]: is NaN",
        () -> world.move(new long[] {1}, new double[] {0, Double.NaN}));
    invalid(
        "changes.remove_where[0]",
        () -> world.write(Changes.newBuilder().addRemoveWhere(Selection.getDefaultInstance())));
    invalid(
        "selection.region.circle.radius",
        () -> world.scan(Selection.newBuilder().setRegion(circle(0, 0, -1)).build()).close());
  }

  @Test
  void badPartsAndSolidsAreNamed() {
    Map.of(
            Shapes.path(1, 0, 0, 1), ".path.xy: must hold",
            Shapes.path(-1, 0, 0, 1, 1), ".path.radius: is -1.0",
            Shapes.area(new double[] {0, 0, 4, 0, 0, 4}, new double[] {1, 1}),
                ".area.parts[0].holes[0].xy: must hold",
            Shapes.compound(), ".compound.parts: is empty",
            Shapes.compound(point(0, 0), Shapes.compound(point(0, 0))),
                ".compound.parts[1].compound: is inside a compound",
            Shapes.compound(Collections.nCopies(65_537, point(0, 0)).toArray(Shape[]::new)),
                ".compound.parts: 65537 parts",
            Shapes.hull(0, 0, 0), ".hull: needs a world of three dimensions")
        .forEach(
            (shape, problem) ->
                invalid(
                    "changes.put[0].shape" + problem, () -> world.put(collider(1, shape).build())));
    WorldClient space = Nodes.one().create(Nodes.square().setDimensions(3));
    Map.of(
            Shapes.mesh(new double[9], new int[] {0, 1, 3}), ".mesh.triangles[2]: is 3",
            Shapes.mesh(new double[9], new int[] {0, 1}), ".mesh.triangles: must hold",
            Shapes.hull(0, 0, Double.NaN), ".hull.xyz[2]: is NaN",
            Shapes.hull(new double[3 * 4097]), ".hull.xyz: 4097 points",
            Shapes.cuboid(Shapes.vector(0, 0, 0), Shapes.vector(1, -1, 1)),
                ".cuboid.half_extents.y",
            rect(0, 0, 1, 1), ".rect: a world of three dimensions takes")
        .forEach(
            (shape, problem) ->
                invalid(
                    "changes.put[0].shape" + problem, () -> space.put(collider(1, shape).build())));
  }

  @Test
  void theGlobeHoldsOnlyShapesThatAreOnIt() {
    WorldClient globe = Nodes.one().create(Nodes.globe());
    invalid("the latitude 162.0", () -> globe.put(Nodes.points(83, 162)));
    invalid("the latitude 91.0", () -> globe.put(collider(1, polygon(0, 0, 1, 0, 1, 91)).build()));
    invalid("a geographic world takes", () -> globe.intersect(capsule(0, 0, 1, 1, 1)));
  }

  @Test
  void worldsAreCheckedAndCounted() {
    Quadrat quadrat = Nodes.one();
    invalid("world.name", () -> quadrat.create(Nodes.square().setName("a/b")));
    invalid("world.bounds: is missing", () -> quadrat.create(Nodes.square().clearBounds()));
    invalid(
        "world.bounds.min_x", () -> quadrat.create(Nodes.square().setBounds(bounds(5, 0, 1, 1))));
    invalid("limits.depth", () -> world.update(UpdateWorldRequest.newBuilder().setDepth(13)));
    refused(
        Status.Code.ALREADY_EXISTS,
        world.name(),
        () -> quadrat.create(Nodes.square().setName(world.name())));
    assertThat(quadrat.worlds()).extracting(World::getName).contains(world.name()).isSorted();
    world.delete();
    refused(Status.Code.NOT_FOUND, world.name(), () -> world.write(Changes.newBuilder()));
    refused(Status.Code.NOT_FOUND, world.name(), () -> world.intersect(point(-5, -5)));
  }
}
