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
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Planar worlds. */
interface ViewerPlaneCases {
  @Test
  default void theArenaShowsItsContactsAndADrawnBoxQueriesIt() {
    Arena arena = new Arena(node.client());
    IntStream.range(0, 3).forEach(tick -> arena.step());
    show("arena", "3,001 shapes.*[1-9]\\d* contacts");
    browser.awaitText("#nodes", node.address());
    browser.click("[data-tool=box]");
    browser.drag(700, 400, 120, 60);
    browser.awaitText("#details", "\\d+ hits");
    browser.awaitText("#legend", "freein contacthitCells on" + node.address());
    browser.screenshot("arena");
  }

  @Test
  default void shapesOfManyPartsAreFilledOnlyWhereTheyAre() {
    double[] ring =
        IntStream.range(0, 1000)
            .mapToDouble(
                i -> 50 + 20 * Math.sin(Math.PI * (Math.floorDiv(i, 2) / 250.0 + i % 2 / 2.0)))
            .toArray();
    WorldClient world = node.client().create(Nodes.square());
    world.put(
        Shapes.collider(1, Shapes.area(ring, new double[] {45, 45, 55, 45, 55, 55, 45, 55}))
            .build(),
        Shapes.collider(
                2,
                Shapes.compound(
                    Shapes.polygon(0, 0, 30, 0, 30, 30, 15, 10, 0, 30),
                    Shapes.path(4, 80, 10, 80, 90, 95, 90)))
            .build());
    show(world.name(), "2 shapes");
    BufferedImage picture = browser.screenshot("parts");
    Color empty = onPlane(picture, 50, 95);
    assertThat(
            List.of(onPlane(picture, 50, 50), onPlane(picture, 15, 20), onPlane(picture, 87, 70)))
        .containsOnly(empty);
    assertThat(List.of(onPlane(picture, 62, 50), onPlane(picture, 15, 5), onPlane(picture, 83, 50)))
        .doesNotContain(empty);

    browser.drag(browser.middle("#stage")[0] + 80, browser.middle("#stage")[1], 0, 0);
    browser.awaitText("#details", "^1shapearea$");
    assertThat(browser.middle(".clicked")[0])
        .isCloseTo(browser.middle("#stage")[0] + 80, within(1.0));

    world.move(new long[] {1}, new double[] {50, 62});
    Waits.await(
        "the large shape has moved",
        () -> !onPlane(browser.screenshot("parts"), 50, 50).equals(empty));
  }

  @Test
  default void aTiledLevelLooksAsInItsEditor(@TempDir Path folder) throws IOException {
    Path map =
        Files.writeString(
            folder.resolve("level.tmx"),
            """
            <map orientation="orthogonal" width="4" height="4" tilewidth="25" tileheight="25">
              <tileset firstgid="1" name="t" tilewidth="25" tileheight="25"/>
              <layer name="walls" width="4" height="4">
                <data encoding="csv">1,0,0,0, 1,0,0,0, 1,0,0,0, 1,1,1,1</data>
              </layer>
            </map>""");
    Viewer.run("load", "level", map.toString());
    show("level", "^2 shapes · 0 contacts");
    BufferedImage picture = browser.screenshot("tiled");
    Color floor = onPlane(picture, 60, 10);
    assertThat(floor).isEqualTo(onPlane(picture, 10, 60)).isNotEqualTo(onPlane(picture, 60, 90));
    assertThat(floor.getBlue()).isGreaterThan(floor.getRed());
    double[] at = onScreen(60, 10);
    browser.drag(at[0], at[1], 0, 0);
    browser.awaitText("#details", "^walls 1,3");

    node.client().world("level").put(Shapes.collider("hero", Shapes.circle(60, 72, 5)).build());
    browser.awaitText("#summary", "^3 shapes · 1 contact ");
    browser.click("[name=flip]");
    assertThat(onPlane(browser.screenshot("flipped"), 80, 10)).isEqualTo(onPlane(picture, 60, 90));
  }

  @Test
  default void aCircleCountsAllOfItsHitsAndABoxGoesFromCornerToCorner() {
    WorldClient world = node.client().create(Nodes.square());
    world.put(
        IntStream.range(0, 791)
            .mapToObj(
                i ->
                    Shapes.collider(i, Shapes.circle(35 + i % 30, 35 + Math.floorDiv(i, 30), 0.2))
                        .build())
            .toList());
    world.put(Shapes.collider("=1+1", Shapes.point(90, 90)).build());
    show(world.name(), "^792 shapes");
    browser.click("[data-tool=circle]");
    drag(50, 50, 80, 50);
    browser.awaitText("#details", "^791 hitsThe first 500 are listed and marked");
    browser.screenshot("circle");
    assertThat(Viewer.countByCopiedCommand()).isEqualTo("791");
    browser.click("[data-tool=box]");
    drag(44.5, 39.5, 34.5, 36.5);
    browser.awaitText("#details", "^30 hitsCopy");
    assertThat(Viewer.countByCopiedCommand()).isEqualTo("30");
    drag(85, 85, 95, 95);
    browser.awaitText("#details", "^1 hitCopy");
    browser.click("[name=list]");
    browser.awaitText("[name=list]", "Copied");
    assertThat(browser.pasted()).startsWith("'=1+1\tpoint");

    browser.click("[data-tool=pan]");
    world.put(
        IntStream.range(1000, 1030)
            .mapToObj(i -> Shapes.collider(i, Shapes.point(10, 10)).build())
            .toList());
    drag(10.5, 10, 10.5, 10);
    browser.awaitText("#details", "^Here: the nearest 20 of 30 colliders");
  }

  @Test
  default void aCrowdIsCountedThoughOnlyASampleIsDrawn() {
    WorldClient world = node.client().create(Nodes.square());
    world.put(Nodes.points(new Random(1).doubles(12_000, 0, 100).toArray()));
    show(world.name(), "^6,000 shapes, drawn as a sample of [\\d,]+ centres");
    browser.screenshot("crowd");

    WorldClient four = node.client().create(Nodes.square().setDimensions(4));
    four.put(
        Shapes.collider(1, Shapes.point(20, 20, 1, 2)).build(),
        Shapes.collider(2, Shapes.point(80, 70, 3, 4)).build());
    show(four.name(), "^2 shapes, drawn as 2 centres");
  }

  @Test
  default void thePlaneKeepsItsPlaceOverAReloadAndFitFindsSmallDataInWideBounds() {
    WorldClient world =
        node.client().create(Nodes.square().setBounds(Shapes.bounds(0, 0, 1e6, 1e6)));
    world.put(Nodes.points(900, 900, 950, 950, 1000, 1000));
    show(world.name(), "^3 shapes");
    double[] at = browser.middle("#stage");
    browser.scroll(at[0], at[1], -600);
    browser.awaitText("#summary", "^1 shape ");
    browser.reload();
    browser.awaitText("#summary", "^1 shape ");
    browser.click("[name=fit]");
    browser.awaitText("#summary", "^3 shapes");
  }

  private static void drag(double x, double y, double toX, double toY) {
    double[] from = onScreen(x, y);
    double[] to = onScreen(toX, toY);
    browser.drag(from[0], from[1], to[0] - from[0], to[1] - from[1]);
  }

  /** The view of a square world starts on its bounds, with a margin. */
  private static double[] onScreen(double x, double y) {
    double[] middle = browser.middle("#stage");
    double pixels = browser.eval("document.querySelector('#stage').clientHeight").asDouble() / 106;
    return new double[] {middle[0] + (x - 50) * pixels, middle[1] - (y - 50) * pixels};
  }

  private static Color onPlane(BufferedImage picture, double x, double y) {
    double[] place = onScreen(x, y);
    return at(picture, place[0], place[1]);
  }
}
