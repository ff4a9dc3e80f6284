package io.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Capsule;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepResponse;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DemoTest {
  @Test
  void theFlightsEnterAndLeaveZones() throws IOException {
    DemoCommand.airports(Nodes.one(), new Printer(new PrintWriter(new StringWriter())));
    Flights flights = new Flights(Nodes.one());
    assertThat(flights.step().getBegan().getACount()).isBetween(10, Flights.AIRCRAFT / 2);
    List<StepResponse> steps = Stream.generate(flights::step).limit(60).toList();
    assertThat(steps)
        .anyMatch(step -> step.getBegan().getACount() > 0)
        .anyMatch(step -> step.getEnded().getACount() > 0);
    Stream.of("airports", "flights").forEach(name -> Nodes.one().world(name).delete());
  }

  @Test
  void theArenasBodiesSlideAlongItsWallsAndNotIntoThem() {
    Arena arena = new Arena(Nodes.one());
    WorldClient world = Nodes.one().world("arena");
    IntStream.range(0, 30).forEach(tick -> arena.step());
    Shape walls = world.getKeys("walls").get(0).getShape();
    List<Hit> touching =
        world
            .query(
                Shapes.intersect(walls)
                    .setFilter(Filter.newBuilder().setLayers(1))
                    .setDetail(Detail.DETAIL_HITS))
            .getHitsList();
    // A body turns after its slide, which can dip a corner in.
    assertThat(touching).allMatch(hit -> hit.getDepth() < 1.5);
    assertThat(world.intersect(Shapes.path(6.1, 200, 150, 200, 450, 420, 450, 420, 300)))
        .hasSizeGreaterThan(1);
    world.delete();
  }

  @Test
  void theYardsWalkersStayOnTheGroundWithinTheFenceAndClimbTheStairs() {
    Yard yard = new Yard(Nodes.one());
    WorldClient world = Nodes.one().world("yard");
    double[] lowest = new double[Yard.WALKERS];
    Arrays.fill(lowest, Double.MAX_VALUE);
    double climb = 0;
    IntStream.range(0, 40).forEach(fall -> yard.step());
    for (int look = 0; look < 10; look++) {
      assertThat(IntStream.range(0, 20).map(tick -> yard.step()).sum())
          .isGreaterThan(18 * Yard.WALKERS);
      for (Collider walker : world.get(LongStream.range(0, Yard.WALKERS).toArray())) {
        Capsule body = walker.getShape().getCapsule();
        assertThat(List.of(body.getX1(), body.getY1() + 0.5, body.getZ1()))
            .allMatch(at -> at > 0 && at < 40);
        int id = (int) walker.getId();
        lowest[id] = Math.min(lowest[id], body.getY1());
        climb = Math.max(climb, body.getY1() - lowest[id]);
      }
    }
    assertThat(climb).as("more than the hills allow").isGreaterThan(1.7);
    world.delete();
  }
}
