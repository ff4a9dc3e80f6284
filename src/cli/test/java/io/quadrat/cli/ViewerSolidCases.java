package io.quadrat.cli;

import static io.quadrat.cli.Viewer.at;
import static io.quadrat.cli.Viewer.browser;
import static io.quadrat.cli.Viewer.node;
import static io.quadrat.cli.Viewer.show;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Vector;
import io.quadrat.v1.World;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Worlds of three dimensions. */
interface ViewerSolidCases {
  @Test
  default void aClickCastsARayAtASmallLevelFarOutInAWideWorld() {
    WorldClient world =
        node.client()
            .create(Nodes.square().setDimensions(3).setBounds(Shapes.bounds(0, 0, 1e8, 1e8)));
    double far = 9e7;
    Vector middle = Shapes.vector(far, far, 0);
    world.put(
        Shapes.collider(
                "floor",
                Shapes.mesh(
                    new double[] {
                      far - 5, far - 5, 0, far + 5, far - 5, 0, far + 5, far + 5, 0, far - 5,
                      far + 5, 0
                    },
                    new int[] {0, 1, 2, 0, 2, 3}))
            .build(),
        Shapes.collider("ball", Shapes.sphere(middle, 1))
            .setProperties(Shapes.properties(Map.of("team", "red")))
            .build(),
        Shapes.collider(
                "flat",
                Shapes.hull(far + 3, far - 4, 0.5, far + 4, far - 4, 0.5, far + 4, far - 3, 0.5))
            .build(),
        Shapes.collider("dot", Shapes.point(far - 3, far + 3, 0.5)).build());
    show(world.name(), "4 solids · 1 contact");
    double[] at = browser.middle("#stage");
    Color touching = at(browser.screenshot("solids"), at[0], at[1]);
    assertThat(touching.getRed()).isGreaterThan(touching.getBlue() + 50);
    browser.click("#stage");
    browser.awaitText("#details", "The ray hits ball.*teamred");
    browser.drag(at[0] + 100, at[1] + 20, 0, 0);
    browser.awaitText("#details", "The ray hits floor.*normal-?0.00, -?0.00, 1.00triangle");
    browser.drag(at[0], at[1], 0, -250);
    browser.drag(at[0] + 100, at[1] + 20, 0, 0);
    browser.awaitText("#details", "The ray hits floor.*normal-?0.00, -?0.00, -1.00");
  }

  @Test
  default void theYardShowsItsLevelAndWalkers() {
    Yard yard = new Yard(node.client());
    IntStream.range(0, 40).forEach(tick -> yard.step());
    show("yard", "45 solids");
    browser.click("#stage");
    browser.awaitText("#details", "The ray hits (stairs|\\d+)");
    browser.awaitText("#legend", "in contactclicked.*the normal");
    browser.screenshot("yard");
  }

  @Test
  default void aFlatLevelIsAllInViewAlsoAfterFitAndAClickBesideAPointFindsIt() {
    WorldClient world = node.client().create(Nodes.square().setDimensions(3));
    world.put(
        Shapes.collider("floor", terrain(0)).build(),
        Shapes.collider("spawn", Shapes.point(50, 50, 0)).build());
    show(world.name(), "2 solids");
    assertThat(reachesAnEdge("flat")).isFalse();
    double[] at = browser.middle("#stage");
    browser.drag(at[0] + 5, at[1] + 3, 0, 0);
    browser.awaitText("#details", "^spawnat50.00, 50.00, 0.00$");
    assertThat(browser.middle(".clicked")).containsExactly(at, within(1.0));

    browser.scroll(at[0], at[1], -1500);
    Waits.await("the camera has come near", () -> reachesAnEdge("near"));
    browser.reload();
    browser.awaitText("#summary", "2 solids");
    assertThat(reachesAnEdge("near")).isTrue();
    browser.click("[name=fit]");
    assertThat(reachesAnEdge("fitted")).isFalse();
  }

  @Test
  default void aMeshThatIsPutAgainAndAWorldThatIsMadeAnewTakeThePlaceOfTheOld() {
    World.Builder settings = Nodes.square().setDimensions(3);
    WorldClient world = node.client().create(settings);
    world.put(Shapes.collider("floor", terrain(0)).build());
    show(world.name(), "1 solid");
    double[] at = browser.middle("#stage");
    Color solid = at(browser.screenshot("mesh"), at[0], at[1]);
    world.put(Shapes.collider("floor", terrain(3)).build());
    Waits.await("it has a hole", () -> !at(browser.screenshot("mesh"), at[0], at[1]).equals(solid));

    world.delete();
    node.client().create(settings).put(Shapes.collider("floor", terrain(0)).build());
    Waits.await("it has none", () -> at(browser.screenshot("mesh"), at[0], at[1]).equals(solid));

    world.delete();
    node.client().create(Nodes.globe().setName(world.name())).put(Nodes.points(1, 2));
    Waits.await("it is a map", () -> browser.text("#summary").startsWith("1 point in 1 marker"));
    browser.awaitProblem("");
  }

  @Test
  default void solidsAreCountedThoughOnlyTheNearestAreDrawn() {
    WorldClient world = node.client().create(Nodes.square().setDimensions(3));
    world.put(
        IntStream.range(0, 5001)
            .mapToObj(
                i ->
                    Shapes.collider(
                            i,
                            Shapes.cuboid(
                                Shapes.vector(i % 100, Math.floorDiv(i, 100), 0),
                                Shapes.vector(0.3, 0.3, 0.3)))
                        .build())
            .toList());
    show(world.name(), "^the nearest 5,000 of 5,001 solids");
    browser.open("about:blank");
  }

  /**
   * Flat, with too many vertices for a hit to carry. They are the same for any size of its hole.
   */
  private static Shape terrain(int hole) {
    int side = 21;
    double[] xyz =
        IntStream.range(0, side * side)
            .boxed()
            .flatMapToDouble(i -> DoubleStream.of(5 * (i % side), 5 * Math.floorDiv(i, side), 0))
            .toArray();
    int[] triangles =
        IntStream.range(0, side * (side - 1))
            .filter(
                i ->
                    i % side < side - 1
                        && Math.hypot(i % side - 9.5, Math.floorDiv(i, side) - 9.5) > hole)
            .flatMap(i -> IntStream.of(i, i + 1, i + side, i + 1, i + side + 1, i + side))
            .toArray();
    return Shapes.mesh(xyz, triangles);
  }

  /** Whether anything is drawn along the top or the bottom of the view. */
  private static boolean reachesAnEdge(String name) {
    BufferedImage picture = browser.screenshot(name);
    double[] middle = browser.middle("#stage");
    double half = browser.eval("document.querySelector('#stage').clientHeight").asDouble() / 2 - 3;
    return IntStream.range(-500, 500)
        .boxed()
        .flatMap(
            x ->
                Stream.of(
                    at(picture, middle[0] + x, middle[1] - half),
                    at(picture, middle[0] + x, middle[1] + half)))
        .anyMatch(colour -> !colour.equals(new Color(0x0e131b)));
  }
}
