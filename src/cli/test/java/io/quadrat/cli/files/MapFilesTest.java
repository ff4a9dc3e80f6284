package io.quadrat.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.base.Splitter;
import io.quadrat.formats.crs.Crs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The files in gdal/ were written by GDAL 3.6 from places.geojson and zones.geojson there. */
class MapFilesTest {
  private static final String PLACES =
      "globe #1 point 1.9093 47.903 city='Orléans' rating=4.5 visitors=12500 zip='00501'; #2 point 2.3522 48.8566 city='Paris' rating=3.9 visitors=830 zip='75001'";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "places.geojson",
        "places.geojsons",
        "places-3857.geojson",
        "places-wkt.csv",
        "places-xy.csv --crs 2154",
        "places.xlsx",
        "places.kml",
        "places.kmz",
        "places.gpx",
        "places.shp",
        "both.gpkg.gz --layer places"
      })
  void thePlacesAreTheSameInEveryFormat(String command) throws IOException {
    // One of its KML writers gives every point a height.
    assertThat(gdal(command).summary().replace(" altitude=0", "")).isEqualTo(PLACES);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "zones.geojson",
        "zones.csv",
        "zones.kml",
        "zones.shp.zip",
        "both.gpkg.gz --layer zones"
      })
  void soAreTheZones(String command) throws IOException {
    Parsed zones = gdal(command + " --id code");
    assertThat(
            Stream.of(
                    zones.at(0.5, 46),
                    zones.at(1.2, 46.8),
                    zones.at(1.5, 46.5),
                    zones.at(4.8, 45.2))
                .map(names -> String.join("", names)))
        .containsExactly("lake", "", "lake", "field");
    assertThat(zones.said()).contains("1 row without a place");
  }

  @Test
  void aProjectionIsConvertedByItsCodeAndByItsEsriText() throws IOException {
    List<String> lines = Files.readAllLines(Loaded.fixture("gdal/projections.txt"));
    assertThat(lines).isNotEmpty();
    for (String line : lines) {
      List<String> parts = Splitter.on('|').splitToList(line);
      double[] numbers = parts.subList(1, 5).stream().mapToDouble(Double::parseDouble).toArray();
      for (String crs : List.of("EPSG:" + parts.get(0), parts.get(5))) {
        assertThat(Crs.of(crs).toDegrees(Arrays.copyOf(numbers, 2)))
            .as(crs)
            .containsExactly(Arrays.copyOfRange(numbers, 2, 4), within(3e-5));
      }
    }
  }

  /** The numbers are GDAL's. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "EPSG:3994 | 6291629.14 | -3799409.37 | 174.78 | -41.29",
        "+proj=utm +zone=48 +a=6378160 +rf=298.247 | 500000.00 | 1105416.23 | 105 | 10",
        "+proj=cea +lat_ts=30 +R=6371228 | 1926021.55 | 6913187.43 | 20 | 70",
        "+proj=stere +lat_0=90 +k=0.994 +datum=WGS84 | 766942.47 | -2107157.12 | 20 | 70",
        "+proj=cass +lat_0=-18 +lon_0=178 +datum=WGS84 +units=link | 210461.00 | -55247.41 | 178.4 | -18.1"
      })
  void whatProj4jMisreadsIsRewritten(
      String crs, double x, double y, double longitude, double latitude) {
    assertThat(Crs.of(crs).toDegrees(new double[] {x, y}))
        .containsExactly(new double[] {longitude, latitude}, within(1e-5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "EPSG:5880 | method poly", "EPSG:29873 | turned about its centre",
            "ESRI:54008 | on an ellipsoid", "EPSG:2065 | would not agree",
        "EPSG:4688 | would not agree", "EPSG:4978 | method geocent",
            "+proj=eqc +lat_ts=60 | with +lat_ts", "+proj=utm +zone=1 +units=fath | unit fath"
      })
  void whatDoesNotAgreeWithGdalIsRefusedByName(String crs, String cause) {
    assertThat(Parsed.refusal(() -> Parsed.text("x,y\n1,2", "--crs", crs)))
        .contains(crs, cause, "ogr2ogr", "-t_srs EPSG:4326");
  }

  @Test
  void aShiftThatIsInDoubtIsSaid() throws IOException {
    assertThat(Parsed.text("x,y\n-100,40", "--crs", "EPSG:4267").said())
        .contains("shift is in doubt");
    assertThat(Parsed.text("x,y\n-100,40", "--crs", "+proj=longlat +ellps=intl").said())
        .contains("shift is not known");
    assertThat(Parsed.text("x,y\n530000,180000", "--crs", "EPSG:27700").said())
        .doesNotContain("shift");
  }

  @Test
  void aTableOfGeometriesHasNoStrayLine() throws IOException {
    assertThat(Parsed.brief("shape\tname~{'type':'Point','coordinates':[1,2]}\ta", null).summary())
        .isEqualTo("globe point 1 2 name='a'");
    assertThat(
            Parsed.brief("shape\tname~{'type':'Point','coordinates':[1,2]}\t{'layers':3}", null)
                .summary())
        .startsWith("globe point 1 2 name=");
  }

  @Test
  void aGeoPackageOfASiteIsPlanar() throws IOException {
    Parsed site = gdal("site.gpkg.gz");
    assertThat(site.summary()).isEqualTo("plane point 12 34");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Exported on Monday",
        "HTTP/1.1 200 OK~Content-Type: application/json~",
        "[2024-01-01] done",
        "<b>Warning</b>: slow",
        "a, b",
        "geojson"
      })
  void aStrayLineBeforeGeoJsonIsNamed(String stray) {
    String feature =
        "{'type':'Feature','properties':{},'geometry':{'type':'Point','coordinates':[1,2]}}";
    for (String text :
        List.of(
            "{'type':'FeatureCollection','features':[" + feature + "]}",
            "{~'features':[~" + feature + "~],~'type':'FeatureCollection'}",
            feature + "~" + feature)) {
      assertThat(Parsed.refusal(() -> Parsed.brief(stray + "~" + text, null)))
          .contains("stray line", "line 1 is \"" + stray.replaceFirst("~.*", "") + '"');
    }
  }

  @Test
  void aShapefileSaysWhatItLacks() throws IOException {
    Path shapes = Files.copy(Loaded.fixture("gdal/places.shp"), folder.resolve("a.shp"));
    Parsed bare = Parsed.file(shapes);
    assertThat(bare.summary()).startsWith("plane point 5");
    assertThat(bare.said()).contains("no .dbf", "no .prj", "planar");
    byte[] table = Files.readAllBytes(Loaded.fixture("gdal/places.dbf"));
    Files.write(folder.resolve("A.DBF"), table);
    assertThat(Parsed.file(shapes, "--crs", "EPSG:27572").summary()).isEqualTo(PLACES);
    Files.writeString(folder.resolve("a.cpg"), "1251");
    assertThat(Parsed.file(shapes).summary()).contains("Orlйans");
    assertThat(Parsed.file(shapes, "--encoding", "latin1").summary()).contains("Orléans");
    table[(table[8] & 0xFF) + 256 * table[9]] = '*';
    Files.write(folder.resolve("A.DBF"), table);
    assertThat(Parsed.file(shapes).colliders()).as("a deleted row").hasSize(1);
    Files.write(shapes, Arrays.copyOf(Files.readAllBytes(shapes), 140));
    assertThat(Parsed.refusal(() -> Parsed.file(shapes))).contains("cut-off Shapefile");
  }

  @Test
  void kmlKnowsNamespacesSchemasAndLinks() throws IOException {
    assertThat(Parsed.fixture("author.kml").summary()).contains("name='Eiffel Tower'");
    assertThat(Parsed.fixture("typed.kml", "--id", "city").summary())
        .contains("Paris point", "visitors=12500");
    assertThat(Parsed.fixture("shops.kmz").at(2.3522, 48.8566)).hasSize(1);
    Parsed prefixed =
        Parsed.text(
            "<k:kml><k:NetworkLink><k:Link><k:href>more.kml</k:href></k:Link></k:NetworkLink><k:Placemark><k:name>a</k:name><x:name>b</x:name><k:Point><k:coordinates>1, 2</k:coordinates></k:Point></k:Placemark></k:kml>");
    assertThat(prefixed.summary()).isEqualTo("globe point 1 2 name='a'");
    assertThat(prefixed.said()).contains("more.kml is not followed");
  }

  @Test
  void gpxHasWaypointsRoutesAndTracks() throws IOException {
    assertThat(Parsed.fixture("shops.gpx").at(2.3522, 48.8566)).containsExactly("1");
    assertThat(
            Parsed.text(
                    """
        <gpx><wpt lat='1' lon='2'><ele>3.5</ele><name>7</name></wpt><rte><rtept lat='0' lon='0'/><rtept lat='1' lon='1'/></rte>
        <trk><name>walk</name><trkseg><trkpt lat='2' lon='2'/><trkpt lat='3' lon='3'/></trkseg><trkseg><trkpt lat='4' lon='4'/></trkseg></trk></gpx>""")
                .summary())
        .isEqualTo(
            "globe point 2 1 altitude=3.5 name='7'; path 0 0 1 1 0; compound path 2 2 3 3 0 path 4 4 0 name='walk'");
  }

  @Test
  void aPropertyCalledIdThatRepeatsLosesNoRow() throws IOException {
    Parsed zeros =
        Parsed.text(
            "<gpx>"
                + "<wpt lat='1' lon='2'><extensions><Id>0</Id></extensions></wpt>".repeat(2)
                + "</gpx>");
    assertThat(zeros.summary()).isEqualTo("globe point 2 1 Id=0; point 2 1 Id=0");
    assertThat(zeros.said()).contains("fresh ids");
  }

  @Test
  void anArchiveGivesItsOneFileOrTheStopsOfAFeed() throws IOException {
    byte[] stops = Files.readAllBytes(Loaded.fixture("gtfs-stops.txt"));
    byte[] other = "x,y\n1,2".getBytes(UTF_8);
    assertThat(
            Parsed.bytes(Parsed.zip(Map.of("feed/stops.txt", stops, "feed/routes.txt", other)))
                .summary())
        .contains("101N point");
    assertThat(
            Parsed.bytes(
                    Parsed.zip(
                        Map.of("a.csv", other, "README.txt", stops, "__MACOSX/._a.csv", stops)))
                .summary())
        .isEqualTo("plane point 1 2");
    byte[] two = Parsed.zip(Map.of("a.csv", stops, "b.csv", other));
    assertThat(Parsed.refusal(() -> Parsed.bytes(two)))
        .contains("\"a.csv\", \"b.csv\"; choose with --layer");
    assertThat(Parsed.bytes(two, "--layer", "b").summary()).isEqualTo("plane point 1 2");
  }

  @ParameterizedTest
  @CsvSource({
    "places.fgb,FlatGeobuf",
    "places.ods,OpenDocument",
    "places.gml,GML",
    "places.dbf,give the .shp",
    "places.shx,give the .shp",
    "places.prj,give the .shp",
    "both.gpkg.gz,choose with --layer"
  })
  void whatIsNotReadIsNamedAsWhatItIs(String name, String cause) {
    assertThat(Parsed.refusal(() -> gdal(name))).contains(cause);
  }

  private static Parsed gdal(String command) throws IOException {
    String[] words = command.split(" ", -1);
    return Parsed.fixture("gdal/" + words[0], Arrays.copyOfRange(words, 1, words.length));
  }
}
