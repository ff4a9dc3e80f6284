package io.quadrat.formats.levels;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import de.javagl.jgltf.impl.v2.GlTF;
import de.javagl.jgltf.impl.v2.Node;
import de.javagl.jgltf.model.AccessorByteData;
import de.javagl.jgltf.model.AccessorData;
import de.javagl.jgltf.model.AccessorFloatData;
import de.javagl.jgltf.model.AccessorIntData;
import de.javagl.jgltf.model.AccessorModel;
import de.javagl.jgltf.model.AccessorShortData;
import de.javagl.jgltf.model.GltfConstants;
import de.javagl.jgltf.model.GltfModel;
import de.javagl.jgltf.model.GltfModels;
import de.javagl.jgltf.model.MeshModel;
import de.javagl.jgltf.model.MeshPrimitiveModel;
import de.javagl.jgltf.model.ModelElement;
import de.javagl.jgltf.model.NodeModel;
import de.javagl.jgltf.model.io.GltfAssetReader;
import de.javagl.jgltf.model.io.GltfReference;
import de.javagl.jgltf.model.io.v2.GltfAssetV2;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.CollisionOptions;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import io.quadrat.formats.Words;
import io.quadrat.geometry.Vec;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the scene of a glTF 2 file, as text or binary. An object is a named node, with the unnamed
 * ones below it. Only buffers are opened, and only within the file's folder.
 */
public final class GltfFile {
  /** They change how a model looks, and not its triangles. */
  private static final Pattern HARMLESS =
      Pattern.compile(
          "(KHR|EXT|MSFT|ADOBE)_(materials|textures?|lights|techniques?|image|animation|xmp).*|KHR_mesh_quantization");

  /** It would drop copies in silence, even where it is not marked as required. */
  private static final String INSTANCING = "EXT_mesh_gpu_instancing";

  /** Many nodes can show one mesh, so a small file can hold more than the heap. */
  private static final long MOST_CORNERS =
      Math.min(30_000_000, Runtime.getRuntime().maxMemory() / 128);

  private final List<LevelFormat.Model> objects = new ArrayList<>();
  private final Set<NodeModel> visited = new HashSet<>();
  private final CollisionOptions collisions;
  private long corners;

  /** A node, with where its parent lies, the object that it belongs to and what it inherits. */
  private record Visit(
      NodeModel node,
      double[] above,
      LevelFormat.@Nullable Model object,
      Map<String, Object> inherited) {}

  private GltfFile(CollisionOptions collisions) {
    this.collisions = collisions;
  }

  public static LevelFormat read(Source source, CollisionOptions collisions) throws IOException {
    if (source.magic().startsWith("glTF\1")) {
      throw firstVersion(source);
    }
    if (!source.magic().startsWith("glTF")) {
      MemoryLimit.checkWhole(source, "[{,");
    }
    try {
      GltfAssetReader reader = new GltfAssetReader();
      reader.setJsonErrorConsumer(
          error -> {
            if (error
                .getJsonPathString()
                .matches("(?s).*(accessors|buffers|bufferViews|meshes|nodes|scenes?)\\b.*")) {
              throw new IllegalArgumentException(error.getMessage());
            }
          });
      if (!(reader.readWithoutReferences(new ByteArrayInputStream(source.wholeBytes()))
          instanceof GltfAssetV2 asset)) {
        throw firstVersion(source);
      }
      GlTF gltf = asset.getGltf();
      checkExtensions(gltf, source);
      keepOnlyGeometry(gltf);
      long held = 0;
      for (GltfReference buffer : asset.getBufferReferences()) {
        byte[] bytes =
            source
                .needed(URLDecoder.decode(buffer.getUri().replace("+", "%2B"), UTF_8))
                .wholeBytes();
        held += bytes.length;
        if (held > MemoryLimit.WHOLE_BYTES) {
          throw MemoryLimit.past(source.name(), MemoryLimit.WHOLE_BYTES, "for its buffers");
        }
        buffer.getTarget().accept(ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN));
      }
      GltfFile file = new GltfFile(collisions);
      file.walk(roots(GltfModels.create(asset), Objects.requireNonNullElse(gltf.getScene(), 0)));
      return new LevelFormat("glTF objects as meshes, with y up", file.objects);
    } catch (BadFile e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      String cause =
          e instanceof NullPointerException
                  || e instanceof IndexOutOfBoundsException
                  || e.getMessage() == null
              ? "a part that it names is missing"
              : String.valueOf(e.getMessage())
                  .lines()
                  .findFirst()
                  .orElse("")
                  .replaceFirst("The new limit is.*", "a buffer is shorter than it says");
      throw new IOException(source.name() + " is not valid glTF: " + cause, e);
    }
  }

  private static BadFile firstVersion(Source source) {
    return new BadFile(source.name() + " is glTF 1, and only glTF 2 can be read");
  }

  private static void checkExtensions(GlTF gltf, Source source) {
    Stream.concat(
            listed(gltf.getExtensionsRequired()).stream(),
            listed(gltf.getExtensionsUsed()).stream().filter(INSTANCING::equals))
        .filter(name -> !HARMLESS.matcher(name).matches())
        .findFirst()
        .ifPresent(
            name -> {
              throw new BadFile(
                  source.name()
                      + " needs the glTF extension "
                      + name
                      + ", which cannot be decoded; export it without");
            });
    if (listed(gltf.getAccessors()).stream()
            .filter(accessor -> accessor.getBufferView() == null || accessor.getSparse() != null)
            .mapToLong(accessor -> accessor.getCount())
            .sum()
        > MOST_CORNERS) {
      throw tooLarge();
    }
  }

  private static void keepOnlyGeometry(GlTF gltf) {
    gltf.setImages(null);
    gltf.setTextures(null);
    gltf.setMaterials(null);
    gltf.setAnimations(null);
    gltf.setSkins(null);
    gltf.setCameras(null);
    listed(gltf.getMeshes())
        .forEach(mesh -> mesh.getPrimitives().forEach(primitive -> primitive.setMaterial(null)));
    for (Node node : listed(gltf.getNodes())) {
      // Morph targets are left at rest.
      node.setWeights(null);
      node.setSkin(null);
      node.setCamera(null);
    }
  }

  private static List<NodeModel> roots(GltfModel model, int scene) {
    return model.getSceneModels().isEmpty()
        ? model.getNodeModels().stream().filter(node -> node.getParent() == null).toList()
        : model.getSceneModels().get(scene).getNodeModels();
  }

  private void walk(List<NodeModel> roots) {
    double[] unmoved = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    Deque<Visit> left =
        new ArrayDeque<>(
            roots.stream().map(root -> new Visit(root, unmoved, null, Map.of())).toList());
    while (!left.isEmpty()) {
      Visit visit = left.removeFirst();
      NodeModel node = visit.node;
      if (!visited.add(node)) {
        throw new IllegalArgumentException("its nodes are not a tree");
      }
      double[] matrix = times(visit.above, node.computeLocalTransform(null));
      LevelFormat.Model object =
          Strings.isNullOrEmpty(node.getName())
              ? visit.object
              : new LevelFormat.Model(node.getName());
      for (MeshModel mesh : node.getMeshModels()) {
        Map<String, Object> properties = extras(extras(visit.inherited, mesh), node);
        String name =
            object != null
                ? object.name
                : Strings.isNullOrEmpty(mesh.getName()) ? "mesh" : mesh.getName();
        LevelFormat.Model own =
            object != null && object.takes(properties) ? object : new LevelFormat.Model(name);
        if (own.enlist()) {
          own.properties = properties;
          objects.add(own);
        }
        mesh.getMeshPrimitiveModels().forEach(primitive -> add(primitive, matrix, own));
      }
      Map<String, Object> inherited = extras(visit.inherited, node);
      node.getChildren().forEach(child -> left.add(new Visit(child, matrix, object, inherited)));
    }
  }

  /** Editors write an object's custom properties as its extras. */
  private Map<String, Object> extras(Map<String, Object> inherited, ModelElement owner) {
    return owner.getExtras() instanceof Map<?, ?> own ? collisions.pick(inherited, own) : inherited;
  }

  private void add(MeshPrimitiveModel primitive, double[] matrix, LevelFormat.Model object) {
    AccessorModel positions = primitive.getAttributes().get("POSITION");
    int mode = primitive.getMode();
    if (positions == null || mode < GltfConstants.GL_TRIANGLES) {
      return;
    }
    AccessorModel indices = primitive.getIndices();
    int count = (indices == null ? positions : indices).getCount();
    int triangles = mode == GltfConstants.GL_TRIANGLES ? count / 3 : count - 2;
    corners += 3L * Math.max(1, triangles);
    if (corners > MOST_CORNERS) {
      throw tooLarge();
    }
    for (int i = 0; i < 3 * triangles; i++) {
      // A strip shifts by one for each triangle, and a fan keeps its first vertex.
      int place =
          mode == GltfConstants.GL_TRIANGLES
              ? i
              : mode == GltfConstants.GL_TRIANGLE_FAN && i % 3 == 0 ? 0 : i / 3 + i % 3;
      double index = indices == null ? place : number(indices, place, 0);
      if (index >= positions.getCount()) {
        throw new IllegalArgumentException(
            "\""
                + object.name
                + "\" names vertex "
                + (long) index
                + ", and has "
                + positions.getCount());
      }
      Vec at =
          new Vec(
              number(positions, (int) index, 0),
              number(positions, (int) index, 1),
              number(positions, (int) index, 2));
      object.add(new Vec(along(matrix, 0, at), along(matrix, 1, at), along(matrix, 2, at)));
    }
  }

  private static double number(AccessorModel accessor, int element, int component) {
    AccessorData data = accessor.getAccessorData();
    if (data instanceof AccessorFloatData floats) {
      return floats.get(element, component);
    }
    long whole =
        data instanceof AccessorIntData ints
            ? ints.getLong(element, component)
            : data instanceof AccessorShortData shorts
                ? shorts.getInt(element, component)
                : ((AccessorByteData) data).getInt(element, component);
    int bits =
        8 * accessor.getComponentSizeInBytes()
            - (accessor.getComponentType() == GltfConstants.GL_BYTE
                    || accessor.getComponentType() == GltfConstants.GL_SHORT
                ? 1
                : 0);
    return accessor.isNormalized()
        ? Math.max(-1, (double) whole / (double) ((1L << bits) - 1))
        : (double) whole;
  }

  /** Matrices go column by column. */
  private static double along(double[] matrix, int axis, Vec at) {
    return matrix[axis] * at.x()
        + matrix[4 + axis] * at.y()
        + matrix[8 + axis] * at.z()
        + matrix[12 + axis]
        + 0.0;
  }

  private static double[] times(double[] above, float[] own) {
    return IntStream.range(0, 16)
        .mapToDouble(
            i ->
                IntStream.range(0, 4)
                    .mapToDouble(k -> above[4 * k + i % 4] * own[i / 4 * 4 + k])
                    .sum())
        .toArray();
  }

  private static <T> List<T> listed(@Nullable List<T> items) {
    return items == null ? List.of() : items;
  }

  private static BadFile tooLarge() {
    return new BadFile(
        "the level is past the limit of "
            + Words.count(MOST_CORNERS / 3, "triangle")
            + " for a file with this heap");
  }
}
