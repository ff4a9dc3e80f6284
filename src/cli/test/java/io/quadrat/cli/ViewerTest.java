package io.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Tools;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Vector;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(200)
@Order(1)
class ViewerTest {
  private static EmbeddedNode node;
  private static Browser browser;

  @BeforeAll
  static void start() throws Exception {
    Tools.assume("chromium", "--version");
    node = EmbeddedNode.start();
    browser = new Browser();
    DemoCommand.airports(node.client(), new Printer(new PrintWriter(new StringWriter())));
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.close();
    }
    if (node != null) {
      node.close();
    }
  }

  @Test
  void theArenaShowsItsContactsAndADrawnBoxQueriesIt() {
    Arena arena = new Arena(node.client());
    IntStream.range(0, 3).forEach(tick -> arena.step());
    show("arena", "3,001 shapes.*[1-9]\\d* contacts");
    browser.awaitText("#nodes", node.address());
    browser.click("[data-tool=box]");
    browser.drag(700, 400, 120, 60);
    browser.awaitText("#details", "\\d+ hits");
    browser.screenshot("arena");
  }

  @Test
  void shapesOfManyPartsAreFilledOnlyWhereTheyAre() {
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

    world.move(new long[] {1}, new double[] {50, 62});
    Waits.await(
        "the large shape has moved",
        () -> !onPlane(browser.screenshot("parts"), 50, 50).equals(empty));
  }

  @Test
  void aClickCastsARayAtASmallLevelFarOutInAWideWorld() {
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
  void theYardShowsItsLevelAndWalkers() {
    Yard yard = new Yard(node.client());
    IntStream.range(0, 40).forEach(tick -> yard.step());
    show("yard", "45 solids");
    browser.click("#stage");
    browser.awaitText("#details", "The ray hits (stairs|\\d+)");
    browser.screenshot("yard");
  }

  @Test
  void theAirportsAreAllInViewOnTheBundledMapAndClusterAndSum() {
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
    String before = browser.text("#summary");
    browser.click(".cluster.large");
    Waits.await("the map has zoomed in", () -> !browser.text("#summary").equals(before));
    browser.click("[data-tool=heat]");
    browser.awaitText("#summary", "fullest square");
    browser.awaitText("#legend", "Weight in a square\\d");
    browser.click("[data-tool=dbscan]");
    browser.awaitText("#summary", "DBSCAN clusters");
    assertThat(browser.text("#legend")).isEmpty();
  }

  @Test
  void denseRegionsStayApartThoughThinDataJoinsThem() {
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
    assertThat(
            browser
                .eval(
                    "[...document.querySelectorAll('.cluster')].map((each) => each.textContent).join(' ')")
                .asText())
        .matches("3(\\.\\d)?K 3(\\.\\d)?K( \\d+)*");
  }

  @Test
  void aCircleABoxAndAPolygonQueryTheMapAcrossTheAntimeridian() {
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
    browser.awaitText("#details", "^1 hit4point");
  }

  @Test
  void theLiveMapSaysWhoEntersAndLeavesAZone() {
    WorldClient world = node.client().create(Nodes.globe());
    world.put(
        Shapes.collider("depot", Shapes.circle(2, 48, 500)).build(),
        Shapes.collider("van", Shapes.point(2.01, 48)).build());
    show(world.name(), "1 point, 0 in a zone · 1 zone");
    browser.awaitText("#events", "Seen by this page");
    world.move("van", 2, 48);
    browser.awaitText("#events", "vanenterdepot");
    world.move("van", 2.01, 48);
    browser.awaitText("#events", "vanexitdepot");
  }

  @Test
  void theLiveListShowsAChosenFeedAndResumesAfterABreak() {
    WorldClient world = node.client().create(Nodes.globe());
    String van = "<img src=x id=injected>";
    world.put(
        Shapes.collider("depot", Shapes.circle(2, 48, 500)).setLayers(2).build(),
        Shapes.collider(van, Shapes.point(2, 48)).build());
    createFeed(world, "idle", 4);
    createFeed(world, "visits", 1);
    show(world.name(), "1 point");
    browser.awaitText("#events small", "^0 events, waiting");
    browser.enter("#events select", "visits");
    browser.awaitText("#events small", "^1 event, waiting");
    world.move(van, 2.01, 48);
    String time = "\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d";
    String exit = time + van + "exitdepotmove";
    browser.awaitText("#events tbody", "^" + exit + "$");

    browser.open("about:blank");
    world.move(van, 2, 48);
    world.removeKeys(van);
    show(world.name(), "0 points");
    browser.awaitText(
        "#events tbody",
        "^" + time + van + "exitdepotremove" + time + van + "enterdepotmove" + exit + "$");
    browser.awaitText("#events small", "^4 events, the latest 3 shown");
    assertThat(browser.eval("document.querySelector('#injected') === null").asBoolean()).isTrue();
    browser.screenshot("feed");

    browser.open("about:blank");
    manageFeed("DeleteFeed", "{'world': '%s', 'name': 'visits'}".formatted(world.name()));
    createFeed(world, "visits", 1);
    show(world.name(), "0 points");
    browser.awaitText("#events tbody", "^Skipped to the end, as the cursor is of another feed");
  }

  @Test
  void thePlaneListsAFeedToo() {
    WorldClient world = node.client().create(Nodes.square());
    world.put(Shapes.collider(0, Shapes.circle(50, 50, 10)).setLayers(2).build());
    createFeed(world, "visits", 1);
    show(world.name(), "1 shape");
    browser.awaitText("#events small", "waiting");
    world.put(Shapes.collider(7, Shapes.point(50, 50)).build());
    browser.awaitText("#events tbody", ":\\d\\d7enter0put$");
  }

  @Test
  void aTileUrlTakesThePlaceOfTheBundledMap() {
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
  void propertiesStayText() {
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
  void zonesAreDrawnAcrossTheAntimeridian() {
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

  private static void createFeed(WorldClient world, String name, int visitorLayers) {
    manageFeed(
        "CreateFeed",
        "{'feed': {'world': '%s', 'name': '%s', 'zoneLayers': 2, 'visitorLayers': %d}}"
            .formatted(world.name(), name, visitorLayers));
  }

  private static void manageFeed(String rpc, String json) {
    HttpRequest request =
        HttpRequest.newBuilder(
                URI.create("http://" + node.address() + "/quadrat.v1.FeedService/" + rpc))
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(json.replace('\'', '"')))
            .build();
    HttpResponse<String> reply =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .build()
            .sendAsync(request, HttpResponse.BodyHandlers.ofString())
            .join();
    assertThat(reply.statusCode()).as(reply.body()).isEqualTo(200);
  }

  private static void show(String world, String summary) {
    // The query makes it a new page, which need not wait to hear of a new world.
    browser.open("http://" + node.address() + "/?" + world + "#" + world);
    browser.awaitText("nav .chosen", "^" + world + "(plane|globe|3-D)");
    browser.awaitText("#summary", summary);
  }

  /** The view of a square world starts on its bounds, with a margin. */
  private static Color onPlane(BufferedImage picture, double x, double y) {
    double[] middle = browser.middle("#stage");
    double pixels = browser.eval("document.querySelector('#stage').clientHeight").asDouble() / 106;
    return at(picture, middle[0] + (x - 50) * pixels, middle[1] - (y - 50) * pixels);
  }

  private static Color at(BufferedImage picture, double x, double y) {
    return new Color(picture.getRGB((int) x, (int) y));
  }
}
