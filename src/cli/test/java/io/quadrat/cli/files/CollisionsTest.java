package io.quadrat.cli.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.quadrat.client.Shapes;
import io.quadrat.formats.Words;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Vector;
import io.quadrat.v1.World;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CollisionsTest {
  private static final String TILED =
      """
      <map orientation='orthogonal' width='4' height='4' tilewidth='10' tileheight='10'>
       <tileset firstgid='1' tilewidth='10' tileheight='10'>
        <tile id='1'><properties><property name='platform' type='bool' value='true'/></properties></tile>
       </tileset>
       <group><properties><property name='on' type='int' value='2'/></properties>
        <layer name='walls' width='4' height='2'><data encoding='csv'>0,0,0,0,1,3,2,2</data></layer>
        <objectgroup name='things'>
         <object id='1' x='0' y='30' width='5' height='5'/>
         <object id='2' x='9' y='30' width='5' height='5'>
          <properties><property name='On' value='4'/><property name='platform' value='1,0'/></properties>
         </object>
        </objectgroup>
       </group>
      </map>""";

  private static final String GLTF =
      """
      {'asset':{'version':'2.0'},'scenes':[{'nodes':[0]}],
       'nodes':[{'extras':{'on':2},'children':[1,2]},
         {'name':'floor','mesh':0,'children':[3]},
         {'name':'ledge','mesh':0,'extras':{'on':4,'platform':true}},
         {'mesh':0,'extras':{'platform':[1,0,0]}}],
       'meshes':[{'extras':{'hits':6},'primitives':[{'attributes':{'POSITION':0}}]}],
       'accessors':[{'bufferView':0,'componentType':5126,'count':3,'type':'VEC3'}],
       'bufferViews':[{'buffer':0,'byteLength':36}],
       'buffers':[{'byteLength':36,
         'uri':'data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAAAAAAIA/'}]}""";

  @TempDir Path folder;

  @Test
  void tiledObjectsAndTilesInheritFromTheirLayersAndOnlyLikeTilesAreJoined() throws IOException {
    assertThat(summary(load(TILED, "--layers-from on --mask 8 --one-way-from platform")))
        .containsExactly(
            "1 on 2 hits 8",
            "2 on 4 hits 8 way 1 0 0",
            "walls 0,1 on 2 hits 8",
            "walls 2,1 on 2 hits 8 way 0 -1 0");
    assertThat(summary(load(TILED, "--layer walls"))).containsExactly("walls 0,1");
  }

  @Test
  void aTiledPlatformIsPassedFromBelowAndCarriesFromAbove() throws IOException {
    Loaded level = load(TILED, "--one-way-from platform");
    assertThat(fall(level, 26, -22)).isCloseTo(-22, within(1e-9));
    assertThat(fall(level, 4, 22)).isBetween(4.9, 5.0);
  }

  @Test
  void gltfNodesInheritExtrasAndOneThatDiffersStaysApart() throws IOException {
    assertThat(summary(load(GLTF, "--layers-from on --mask-from hits --one-way-from platform")))
        .containsExactly(
            "floor on 2 hits 6", "floor 2 on 2 hits 6 way 1 0 0", "ledge on 4 hits 6 way 0 1 0");
    assertThat(summary(load(GLTF, "--one-way up")))
        .containsExactly("floor way 0 1 0", "ledge way 0 1 0");
  }

  @Test
  void aPropertyOverridesTheValueForAll() throws IOException {
    assertThat(
            summary(
                load(
                    features(
                        "{'on':4294967295,'way':false}",
                        "{'on':null}",
                        "{'on':' 8 ','way':[-2,0]}"),
                    "--crs none --layers 2 --layers-from on --one-way 0,1 --one-way-from way")))
        .containsExactly("0 on 4294967295", "1 on 2 way 0 1 0", "2 on 8 way -1 0 0");
  }

  @Test
  void anExportKeepsThemAndTheOptionsOverrideIt() throws IOException {
    Loaded level = load(TILED, "--layers-from on --one-way 1,0");
    String export = Loaded.export(level.world(), "native");
    assertThat(load(export, "--keys").all()).isEqualTo(level.all());
    assertThat(summary(load(export, "--layers 16 --mask-from on --one-way 0,1")))
        .contains("2 on 16 hits 4 way 0 1 0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "{'p':'water'}|--layers-from p|item 2: the property \"p\" must be a whole number from 0 to 4294967295, not \"water\"",
        "{'p':1.5}|--mask-from p|not \"1.5\"",
        "{'p':-1}|--mask-from p|not \"-1\"",
        "{'p':4294967296}|--mask-from p|not \"4294967296\"",
        "{'p':[0,1,0]}|--one-way-from p|item 2: the property \"p\" must be up, true, false or X,Y, not",
        "{'p':'0,NaN'}|--one-way-from p|not \"0,NaN\"",
        "{'p':1}|--layers-from q|nothing with the property \"q\"",
        "{}|--layers walls|--layers must be a whole number",
        "{}|--one-way down|--one-way must be up"
      })
  void aBadValueIsNamedAndNothingIsLoaded(String properties, String flags, String problem)
      throws IOException {
    Loaded refused = load(features("{}", properties), "--crs none " + flags);
    assertThat(refused.refusal()).contains(problem);
    assertThat(Nodes.one().worlds()).map(World::getName).doesNotContain(refused.world().name());
  }

  @Test
  void aBadValueIsSkippedOnlyOnRequestAndAloud() throws IOException {
    Loaded rest = load(features("{'p':2}", "{'p':'x'}"), "--layers-from p --skip-bad");
    assertThat(summary(rest)).containsExactly("0 on 2");
    assertThat(rest.said()).contains("item 2", "Skipped 1 row");
  }

  private static double fall(Loaded level, double from, double by) {
    return level
        .world()
        .slide(Shapes.slide(Shapes.circle(30, from, 1), Shapes.vector(0, by, 0)))
        .getMotion()
        .getY();
  }

  private static String features(String... properties) {
    StringBuilder all = new StringBuilder("{'type':'FeatureCollection','features':[");
    for (int id = 0; id < properties.length; id++) {
      all.append(id == 0 ? "" : ",")
          .append(
              "{'type':'Feature','id':%d,'geometry':{'type':'Point','coordinates':[1,2]},'properties':%s}"
                  .formatted(id, properties[id]));
    }
    return all + "]}";
  }

  private Loaded load(String content, String flags) throws IOException {
    return Loaded.from(
        Files.writeString(folder.resolve("level"), content.replace('\'', '"')), flags.split(" "));
  }

  private static List<String> summary(Loaded level) {
    return level.all().stream().map(CollisionsTest::summary).toList();
  }

  private static String summary(Collider collider) {
    Vector way = collider.getOneWay();
    return Words.name(collider)
        + (collider.hasLayers() ? " on " + Integer.toUnsignedString(collider.getLayers()) : "")
        + (collider.hasMask() ? " hits " + collider.getMask() : "")
        + (collider.hasOneWay()
            ? " way %d %d %d".formatted((int) way.getX(), (int) way.getY(), (int) way.getZ())
            : "");
  }
}
