package io.quadrat.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.UnknownFieldSet;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.locationtech.jts.algorithm.Orientation;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;

/** Vector tiles over HTTP, read back by the rules of their format. */
class TileTest {
  private static final GeometryFactory JTS = new GeometryFactory();
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  @Test
  void everyPlaceOfEveryTileIsFilledIfAQueryHitsIt() throws Exception {
    WorldClient world = Nodes.one().create(Nodes.globe());
    List<Shape> shapes =
        List.of(
            Shapes.area(
                new double[] {-60, -40, 60, -40, 60, 50, 0, 0, -60, 50},
                new double[] {-20, -30, 20, -30, 0, -10}),
            Shapes.polygon(-150, -30, -90, 30, -90, -30, -150, 30),
            Shapes.polygon(100, 60, 120, -20, 70, 30, 130, 30, 80, -20),
            Shapes.polygon(150, 10, 220, 20, 200, 70),
            Shapes.rect(160, -60, -140, -35),
            Shapes.circle(30, 80, 2_500_000),
            Shapes.circle(-175, -10, 2_000_000),
            Shapes.circle(0, 30, 12_000_000),
            Shapes.circle(10, 5, 17_000_000));
    world.put(
        IntStream.range(0, shapes.size())
            .mapToObj(id -> Shapes.collider(id, shapes.get(id)).build())
            .toList());
    Random random = new Random(1);
    Set<Long> seen = new HashSet<>();
    for (int tile = 0; tile < 16; tile++) {
      int column = tile % 4;
      int row = tile / 4;
      Map<Long, Geometry> drawn = layer(world, "2/" + column + "/" + row, 1);
      assertThat(drawn.values()).allMatch(Geometry::isValid);
      assertThat(layer(world, "2/" + column + "/" + row, 1)).as("drawn again").isEqualTo(drawn);
      List<Coordinate> places =
          Stream.generate(() -> new Coordinate(random.nextInt(4096), random.nextInt(4096)))
              .limit(150)
              .toList();
      List<QueryResult> hits =
          world.query(
              places.stream()
                  .map(
                      at ->
                          Shapes.intersect(
                                  Shapes.point(
                                      (column + at.x / 4096) * 90 - 180,
                                      Math.toDegrees(
                                          Math.atan(
                                              Math.sinh(Math.PI * (1 - (row + at.y / 4096) / 2))))))
                              .build())
                  .toList());
      for (int i = 0; i < places.size(); i++) {
        Geometry place = JTS.createPoint(places.get(i));
        // A circle is drawn with corners.
        if (drawn.values().stream().noneMatch(shape -> shape.getBoundary().distance(place) < 60)) {
          assertThat(drawn.keySet().stream().filter(id -> drawn.get(id).contains(place)))
              .as("at %s of tile %d, %d", place, column, row)
              .containsExactlyInAnyOrderElementsOf(hits.get(i).getIdsList());
          seen.addAll(hits.get(i).getIdsList());
        }
      }
    }
    assertThat(seen).hasSize(shapes.size());
  }

  @Test
  void aLineCrossesTheAntimeridianTheShortWayAndACompoundKeepsItsPoints() throws Exception {
    WorldClient world = Nodes.one().create(Nodes.globe());
    world.put(
        Shapes.collider(1, Shapes.path(0, 135, 0, -135, 0)).build(),
        Shapes.collider(2, Shapes.compound(Shapes.point(0, 0), Shapes.point(90, 0))).build());
    Map<Long, Geometry> drawn = layer(world, "0/0/0", 1);
    assertThat(drawn.get(1L).norm())
        .hasToString("MULTILINESTRING ((-128 2048, 512 2048), (3584 2048, 4224 2048))");
    assertThat(drawn.get(2L)).hasToString("MULTIPOINT ((2048 2048), (3072 2048))");
  }

  @Test
  void aDeepTileInsideAHugeShapeIsOneSquareAlsoFarFromTheOrigin() throws Exception {
    WorldClient world =
        Nodes.one().create(Nodes.square().setBounds(Shapes.bounds(1e9, 1e9, 1e9 + 1e6, 1e9 + 1e6)));
    double[] ring =
        IntStream.range(0, 40_000)
            .mapToDouble(
                i ->
                    1e9
                        + 5e5
                        + (i % 4 < 2 ? 4e5 : 3.9e5)
                            * Math.sin(Math.PI * (Math.floorDiv(i, 2) / 1e4 + i % 2 / 2.0)))
            .toArray();
    world.put(Shapes.collider(7, Shapes.polygon(ring)).build());
    assertThat(layer(world, "20/524288/524288", 1).get(7L).getArea()).isEqualTo(4352.0 * 4352);
    assertThat(layer(world, "0/0/0", 1).get(7L).getArea())
        .isCloseTo(Math.PI * Math.pow(0.395 * 4096, 2), within(2e4));
    assertThat(layer(world, "5/0/0", 1)).isEmpty();
  }

  @Test
  void aMarkerKeepsItsFeatureIdWhileItKeepsItsLeaves() throws Exception {
    WorldClient world = Nodes.one().create(Nodes.globe());
    world.put(Nodes.points(-100, 40, 10, 40, 10, 40));
    Set<Long> ids = layer(world, "0/0/0", 0).keySet();
    assertThat(ids).hasSize(2).contains(0L).allMatch(id -> id >>> 53 == 0);
    assertThat(ids).containsAll(layer(world, "1/1/0", 0).keySet());
    world.put(Shapes.collider(3, Shapes.point(10, 40)).build());
    assertThat(layer(world, "1/1/0", 0).keySet()).hasSize(1).doesNotContainAnyElementsOf(ids);
  }

  @Test
  void aTileIsGzippedOnRequestAndSentAgainOnlyWhenItHasChanged() throws Exception {
    WorldClient world = Nodes.one().create(Nodes.globe());
    world.put(Nodes.points(1, 2));
    String url = url(world, "tiles/0/0/0.mvt");
    HttpResponse<byte[]> plain = get(url, "Accept-Encoding", "br, gzip;q=0");
    HttpResponse<byte[]> packed = get(url, "Accept-Encoding", "deflate, gzip;q=0.5");
    assertThat(packed.headers().firstValue("Content-Encoding")).contains("gzip");
    assertThat(new GZIPInputStream(new ByteArrayInputStream(packed.body())).readAllBytes())
        .isEqualTo(plain.body());
    assertThat(plain.headers().firstValue("Cache-Control")).contains("no-cache");
    assertThat(
            get(url + "?max_age=60", "Authorization", "Bearer x")
                .headers()
                .firstValue("Cache-Control"))
        .contains("private, max-age=60");
    assertThat(get(url + "?max_age=soon").body())
        .asString(UTF_8)
        .contains("max_age is a whole number");

    String tag = plain.headers().firstValue("ETag").orElseThrow();
    assertThat(get(url, "If-None-Match", tag).statusCode()).isEqualTo(304);
    world.move(new long[] {0}, new double[] {50, 2});
    assertThat(get(url, "If-None-Match", tag).statusCode()).isEqualTo(200);
  }

  @Test
  void tileJsonLeadsToTilesWithItsOptions() throws Exception {
    WorldClient world = Nodes.one().create(Nodes.globe());
    world.put(Nodes.points(1, 2, 1, 2));
    JsonNode about =
        new ObjectMapper()
            .readTree(
                get(url(world, "tiles.json?options=%7B%22minPoints%22:3,%22maxZoom%22:20%7D"))
                    .body());
    assertThat(about.get("maxzoom")).hasToString("21");
    assertThat(about.get("bounds").get(3).asDouble()).isCloseTo(85.05, within(0.01));
    assertThat(about.get("vector_layers").findValuesAsText("id"))
        .containsExactly("clusters", "shapes");
    byte[] tile = get(about.get("tiles").get(0).asText().replace("{z}/{x}/{y}", "0/0/0")).body();
    assertThat(features(tile, 0)).containsOnlyKeys(0L, 1L);
    assertThat(get(url(world, "tiles.json"), "X-Forwarded-Proto", "https").body())
        .asString(UTF_8)
        .contains("\"https://127.0.0.1:");
    assertThat(get(url(Nodes.one().world("absent"), "tiles.json")).statusCode()).isEqualTo(404);
  }

  private static String url(WorldClient world, String rest) {
    return "http://" + Nodes.lone().address() + "/worlds/" + world.name() + "/" + rest;
  }

  private static HttpResponse<byte[]> get(String url, String... headers) throws Exception {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url));
    return HTTP.send(
        (headers.length == 0 ? request : request.headers(headers)).build(),
        HttpResponse.BodyHandlers.ofByteArray());
  }

  private static Map<Long, Geometry> layer(WorldClient world, String tile, int index)
      throws Exception {
    HttpResponse<byte[]> response = get(url(world, "tiles/" + tile + ".mvt"));
    assertThat(response.statusCode()).as(new String(response.body(), UTF_8)).isEqualTo(200);
    return features(response.body(), index);
  }

  private static Map<Long, Geometry> features(byte[] tile, int index) throws IOException {
    Map<Long, Geometry> features = new HashMap<>();
    List<com.google.protobuf.ByteString> layers =
        UnknownFieldSet.parseFrom(tile).getField(3).getLengthDelimitedList();
    if (index < layers.size()) {
      for (var bytes :
          UnknownFieldSet.parseFrom(layers.get(index)).getField(2).getLengthDelimitedList()) {
        UnknownFieldSet feature = UnknownFieldSet.parseFrom(bytes);
        features.put(
            feature.getField(1).getVarintList().get(0),
            geometry(
                feature.getField(3).getVarintList().get(0),
                parts(feature.getField(4).getLengthDelimitedList().get(0).newCodedInput())));
      }
    }
    return features;
  }

  private static List<List<Coordinate>> parts(CodedInputStream commands) throws IOException {
    List<List<Coordinate>> parts = new ArrayList<>();
    Coordinate pen = new Coordinate();
    while (!commands.isAtEnd()) {
      int command = commands.readUInt32();
      if (command % 8 == 1) {
        parts.add(new ArrayList<>());
      }
      List<Coordinate> part = parts.get(parts.size() - 1);
      for (int i = 0; i < command >> 3; i++) {
        pen =
            command % 8 == 7
                ? pen
                : new Coordinate(pen.x + commands.readSInt32(), pen.y + commands.readSInt32());
        part.add(command % 8 == 7 ? part.get(0) : pen);
      }
    }
    return parts;
  }

  private static Geometry geometry(long type, List<List<Coordinate>> parts) {
    List<Coordinate[]> lines = parts.stream().map(part -> part.toArray(Coordinate[]::new)).toList();
    if (type < 3) {
      return type == 1
          ? JTS.createMultiPointFromCoords(lines.get(0))
          : JTS.buildGeometry(lines.stream().map(JTS::createLineString).toList());
    }
    // A ring's winding says whether it begins a polygon or is a hole in the last one.
    List<List<LinearRing>> polygons = new ArrayList<>();
    for (Coordinate[] ring : lines) {
      if (Orientation.isCCWArea(ring)) {
        polygons.add(new ArrayList<>());
      }
      polygons.get(polygons.size() - 1).add(JTS.createLinearRing(ring));
    }
    return JTS.buildGeometry(
        polygons.stream()
            .map(
                rings ->
                    JTS.createPolygon(
                        rings.get(0), rings.stream().skip(1).toArray(LinearRing[]::new)))
            .toList());
  }
}
