package io.quadrat.e2e;

import static io.quadrat.client.Shapes.*;
import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.testing.Checks.invalid;
import static io.quadrat.testing.Checks.refused;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.quadrat.client.Quadrat;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.World;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BadInputTest {
  private final WorldClient world = Nodes.one().create(Nodes.square().setDepth(2));

  @Test
  void aBadShapeRefusesTheWholeBatchAndIsNamed() {
    double[] round =
        IntStream.range(0, 600)
            .mapToDouble(
                i -> i % 2 == 0 ? Math.cos(i * Math.PI / 300) : Math.sin((i - 1) * Math.PI / 300))
            .toArray();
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
            polygon(0, 0, 4, 0, 1, 1, 0, 4),
            ".polygon.xy: is concave",
            polygon(0, 0, 1, 1, 2),
            ".polygon.xy: must hold",
            polygon(round),
            ".polygon.xy: 300 vertices",
            Shape.getDefaultInstance(),
            ": is missing")
        .forEach(
            (shape, problem) -> {
              invalid(
                  "changes.put[1].shape" + problem,
                  () ->
                      world.put(collider(1, rect(0, 0, 1, 1)).build(), collider(2, shape).build()));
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
  void theGlobeHoldsOnlyPointsThatAreOnIt() {
    WorldClient globe = Nodes.one().create(Nodes.globe());
    invalid("the latitude 162.0", () -> globe.put(Nodes.points(83, 162)));
    invalid("holds only points", () -> globe.put(collider(1, circle(0, 0, 1)).build()));
    invalid("a geographic region is", () -> globe.intersect(capsule(0, 0, 1, 1, 1)));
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
