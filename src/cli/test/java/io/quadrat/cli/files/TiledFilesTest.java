package io.quadrat.cli.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TiledFilesTest {
  private static final String TILES =
      "<tileset name='t' tilewidth='10' tileheight='10'><tile id='0'><properties><property name='collides' type='bool' value='true'/></properties></tile>"
          + "<tile id='1'><objectgroup><object x='0' y='0' width='2' height='5'/></objectgroup></tile></tileset>";

  @TempDir Path folder;

  @Test
  void anObjectTurnsAboutItsCornerAndPlainTilesAreLeftOut() throws IOException {
    Parsed map = Parsed.fixture("tiled.tmj");
    assertThat(List.of(map.at(40, 43), map.at(60, 4), map.at(35.5, 16.5), map.at(34, 26)))
        .containsExactly(List.of("1"), List.of(), List.of(), List.of("2"));
    assertThat(map.said()).contains("\"ground\" is left out", "--solid");
    assertThat(Parsed.fixture("tiled.tmj", "--solid", "ground", "--layer", "ground").summary())
        .isEqualTo("plane ground 0,0 rect 0 0 64 64 layer='ground'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      value = {
        "x='10' y='10' width='4' height='2'/> => rect 11 12 15 14",
        "x='10' y='10' width='4' height='2' rotation='90'/> => rect 9 12 11 16",
        "x='10' y='10' width='4' height='2' gid='3'/> => rect 11 10 15 12",
        "x='10' y='10' width='20' height='20' gid='2'/> => rect 11 -8 15 2",
        "x='10' y='10' width='4' height='4'><ellipse/></object> => circle 13 14 2",
        "x='10' y='10' width='6' height='2'><capsule/></object> => capsule 12 13 16 13 1 0 0",
        "x='10' y='10'><point/></object> => point 11 12",
        "x='10' y='10' rotation='180'><polygon points='0,0 2,0 0,2'/></object> => polygon 11 12 9 12 11 10",
        "x='10' y='10'><polyline points='0,0 2,0'/></object> => path 11 12 13 12 0"
      })
  void anObjectLiesWhereTiledDrawsIt(String object, String shape) throws IOException {
    assertThat(
            map(
                    "",
                    "<group offsetx='1'><objectgroup name='o' offsety='2'><object id='1' "
                        + object
                        + "</objectgroup></group>")
                .summary())
        .isEqualTo("plane #1 " + shape + " layer='o'");
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "xml", "", "zlib", "gzip", "zstd"})
  void solidTilesBecomeBlocksInEveryEncoding(String encoding) throws IOException {
    int[] tiles = {3, 3, 0, 3, 3, 3};
    ByteBuffer raw = ByteBuffer.allocate(24).order(ByteOrder.LITTLE_ENDIAN);
    raw.asIntBuffer().put(tiles);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (encoding) {
          case "zlib" -> new DeflaterOutputStream(packed);
          case "gzip" -> new GZIPOutputStream(packed);
          case "zstd" -> new io.airlift.compress.zstd.ZstdOutputStream(packed);
          default -> packed;
        }) {
      out.write(raw.array());
    }
    String data =
        switch (encoding) {
          case "csv" -> "<data encoding='csv'>\n3,3,0,\n3,3,3\n";
          case "xml" ->
              "<data>"
                  + IntStream.of(tiles)
                      .mapToObj(tile -> tile == 0 ? "<tile/>" : "<tile gid='3'/>")
                      .collect(Collectors.joining());
          default ->
              "<data encoding='base64' compression='"
                  + encoding
                  + "'>\n "
                  + Base64.getEncoder().encodeToString(packed.toByteArray());
        };
    assertThat(
            map("", "<layer name='Walls' width='3' height='2'>" + data + "</data></layer>")
                .summary())
        .isEqualTo(
            "plane Walls 0,0 rect 0 0 20 20 layer='Walls'; Walls 2,1 rect 20 10 30 20 layer='Walls'");
  }

  @Test
  void aTilesetSaysWhichTilesBlockAndWithWhatShape() throws IOException {
    assertThat(
            map(
                    "",
                    "<layer name='g'><data encoding='csv'><chunk x='-4' y='0' width='4' height='1'>1,3,2147483650,536870914</chunk></data></layer>")
                .summary()
                .replace(" layer='g'", ""))
        .isEqualTo(
            "plane g -4,0 rect -40 0 -30 10; g -2,0 rect -12 0 -10 5; g -1,0 rect -10 0 -5 2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "orientation='isometric'|polygon 5 5 10 10 5 15 0 10",
        "orientation='oblique' skewx='4' skewy='1'|polygon 4 10 14 11 18 21 8 20",
        "orientation='hexagonal' staggeraxis='y' hexsidelength='5'|polygon 10 7 15 9 15 14 10 16 5 14 5 9",
        "orientation='staggered' staggeraxis='y' staggerindex='odd'|polygon 10 5 15 10 15 10 10 15 5 10 5 10",
        "orientation='hexagonal' staggeraxis='x' staggerindex='even' hexsidelength='6'|polygon 0 20 2 15 8 15 10 20 8 25 2 25"
      })
  void otherGridsHaveTheirOwnCells(String grid, String cell) throws IOException {
    assertThat(
            map(
                    grid,
                    "<layer name='g' width='1' height='2'><data encoding='csv'>0,1</data></layer>")
                .summary())
        .contains("g 0,1 " + cell + " ");
  }

  @Test
  void tilesetsAndTemplatesAreReadOnlyFromTheMapsFolder() throws IOException {
    Files.writeString(folder.resolve("t.tsx"), TILES);
    Files.writeString(
        folder.resolve("door.tx"),
        "<template><object type='door' width='2' height='3'><properties><property name='hp' type='int' value='5'/></properties></object></template>");
    String map =
        "{'tilewidth':10,'tileheight':10,'tilesets':[{'firstgid':1,'source':'t.tsx'}],'layers':[{'type':'tilelayer','name':'g','width':1,'height':1,'data':[1]},{'name':'o','objects':[{'id':4,'x':1,'y':1,'template':'door.tx'}]}]}"
            .replace('\'', '"');
    assertThat(Parsed.file(Files.writeString(folder.resolve("map.tmj"), map)).summary())
        .isEqualTo(
            "plane g 0,0 rect 0 0 10 10 layer='g'; #4 rect 1 1 3 4 hp=5 layer='o' type='door'");
    Path inner = Files.createDirectory(folder.resolve("maps")).resolve("map.tmj");
    assertThat(
            Parsed.refusal(
                () ->
                    Parsed.file(
                        Files.writeString(
                            inner,
                            map.replace("t.tsx", "../t.tsx").replace("door.tx", "../door.tx")))))
        .contains("outside its folder");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "subrect|g 0,0 rect 0 0 16 16 layer='g'; #5 rect 32 32 48 48",
        "rendersize|g 0,0 rect 0 0 16 16",
        "isogrid|g 0,0 polygon 32 0 64 16 32 32 0 16",
        "hexrot|g 0,0 point 50 30 layer='g'; g 1,0 point 100 47.3205 layer='g'; g 2,0 point 140 47.3205",
        "list|#5 rect 32 48 48 64 layer='o' loot=[3.0,'gem']"
      },
      quoteCharacter = '`')
  void aSampleIsAsTheEditorShowsIt(String name, String shapes) throws IOException {
    assertThat(Parsed.fixture("levels/" + name + ".tmx").summary()).startsWith("plane " + shapes);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "|><tileoffset x='1' y='2'/>|gid='1' width='20' height='30'/>|rect 2 -24 22 6",
        "|fillmode='preserve-aspect-fit'>|gid='1' width='20' height='30'/>|rect 0 -25 20 -5",
        "|objectalignment='center'>|gid='1'/>|rect -5 -5 5 5",
        "|>|gid='536870913' width='20' height='30'/>|rect 0 -20 30 0",
        "orientation='oblique' skewx='5'|>|y='10' width='4' height='2'/>|polygon 5 10 9 10 10 12 6 12",
        "orientation='oblique' skewx='5'|>|y='10' gid='1'/>|rect 5 0 15 10"
      })
  void aTilesetAndAGridPlaceAnObject(String grid, String set, String object, String shape)
      throws IOException {
    assertThat(
            Parsed.text(
                    "<map "
                        + (grid == null ? "" : grid)
                        + " tilewidth='10' tileheight='10'><tileset firstgid='1' tilewidth='10' tileheight='10' "
                        + set
                        + "</tileset><objectgroup name='o'><object id='1' "
                        + object
                        + "</objectgroup></map>")
                .summary())
        .isEqualTo("plane #1 " + shape + " layer='o'");
  }

  @Test
  void aSlantedCapsuleIsStretched() throws IOException {
    Parsed map =
        map(
            "orientation='oblique' skewx='10'",
            "<objectgroup><object id='1' width='30' height='10'><capsule/></object></objectgroup>");
    assertThat(List.of(map.at(34, 9), map.at(6, 1), map.at(10, 9)))
        .containsExactly(List.of("1"), List.of("1"), List.of());
  }

  @Test
  void jsonHasNestedListsAndOnceKeptTilesByNumber() throws IOException {
    assertThat(
            Parsed.brief(
                    """
      {'tilewidth':10,'tileheight':10,
       'tilesets':[{'firstgid':1,'tileproperties':{'1':{'solid':true}},
         'tiles':{'2':{'objectgroup':{'objects':[{'width':2,'height':3}]}}}}],
       'layers':[{'type':'tilelayer','name':'g','width':3,'height':1,'data':[1,2,3]},
         {'name':'o','objects':[{'id':1,'properties':[{'name':'p','type':'list','value':[
           {'type':'string','value':'a'},{'type':'list','value':[{'type':'bool','value':true}]}]}]}]}]}""",
                    null)
                .summary())
        .isEqualTo(
            "plane g 1,0 rect 10 0 20 10 layer='g'; g 2,0 rect 20 0 22 3 layer='g'; #1 point 0 0 layer='o' p=['a',[true]]");
  }

  @Test
  void whatHasNoKnownPlaceIsRefusedByName() throws IOException {
    String far =
        "<map tilewidth='1' tileheight='1'><group parallaxx='0.5'><objectgroup name='sky'><object id='1' x='3'/></objectgroup></group></map>";
    assertThat(Parsed.refusal(() -> Parsed.text(far))).contains("parallax");
    assertThat(Parsed.text(far, "--layer", "sky").summary()).contains("point 3 0");
    assertThat(Parsed.refusal(() -> map("orientation='round'", "")))
        .contains("\"round\" is not a known orientation");
    assertThat(Parsed.refusal(() -> map("", "<objectgroup><object><star/></object></objectgroup>")))
        .contains("<star>");
    assertThat(
            Parsed.refusal(() -> Parsed.text("<map width='1e18' tilewidth='9' tileheight='9'/>")))
        .contains("size is out of range");
  }

  @Test
  void anEndlessMapMayHaveAnEmptyLayer() throws IOException {
    assertThat(
            map(
                    "infinite='1'",
                    "<layer name='walls' width='3' height='2'><data encoding='csv'/></layer><objectgroup><object/></objectgroup>")
                .colliders())
        .hasSize(1);
  }

  @Test
  void aTemplateHasItsOwnTilesetThoughTheMapHasOneOfThatName() throws IOException {
    Path props = Files.createDirectory(folder.resolve("props"));
    Files.writeString(folder.resolve("t.tsx"), "<tileset tilewidth='10' tileheight='10'/>");
    Files.writeString(props.resolve("t.tsx"), TILES);
    Files.writeString(
        props.resolve("post.tx"),
        "<template><tileset firstgid='1' source='t.tsx'/><object gid='2'/></template>");
    assertThat(
            Parsed.file(
                    Files.writeString(
                        folder.resolve("map.tmx"),
                        "<map tilewidth='10' tileheight='10'><tileset firstgid='1' source='t.tsx'/><objectgroup><object id='1' y='10' template='props/post.tx'/></objectgroup></map>"))
                .summary())
        .contains("#1 rect 0 0 2 5");
  }

  private static Parsed map(String grid, String layers) throws IOException {
    return Parsed.text(
        "<map "
            + grid
            + " width='3' height='2' tilewidth='10' tileheight='10'>"
            + TILES.replace("name='t'", "firstgid='1'")
            + layers
            + "</map>");
  }

  @Test
  void aTileFromATemplateHasTheShapeOfThatTile(@TempDir Path project) throws IOException {
    Files.writeString(
        project.resolve("set.tsx"),
        "<tileset tilewidth='32' tileheight='32'><tile id='0'><objectgroup><object x='8' y='8' width='16' height='16'/></objectgroup></tile></tileset>");
    Files.writeString(
        project.resolve("crate.tx"),
        "<template><tileset firstgid='1' source='set.tsx'/><object gid='1' width='32' height='32'/></template>");
    Parsed map =
        Parsed.file(
            Files.writeString(
                project.resolve("map.tmx"),
                "<map orientation='orthogonal' width='9' height='9' tilewidth='32' tileheight='32'><tileset firstgid='7' source='set.tsx'/><objectgroup name='o'><object id='1' gid='7' x='100' y='100'/><object id='2' template='crate.tx' x='100' y='100'/></objectgroup></map>"));

    assertThat(map.at(116, 84)).containsExactly("1", "2");
    assertThat(map.at(102, 98)).isEmpty();
  }

  @Test
  void aPropertyOfSeveralLinesKeepsItsSpace() throws IOException {
    String map =
        "<map tilewidth='10' tileheight='10'><objectgroup name='o'><object id='1' x='1' y='1' width='2' height='3'><properties>"
            + "<property name='sign'>  Keep\n  out\n</property></properties></object></objectgroup></map>";
    assertThat(Parsed.file(Files.writeString(folder.resolve("map.tmx"), map)).summary())
        .contains("sign='  Keep\\n  out\\n'");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'tilewidth':10,'tileheight':10,'layers':[]}",
        "{~ 'asset': {'version':'2.0'},~ 'meshes':[]}",
        "<?xml version='1.0'?>~<map tilewidth='10' tileheight='10'/>"
      })
  void aStrayLineBeforeALevelIsNamed(String level) {
    assertThat(Parsed.refusal(() -> Parsed.brief("Saved level 3~" + level, null)))
        .contains(
            "stray line before its " + (level.startsWith("<") ? "XML" : "JSON"),
            "line 1 is \"Saved level 3\"");
  }
}
