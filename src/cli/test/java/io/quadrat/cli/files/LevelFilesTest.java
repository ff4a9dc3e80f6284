package io.quadrat.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.base.Strings;
import io.quadrat.client.Shapes;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Vector;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LevelFilesTest {
  /** A unit square on the ground, as a strip. */
  private static final byte[] SQUARE = floats(0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 1);

  private static final String GLTF =
      """
      {'asset':{'version':'2.0'},'scene':0,'scenes':[{'nodes':[0]}],
       'nodes':[{'translation':[0,2,0],'children':[1,2]},
         {'name':'floor','mesh':0,'scale':[20,1,20]},
         {'name':'wall','translation':[10,0,0],'rotation':[0,0,0.70710678,0.70710678],'children':[3]},
         {'mesh':0,'matrix':[5,0,0,0, 0,1,0,0, 0,0,20,0, 0,0,0,1]}],
       'meshes':[{'primitives':[{'attributes':{'POSITION':0},'mode':5}]}],
       'images':[{'uri':'missing.png'}],
       'accessors':[{'bufferView':0,'componentType':5126,'count':4,'type':'VEC3'}],
       'bufferViews':[{'buffer':0,'byteLength':48}],'buffers':[{URI'byteLength':48}]}"""
          .replace('\'', '"');

  @TempDir Path folder;

  @Test
  void aGltfLevelInEachPackagingCarriesASlidingCapsule() throws IOException {
    Files.write(folder.resolve("my level+.bin"), SQUARE);
    byte[] json = Strings.padEnd(GLTF.replace("URI", ""), 1000, ' ').getBytes(UTF_8);
    ByteBuffer glb = ByteBuffer.allocate(1076).order(ByteOrder.LITTLE_ENDIAN);
    glb.put("glTF".getBytes(UTF_8))
        .putInt(2)
        .putInt(1076)
        .putInt(1000)
        .put("JSON".getBytes(UTF_8))
        .put(json);
    glb.putInt(48).put("BIN\0".getBytes(UTF_8)).put(SQUARE);
    for (Loaded level :
        List.of(
            load(gltf("my%20level+.bin")),
            load(
                gltf(
                    "data:application/octet-stream;base64,"
                        + Base64.getEncoder().encodeToString(SQUARE))),
            Loaded.from(Files.write(folder.resolve("level.glb"), glb.array())))) {
      assertThat(level.all()).extracting(Collider::getKey).containsExactly("floor", "wall");
      QueryResult slid =
          level
              .world()
              .slide(
                  Shapes.slide(
                          Shapes.capsule(Shapes.vector(2, 2.6, 5), Shapes.vector(2, 3.6, 5), 0.5),
                          Shapes.vector(12, -1, 3))
                      .setUp(Shapes.vector(0, 1, 0)));
      Vector motion = slid.getMotion();
      assertThat(new double[] {motion.getX(), motion.getY(), motion.getZ()})
          .containsExactly(new double[] {7.5, -0.1, 3}, within(0.02));
      assertThat(slid.getGrounded()).isTrue();
    }
  }

  @Test
  void aGltfReadsNothingOutsideItsFolder() throws IOException {
    Path outside = Files.write(folder.resolve("outside.bin"), SQUARE);
    Path inner = Files.createDirectory(folder.resolve("inner"));
    Files.createSymbolicLink(inner.resolve("link.bin"), outside);
    for (String uri :
        List.of(
            "../outside.bin",
            "%2e%2e/outside.bin",
            "link.bin",
            outside.toString(),
            outside.toUri().toString(),
            "http://" + Nodes.lone().address() + "/a.bin")) {
      assertThat(Loaded.from(Files.writeString(inner.resolve("level.gltf"), gltf(uri))).refusal())
          .contains("outside its folder");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "'scene':0|'extensionsRequired':['KHR_draco_mesh_compression'],'scene':0|KHR_draco_mesh_compression",
        "'scene':0|'extensionsUsed':['EXT_mesh_gpu_instancing'],'scene':0|EXT_mesh_gpu_instancing",
        "'children':[3]|'children':[3,2]|not a tree",
        "'count':4|'count':400|not valid glTF",
        "'bufferView':0,'componentType':5126,'count':4|'componentType':5126,'count':2000000000|past the limit",
        "'scene':0|'extensionsUsed':['CESIUM_RTC'],'scene':0|CESIUM_RTC",
        "'name':'floor'|'extensions':{'KHR_physics_rigid_bodies':{}},'name':'floor'|KHR_physics_rigid_bodies",
        "'version':'2.0'|'version':'2.1','minVersion':'2.1'|is glTF 2.1",
        "'version':'2.0'|'version':'1.0'|is glTF 1.0",
        "'scale':[20,1,20]|'scale':[20,1]|a scale must have 3 numbers",
        "'VEC3'|'VEC2'|must be a VEC3",
        "'mode':5|'mode':9|not a known mode",
        "level.bin|gone.bin|is missing"
      })
  void aGltfThatCannotBeReadSaysWhy(String good, String bad, String cause) throws IOException {
    Files.write(folder.resolve("level.bin"), SQUARE);
    assertThat(
            load(gltf("level.bin").replace(good.replace('\'', '"'), bad.replace('\'', '"')))
                .refusal())
        .contains(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "far|||500000.37 0 -5400000.26 500001.37 0 -5400000.26 500000.37 1 -5400000.26",
        "far|'translation': [500000.37, 0, -5400000.26]|'scale': [-1, 1, 1]|0 0 0 0 1 0 -1 0 0",
        "far|'translation': [500000.37, 0, -5400000.26]|'rotation': [0, 0, 0.707, 0.707], 'scale': [1000, 1, 1]|0 0 0 0 1000 0 -1 0 0",
        "morph|||0 0 0 1 0 0 0 5 0",
        "morph|'mesh': 0|'mesh': 0, 'weights': [0.5], 'scale': [1, 2, 1]|0 0 0 1 0 0 0 6 0",
        "skin|||0 0 0 1 0 0 0 1 0",
        "skin|'name': 'door'|'name': 'door', 'translation': [7, 7, 7]|0 0 0 1 0 0 0 1 0",
        "skin|'name': 'bone'|'translation': [0, 0, 300]|0 0 3 1 0 3 0 1 3",
        "skin|, 'inverseBindMatrices': 3|``|0 0 0 0.01 0 0 0 0.01 0",
        "sparse-offset|||0 0 0 1 0 0 0 5 0",
        "sparse-offset|'bufferView': 0, 'byteOffset': 36,|``|0 0 0 0 5 0"
      })
  void aGltfVertexLiesWhereItIsDrawn(String name, String old, String changed, String xyz)
      throws IOException {
    String file = Files.readString(Loaded.fixture("levels/" + name + ".gltf")).replace('"', '\'');
    assertThat(
            Parsed.brief(old == null ? file : file.replace(old, changed), null)
                .colliders()
                .get(0)
                .getShape()
                .getMesh()
                .getXyzList()
                .stream()
                .mapToDouble(Double::doubleValue)
                .toArray())
        .containsExactly(
            Arrays.stream(xyz.split(" ")).mapToDouble(Double::parseDouble).toArray(), within(1e-6));
  }

  @Test
  void aGltfSaysWhatIsLeftOut() throws IOException {
    String file =
        gltf("data:;base64," + Base64.getEncoder().encodeToString(SQUARE))
            .replace('"', '\'')
            .replace(
                "'scenes':[{'nodes':[0]}]",
                "'scenes':[{'nodes':[0]},{}],'animations':[{}],'extensionsUsed':['ACME_tags','KHR_materials_unlit']")
            .replace("'mode':5}", "'mode':5},{'attributes':{'POSITION':0},'mode':1}");
    assertThat(Parsed.brief(file, null).said())
        .contains("2 scenes", "animations", "ACME_tags", "points and lines")
        .doesNotContain("unlit");
  }

  @Test
  void anObjCommentEndsWithItsLineAndFreeFormsAreRefused() throws IOException {
    String triangle =
        "# from C:\\models\\\nv 9 9 9 # or D:\\\nv 0 0 0\nv 1 0 0#x\nv 0 1 0\nv 5 5 5\nf 2 3 4\n";
    assertThat(Parsed.text(triangle).summary()).contains("mesh 0 0 0 1 0 0 0 1 0 0 1 2");
    assertThat(Parsed.text(triangle + "l 1 2").said()).contains("points and lines are left out");
    assertThat(Parsed.refusal(() -> Parsed.text(triangle + "surf 0 1 0 1 1 2 3 4")))
        .contains("line 8", "free-form surface");
    assertThat(Parsed.refusal(() -> Parsed.text(triangle + "call more.obj")))
        .contains("another file");
    assertThat(Parsed.refusal(() -> Parsed.text(triangle + "f -9 1 2")))
        .contains("\"-9\" names no vertex");
  }

  @Test
  void anObjHasAMeshForEachObjectAndKeepsItsDigits() throws IOException {
    Loaded level =
        load(
            """
        # An L, whose fan would cover its notch.
        mtllib missing.mtl
        o the floor
        v 4 0 0
        v 4 0 1
        v 1 0 1
        v 1 0 4
        v 0 0 4
        v 0 0 0
        g ignored
        f 1/1/1 2/1/1 3/1/1 \\
          4/1/1 5/1/1 6/1/1
        o far
        v 500000.125 0 5000000.001
        v 500001 0 5000000
        v 500000 1 5000000
        f -3 -2 -1
        """);
    assertThat(level.all().get(0).getShape().getMesh().getXyzList())
        .startsWith(500000.125, 0.0, 5000000.001);
    assertThat(level.touching(Shapes.point(0.5, 0, 3))).containsExactly("the floor");
    assertThat(level.touching(Shapes.point(1.5, 0, 1.5))).isEmpty();
    assertThat(load("v 0 0 0\nv 1 0 0\nf 1 2 7\n").refusal())
        .contains("names vertex 7, and there are 2");
    assertThat(load("v 0 0 0\nv 1 0\nf 1 2 1\n").refusal()).contains("\"v 1 0\" is not a vertex");
  }

  @Test
  void aTableWithARowNamedVIsNoObj() throws IOException {
    assertThat(load("id\tx\ty\tr\nv\t1\t2\t3\n").at(1, 2)).containsExactly("v");
  }

  private static String gltf(String uri) {
    return GLTF.replace("URI", "\"uri\":\"" + uri + "\",");
  }

  private static byte[] floats(float... numbers) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * numbers.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(numbers);
    return bytes.array();
  }

  private Loaded load(String text) throws IOException {
    return Loaded.from(Files.writeString(folder.resolve("file"), text));
  }
}
