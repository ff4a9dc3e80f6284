package io.quadrat.cli;

import static io.quadrat.cli.Viewer.at;
import static io.quadrat.cli.Viewer.awaitLoaded;
import static io.quadrat.cli.Viewer.browser;
import static io.quadrat.cli.Viewer.node;
import static io.quadrat.cli.Viewer.show;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Geographic worlds. */
interface ViewerMapCases {
  @Test
  default void theAirportsAreAllInViewOnTheBundledMapAndClusterAndSum() {
    show("airports", "3,376 points");
    browser.awaitText(".credit", "Natural Earth");
    Waits.await(
        "there is land",
        () -> {
          BufferedImage picture = browser.screenshot("airports");
          return IntStream.range(300, 1300)
                  .filter(x -> at(picture, x, 330).equals(new Color(0x1a2331)))
                  .count()
              > 100;
        });
    browser.awaitText("#legend", "Points in a markerunder 10");
    String before = browser.text("#summary");
    browser.click(".cluster.large");
    Waits.await("the map has zoomed in", () -> !browser.text("#summary").equals(before));
    browser.click("[data-tool=heat]");
    browser.awaitText("#summary", "fullest square");
    browser.awaitText("#legend", "Weight in a square\\d");
    browser.click("[data-tool=dbscan]");
    browser.awaitText("#summary", "DBSCAN clusters");
    browser.awaitText("#legend", "a colour for each clusternoise");
    browser.screenshot("dbscan");
  }

  @Test
  default void denseRegionsStayApartThoughThinDataJoinsThem() {
    WorldClient world = node.client().create(Nodes.globe());
    Random random = new Random(1);
    world.put(
        Nodes.points(
            IntStream.range(0, 9000)
                .boxed()
                .flatMapToDouble(
                    i ->
                        i % 3 == 0
                            ? DoubleStream.of(
                                random.nextDouble(-20, 140), random.nextDouble(20, 24))
                            : DoubleStream.of(
                                (i % 3 == 1 ? 10 : 80) + random.nextDouble(10),
                                random.nextDouble(17, 27)))
                .toArray()));
    show(world.name(), "9,000 points");
    browser.click("[data-tool=density]");
    browser.awaitText("#legend", "km²");
    browser.screenshot("density");
    assertThat(
            browser
                .eval(
                    "[...document.querySelectorAll('.cluster')].map((each) => each.textContent).join(' ')")
                .asText())
        .matches("3(\\.\\d)?K 3(\\.\\d)?K( \\d+)*");
  }

  @Test
  default void aCircleABoxAndAPolygonQueryTheMapAcrossTheAntimeridian() {
    WorldClient world = node.client().create(Nodes.globe());
    world.put(Nodes.points(170, -10, -170, 10, 179.5, 0, -179.5, 0, 180, 5));
    show(world.name(), "5 points");
    double[] at = browser.middle("#stage");
    browser.click("[data-tool=circle]");
    browser.drag(at[0], at[1], 60, 0);
    browser.awaitText("#details", "^2 hits within [12]\\d\\d km");
    browser.click("[data-tool=box]");
    browser.drag(at[0] - 60, at[1] + 60, 120, -300);
    browser.awaitText("#details", "^3 hits");
    browser.click("[data-tool=polygon]");
    // A V, with the middle two in its notch.
    for (int[] corner : new int[][] {{-100, 50}, {0, -250}, {100, 50}, {0, -80}}) {
      browser.drag(at[0] + corner[0], at[1] + corner[1], 0, 0);
    }
    browser.awaitText("#details", "^1 hit\\D.*4point$");
  }

  @Test
  default void aTileUrlTakesThePlaceOfTheBundledMap() {
    try (EmbeddedNode other =
        EmbeddedNode.start(
            Map.of("map-tiles", "/base/{z}/{quadkey}?box={bbox-epsg-3857}#<i>Its makers</i>"))) {
      other.client().create(Nodes.globe()).put(Nodes.points(0.001, 0.001));
      browser.open("http://" + other.address() + "/");
      browser.awaitText(".credit", "^<i>Its makers</i>$");
      assertThat(
              browser
                  .eval(
                      "[...document.querySelectorAll('.leaflet-tile')].map((tile) => tile.src).join(' ')")
                  .asText())
          .contains("/base/14/12222222222222?box=0,0,2445.98");
      browser.open("about:blank");
    }
  }

  @Test
  default void propertiesStayText() {
    WorldClient world = node.client().create(Nodes.globe());
    world.put(
        Nodes.points(3, 4, 9, 9, 9.1, 9).stream()
            .map(
                point ->
                    point.toBuilder()
                        .setProperties(
                            Shapes.properties(
                                Map.of("name", "<img src=x id=injected>" + (point.getId() > 0))))
                        .build())
            .toList());
    show(world.name(), "3 points");
    browser.click("[data-tool=property]");
    browser.awaitText("#summary", "group by: name$");
    browser.enter("[placeholder=property]", "name");
    browser.awaitText(".cluster b", "^<img src=x id=injected>true");
    browser.awaitText(".lone b", "^<img src=x id=injected>false");
    browser.click(".lone");
    browser.awaitText("#details", "<img src=x id=injected>");
    assertThat(browser.eval("document.querySelector('#injected') === null").asBoolean()).isTrue();
  }

  @Test
  default void zonesAreDrawnAcrossTheAntimeridian() {
    WorldClient world = node.client().create(Nodes.globe());
    world.put(
        Shapes.collider(
                "ring",
                Shapes.area(
                    new double[] {170, -10, 190, -10, 190, 10, 170, 10},
                    new double[] {177, -3, 183, -3, 183, 3, 177, 3}))
            .build(),
        Shapes.collider("road", Shapes.path(30_000, 165, 14, -165, 14)).build(),
        Shapes.collider(
                "strip",
                Shapes.compound(Shapes.rect(165, -14, 180, -12), Shapes.rect(-180, -14, -165, -12)))
            .build());
    show(world.name(), "3 zones");
    double[] at = browser.middle("#stage");
    Waits.await(
        "the ring is filled on both sides, and its hole is not",
        () -> {
          BufferedImage picture = browser.screenshot("zones");
          Color filled = at(picture, at[0] - 130, at[1] - 40);
          return filled.equals(at(picture, at[0] + 130, at[1] - 40))
              && !filled.equals(at(picture, at[0] + 10, at[1]));
        });
    browser.drag(at[0] + 130, at[1], 0, 0);
    browser.awaitText("#details", "^ringshapearea$");
  }

  @Test
  default void byPropertyShowsWhatIsInViewAndLeavesTheHeatMapAloneAndBothOutliveAReload() {
    show("airports", "3,376 points");
    browser.click("[data-tool=grid]");
    awaitLoaded();
    browser.screenshot("grid");
    browser.click("[data-tool=property]");
    browser.enter("[placeholder=property]", "state");
    browser.awaitText(".cluster b", "^[A-Z]{2}$");
    browser.screenshot("property");
    browser.click("[data-tool=heat]");
    browser.awaitText("#summary", "^3,376 points · .* in the fullest square");
    browser.screenshot("heat");

    WorldClient world = node.client().create(Nodes.globe());
    // The middle of all three lies far outside the city.
    world.put(
        Nodes.points(0, 0, 0.001, 0, 8, 0).stream()
            .map(
                point ->
                    point.toBuilder()
                        .setProperties(Shapes.properties(Map.of("state", "A")))
                        .build())
            .toList());
    show(world.name(), "3 points in 2 markers");
    browser.click(".cluster");
    browser.awaitText("#summary", "^2 points in 2 markers");
    browser.click("[data-tool=property]");
    browser.enter("[placeholder=property]", "state");
    browser.awaitText("#summary", "^2 points in 1 marker ");
    String summary = browser.text("#summary");
    browser.reload();
    browser.awaitText("#summary", "^" + summary + "$");
    assertThat(browser.text(".cluster b")).isEqualTo("A");
    browser.click("[name=fit]");
    browser.awaitText("#summary", "^3 points in 1 marker ");
  }

  @Test
  default void zonesAreNoPointsAndAClickIsMarked() {
    WorldClient world = node.client().create(Nodes.globe());
    world.put(Nodes.points(1, 1, 2, 2, 3, 3));
    world.put(
        IntStream.range(0, 6)
            .mapToObj(
                i -> Shapes.collider("zone " + i, Shapes.circle(2.5, 1.5, 1000 + 5000 * i)).build())
            .toList());
    show(world.name(), "3 points, 0 in a zone · 6 zones");
    browser.awaitText("#legend", "in a zone.*Zones");
    double[] at = browser.middle("#stage");
    browser.drag(at[0] - 200, at[1] - 100, 0, 0);
    browser.awaitText("#details", "^Nothing at ");
    assertThat(browser.middle(".clicked"))
        .containsExactly(new double[] {at[0] - 200, at[1] - 100}, within(2.0));
    browser.click("[data-tool=density]");
    browser.awaitText("#summary", "^3 points · 0 dense regions");
    browser.click("[data-tool=heat]");
    browser.awaitText("#summary", "^3 points · 1 in the fullest square");
    browser.click("[data-tool=dbscan]");
    browser.awaitText("#summary", "^3 points · 0 DBSCAN clusters");
  }

  @Test
  default void theHitsOfAPolygonStandBesideTheMapAndCanBeCopied() {
    show("airports", "3,376 points");
    double[] at = browser.middle("#stage");
    browser.click("[data-tool=polygon]");
    for (int[] corner : new int[][] {{-100, -120}, {520, -120}, {520, 300}, {-100, 300}}) {
      browser.drag(at[0] + corner[0], at[1] + corner[1], 0, 0);
    }
    browser.awaitText("#details code", "--polygon ([^,]+,){7}");
    browser.awaitText("#details", "^\\d,\\d{3} hitsThe first 500 are listed and marked");
    assertThat(
            browser
                .eval("document.querySelector('#details').getBoundingClientRect().right")
                .asDouble())
        .isLessThanOrEqualTo(
            browser
                .eval("document.querySelector('#stage').getBoundingClientRect().left")
                .asDouble());
    browser.screenshot("polygon");
    assertThat(Viewer.countByCopiedCommand())
        .isEqualTo(browser.text("#details strong").replaceAll("\\D", ""));
    browser.click("[name=list]");
    browser.awaitText("[name=list]", "Copied");
    assertThat(browser.pasted().lines()).hasSize(500).allMatch(line -> line.matches("\\w+\t.+"));

    browser.click("[data-tool=live]");
    browser.awaitText("#summary", "^the first 2,000 of 3,376 points, 0 of those in a zone");
  }

  @Test
  default void theFlightsShowTheirZonesAndTheHitsOfACircle() {
    Flights flights = new Flights(node.client());
    show("flights", "in a zone");
    Waits.await(
        "an aircraft has crossed a border",
        () -> {
          flights.step();
          return browser.eval("document.querySelectorAll('#events tbody tr').length").asInt() >= 5;
        });
    double[] at = browser.middle("#stage");
    browser.click("[data-tool=circle]");
    browser.drag(at[0] - 60, at[1], 80, 0);
    browser.awaitText("#details", "^\\d+ hits within");
    browser.screenshot("flights");
    assertThat(Viewer.countByCopiedCommand())
        .isEqualTo(browser.text("#details strong").split(" ", -1)[0]);
  }
}
