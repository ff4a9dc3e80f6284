package io.quadrat.cli.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Shapes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ZoneFilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a hole|[[0,0],[9,0],[9,9],[0,9],[0,0]],[[4,4],[6,4],[5,6],[4,4]]|1,1|5,5",
        "a jump eastward|[[170,0],[-170,0],[-170,9],[170,9],[170,0]]|179,5 -175,5|0,5",
        "a jump in the other winding|[[170,0],[170,9],[-170,9],[-170,0]]|179,5 -175,5|0,5",
        "a hole past the jump|[[170,0],[-160,0],[-160,9],[170,9]],[[-175,4],[-173,4],[-174,6]]|-170,5|-174,5",
        "the north pole|[[0,70],[120,70],[-120,70],[0,70]]|0,90 179,71 -60,80|0,69 0,-80",
        "the south pole|[[-180,-70],[-60,-65],[60,-75],[180,-70],[-180,-70]]|0,-90 -60,-66 180,-80|60,-74 0,80",
        "a pole in longitudes to 360|[[10,70],[100,70],[190,70],[280,70],[350,70]]|0,80 -170,80 90,71|0,69",
        "a pole already cut open|[[-180,-90],[180,-90],[180,-70],[0,-60],[-180,-70]]|0,-61 179,-80|179,-65",
        "a band with its inner ring first|[[0,-89],[120,-89],[-120,-89]],[[0,-70],[-120,-70],[120,-70]]|50,-80|50,-89.5 50,-60",
        "the tropics|[[-180,-23],[180,-23],[180,23],[-180,23]]|0,0 179,0|0,30",
        "a wide box|[[-130,0],[150,0],[150,9],[-130,9]]|0,5|170,5",
        "a wide triangle|[[-100,10],[100,10],[0,50]]|0,20|0,80 170,20"
      })
  void anOutlineHoldsWhatAMapShowsInItAlsoAfterAnExport(
      String what, String rings, String inside, String outside) throws IOException {
    Loaded first =
        load("{'id':'zone','geometry':{'type':'Polygon','coordinates':[" + rings + "]}}");
    first.all();
    for (Loaded zone : List.of(first, again(first, "geojson"), again(first, "kml"))) {
      Stream.of(inside.split(" "))
          .forEach(
              place ->
                  assertThat(at(zone, place)).as("%s at %s", what, place).containsExactly("zone"));
      Stream.of(outside.split(" "))
          .forEach(place -> assertThat(at(zone, place)).as("%s at %s", what, place).isEmpty());
    }
  }

  @Test
  void eachTypeOfGeometryIsOneCollider() throws IOException {
    Loaded first =
        load(
            """
        {'type':'FeatureCollection','features':[
        {'id':'road','geometry':{'type':'LineString','coordinates':[[179,0,5],[-179,0,5]]}},
        {'id':'roads','geometry':{'type':'MultiLineString','coordinates':[[[0,1],[2,1]],[[0,2],[2,2]]]}},
        {'id':'stops','geometry':{'type':'MultiPoint','coordinates':[[5,5],[6,6]]}},
        {'id':'isles','geometry':{'type':'MultiPolygon','coordinates':[[[[10,0],[12,0],[11,2]]],[[[20,0],[22,0],[21,2]]],[[[30,0],[30,0]]]]}},
        {'id':'mixed','geometry':{'type':'GeometryCollection','geometries':[{'type':'Point','coordinates':[40,0]},
          {'type':'GeometryCollection','geometries':[{'type':'Polygon','coordinates':[[[50,0],[52,0],[51,2]]]}]}]}},
        {'id':'none','geometry':{'type':'Polygon','coordinates':[]}}]}""");
    assertThat(first.said()).contains("Loaded 5 colliders", "Skipped 1 row");
    for (Loaded each : List.of(first, again(first, "geojson"), again(first, "kml"))) {
      assertThat(
              Stream.of("180,0", "1,2", "6,6", "21,1", "40,0", "51,1", "15,1", "0,0")
                  .map(place -> String.join("", at(each, place))))
          .containsExactly("road", "roads", "stops", "isles", "mixed", "mixed", "", "");
    }
  }

  @Test
  void kmlHasHolesInAnyOrderAndTracks() throws IOException {
    Loaded kml =
        load(
            """
        <kml xmlns='http://www.opengis.net/kml/2.2' xmlns:gx='http://www.google.com/kml/ext/2.2'>
        <Placemark id='lake'><Polygon>
          <innerBoundaryIs><LinearRing><coordinates>4,4 6,4 5,6</coordinates></LinearRing></innerBoundaryIs>
          <outerBoundaryIs><LinearRing><coordinates>0,0,1 9, 0,1
            9,9,1 0,9,1</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>
        <Placemark id='walk'><gx:Track><gx:coord>20 0 3</gx:coord><gx:coord>22 0 3</gx:coord></gx:Track></Placemark></kml>""");
    assertThat(List.of(kml.at(1, 1), kml.at(5, 5), kml.at(21, 0)))
        .containsExactly(List.of("lake"), List.of(), List.of("walk"));
  }

  @Test
  void anExportedOutlineRunsCounterClockwiseAndItsHoleClockwise() throws IOException {
    Loaded zone =
        load(
            "{'geometry':{'type':'Polygon','coordinates':[[[0,0],[0,9],[9,0]],[[1,1],[2,1],[1,2]]]}}");
    assertThat(Loaded.export(zone.world(), "geojson").replace(".0", ""))
        .contains("[[[0,0],[9,0],[0,9],[0,0]],[[1,1],[1,2],[2,1],[1,1]]]");
  }

  private static List<String> at(Loaded world, String place) {
    double[] xy = Stream.of(place.split(",")).mapToDouble(Double::parseDouble).toArray();
    return world.touching(Shapes.circle(xy[0], xy[1], 1));
  }

  private Loaded again(Loaded first, String format) throws IOException {
    return Loaded.from(
        Files.writeString(folder.resolve("export"), Loaded.export(first.world(), format)));
  }

  private Loaded load(String text) throws IOException {
    return Loaded.from(Files.writeString(folder.resolve("file"), text.replace('\'', '"')));
  }
}
