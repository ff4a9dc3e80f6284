package io.quadrat.cli;

import static io.quadrat.cli.CommandTest.run;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Oracle;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Selection;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "{'features':[{'geometry':null},{'type':'Feature','id':'a','geometry':{'type':'Point','coordinates':[3,4,9]},'properties':{'n':1}}],'type':'FeatureCollection'}|a   0.0       3,4    n=1  altitude=9",
        "{'geometry':{'type':'Point','coordinates':[3,4]},'id':1} {'geometry':{'type':'Point','coordinates':[5,6]},'id':2}|1   0.0       3,4",
        "[[3,4],[5,6]]|3,4",
        "[{'lnglat':[3,4],'name':'x'}]|name=x",
        "[{'x':'3','y':3,'r':1}]|circle",
        "[{'x':1,'y':1,'width':2,'height':3}]|\"maxY\":4.0",
        "{'children':[{'children':[{'minX':3,'minY':4,'maxX':5,'maxY':6,'id':8}],'leaf':true,'minX':3}],'height':2}|8   0.0",
        "<kml><Placemark><name>a &amp; b</name><ExtendedData><Data name='k'><value>v</value></Data></ExtendedData><Point><coordinates>3,4,9</coordinates></Point></Placemark></kml>|name=a & b  k=v  altitude=9"
      })
  void eachKindOfFileLoadsAlsoGzipped(String content, String row) throws IOException {
    Path file = folder.resolve("file");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(content.replace('\'', '"').getBytes(UTF_8));
    }
    String world = Nodes.square().getName();
    assertThat(run("load", world, file.toString()).out())
        .startsWith("Loaded")
        .matches(text -> text.contains("Skipped 1 row") == content.contains("null"));
    assertThat(run("query", world, "--circle", "3,4,0").out()).contains(row, "1 hit");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "{'geometry':{'type':'Curve','coordinates':[1]}}|not a type of GeoJSON geometry",
        "[[1,2],[3|not valid JSON",
        "[[1,'x']]|not a number",
        "<kml><Placemark><Polygon/></Placemark></kml>|1 row without a place",
        "<kml><Placemark>|not valid KML",
        "{'quadrat':4,'world':{}}|export format 4"
      })
  void whatCannotBeLoadedIsNamed(String content, String problem) throws IOException {
    assertThat(
            run(
                    "load",
                    "never",
                    Files.writeString(folder.resolve("file"), content.replace('\'', '"'))
                        .toString())
                .err())
        .contains(problem)
        .hasLineCount(1);
  }

  @Test
  void anExportRestoresExactlyAndItsCsvHoldsNoFormula() throws IOException {
    WorldClient world =
        Nodes.one().create(Nodes.square().setDepth(3).setDurability(Durability.DURABILITY_RELAXED));
    Random random = new Random(13);
    world.put(
        LongStream.range(-100, 100)
            .mapToObj(
                id ->
                    Shapes.collider(id, Oracle.shape(random, -50, 150, 9))
                        .setPriority((int) id)
                        .build())
            .toList());
    world.put(
        Shapes.collider("=key", Shapes.point(-0.1, 1))
            .setProperties(Shapes.properties(Map.of("note", "@sum(1)", "cold", -5)))
            .build());
    WorldClient copy = Nodes.one().world(Nodes.square().getName());
    run(
        "load",
        copy.name(),
        Files.writeString(folder.resolve("export"), run("export", world.name()).out()).toString());
    assertThat(copy.scan(Selection.getDefaultInstance()))
        .containsExactlyInAnyOrderElementsOf(world.scan(Selection.getDefaultInstance()).toList());
    assertThat(copy.describe().getWorld().toBuilder().setName(world.name()).build())
        .isEqualTo(world.describe().getWorld());
    assertThat(run("export", world.name(), "--format", "csv").out())
        .contains("'=key,-0.1,1,", "'@sum(1)", ",-5");
    assertThat(run("dbscan", world.name(), "--eps", "15", "--geojson").out())
        .contains("\"dbscan\":\"core\"", "\"cluster\":0");
    assertThat(run("clusters", world.name()).out()).contains("OPENS AT ZOOM");
    assertThat(run("watch", world.name(), "--rect", "0,0,100,100", "--updates", "1").out())
        .startsWith("entered ");
  }
}
