package io.quadrat.e2e;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.patch;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.WorldClient;
import io.quadrat.grid.wire.Wire;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Hit;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** What a write sends between nodes. */
@Isolated
class ParcelTest {
  private static final int VANS = 2000;

  @Test
  void aMoveIsAnIdAndAPlaceAndARoundHasOneMessageForEachNode() {
    WorldClient world = Nodes.three(0).create(Nodes.square().setDepth(6));
    Random random = new Random(1);
    double[] xy = random.doubles(2L * VANS, 1, 99).toArray();
    long[] ids = LongStream.range(0, VANS).toArray();
    world.put(Arrays.stream(ids).mapToObj(id -> van(id, xy)).toList());
    world.intersect(rect(0, 0, 100, 100));

    Waits.await(
        "a write takes few messages and bytes",
        () -> {
          Arrays.setAll(xy, i -> xy[i] + random.nextDouble(-0.001, 0.001));
          long messages = sent(wire -> wire.aboutWorlds.messages());
          long bytes = sent(wire -> wire.aboutWorlds.bytes());
          world.move(ids, xy);
          return sent(wire -> wire.aboutWorlds.messages()) - messages < 64
              && sent(wire -> wire.aboutWorlds.bytes()) - bytes < 100 * VANS;
        });
    world.write(
        Changes.newBuilder().addPatch(patch(7, Map.of()).setLayers(3)).setMove(moves(ids, xy)));

    assertThat(
            world
                .query(intersect(rect(0, 0, 100, 100)).setDetail(Detail.DETAIL_HITS))
                .getHitsList())
        .extracting(Hit::getCollider)
        .isEqualTo(
            Arrays.stream(ids)
                .mapToObj(
                    id -> id == 7 ? van(id, xy).toBuilder().setLayers(3).build() : van(id, xy))
                .toList());
    world.delete();
  }

  private static Collider van(long id, double[] xy) {
    double x = xy[2 * (int) id];
    double y = xy[2 * (int) id + 1];
    return collider(id, id % 2 == 0 ? point(x, y) : circle(x, y, 0.01))
        .setProperties(properties(Map.of("plate", "p".repeat(200) + id)))
        .build();
  }

  private static long sent(Function<Wire, LongAdder> counter) {
    return IntStream.range(0, 3)
        .mapToLong(node -> counter.apply(Nodes.grid(node).wire()).sum())
        .sum();
  }
}
