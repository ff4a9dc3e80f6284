package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.IntNode;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.CollisionOptions;
import io.quadrat.formats.Source;
import io.quadrat.formats.Words;
import io.quadrat.formats.json.JsonText;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the scene of a glTF 2 file, as text or binary. An object is a named node, with the unnamed
 * ones below it.
 */
public final class GltfFile {
  private static final int TRIANGLES = 4;
  private static final int STRIP = 5;
  private static final int FAN = 6;

  /** Many nodes can show one mesh, so a small file can hold more than the heap. */
  private static final long MOST_CORNERS =
      Math.min(30_000_000, Runtime.getRuntime().maxMemory() / 128);

  private final GltfData data;
  private final CollisionOptions collisions;
  private final List<LevelFormat.Model> objects = new ArrayList<>();
  private final Set<String> notes = new LinkedHashSet<>();

  /** Where each node lies in the world. A joint need not be in the scene. */
  private final Map<Integer, GltfMatrix> places = new HashMap<>();

  private final Map<JsonNode, List<GltfMatrix>> skins = new HashMap<>();
  private long corners;

  /** A node's number, with the object that it belongs to and what it inherits. */
  private record Visit(
      JsonNode index, LevelFormat.@Nullable Model object, Map<String, Object> inherited) {}

  private GltfFile(GltfData data, CollisionOptions collisions) {
    this.data = data;
    this.collisions = collisions;
  }

  public static LevelFormat read(Source source, CollisionOptions collisions) throws IOException {
    try {
      GltfFile file = new GltfFile(new GltfData(source), collisions);
      file.check(source);
      List<JsonNode> roots = file.roots();
      file.place(roots);
      file.walk(file.scene(roots));
      return new LevelFormat(
          "glTF objects as meshes, with y up", file.objects, List.copyOf(file.notes));
    } catch (IllegalArgumentException e) {
      throw new IOException(source.name() + " is not valid glTF: " + e.getMessage(), e);
    }
  }

  private void check(Source source) {
    JsonNode asset = data.json.path("asset");
    String version = asset.path("minVersion").asText(asset.path("version").asText("1"));
    if (!version.matches("2(\\.0)*")) {
      throw GltfData.otherVersion(source, version);
    }
    notes.addAll(GltfExtensions.check(source, data.json));
    if (!data.json.path("animations").isEmpty()) {
      notes.add("Its animations are left out, so everything is at rest.");
    }
  }

  /** The nodes without a parent. */
  private List<JsonNode> roots() {
    Set<Integer> children = new HashSet<>();
    for (JsonNode node : data.json.path("nodes")) {
      for (JsonNode child : node.path("children")) {
        if (!children.add(GltfData.whole("a child", child))) {
          throw notATree();
        }
      }
    }
    return IntStream.range(0, data.json.path("nodes").size())
        .filter(index -> !children.contains(index))
        .<JsonNode>mapToObj(IntNode::valueOf)
        .toList();
  }

  private void place(List<JsonNode> roots) {
    Deque<JsonNode> left = new ArrayDeque<>(roots);
    roots.forEach(root -> places.put(root.asInt(), GltfMatrix.of(data.part("nodes", root))));
    while (!left.isEmpty()) {
      JsonNode parent = left.removeFirst();
      for (JsonNode child : data.part("nodes", parent).path("children")) {
        places.put(child.asInt(), placeOf(parent).times(GltfMatrix.of(data.part("nodes", child))));
        left.add(child);
      }
    }
  }

  private GltfMatrix placeOf(JsonNode index) {
    data.part("nodes", index);
    GltfMatrix place = places.get(index.asInt());
    if (place == null) {
      throw notATree();
    }
    return place;
  }

  private Iterable<JsonNode> scene(List<JsonNode> roots) {
    int scenes = data.json.path("scenes").size();
    if (scenes > 1) {
      notes.add("Of its " + scenes + " scenes, only the default one is read.");
    }
    return scenes == 0 && !data.json.has("scene")
        ? roots
        : data.part("scenes", data.json.has("scene") ? data.json.get("scene") : IntNode.valueOf(0))
            .path("nodes");
  }

  private void walk(Iterable<JsonNode> scene) throws IOException {
    Set<Integer> visited = new HashSet<>();
    Deque<Visit> left = new ArrayDeque<>();
    scene.forEach(root -> left.add(new Visit(root, null, Map.of())));
    while (!left.isEmpty()) {
      Visit visit = left.removeFirst();
      JsonNode node = data.part("nodes", visit.index);
      if (!visited.add(visit.index.asInt())) {
        throw notATree();
      }
      String name = node.path("name").asText("");
      LevelFormat.Model object = name.isEmpty() ? visit.object : new LevelFormat.Model(name);
      if (node.has("mesh")) {
        JsonNode mesh = data.part("meshes", node.get("mesh"));
        LevelFormat.Model own = modelFor(object, mesh, extras(extras(visit.inherited, mesh), node));
        addMesh(node, mesh, placeOf(visit.index), own);
      }
      Map<String, Object> inherited = extras(visit.inherited, node);
      node.path("children").forEach(child -> left.add(new Visit(child, object, inherited)));
    }
  }

  /** Editors write an object's custom properties as its extras. */
  private Map<String, Object> extras(Map<String, Object> inherited, JsonNode owner) {
    return collisions.pick(inherited, JsonText.members(owner.path("extras")));
  }

  private LevelFormat.Model modelFor(
      LevelFormat.@Nullable Model object, JsonNode mesh, Map<String, Object> properties) {
    String name = object != null ? object.name : mesh.path("name").asText("");
    LevelFormat.Model own =
        object != null && object.takes(properties)
            ? object
            : new LevelFormat.Model(name.isEmpty() ? "mesh" : name);
    if (own.enlist()) {
      own.properties = properties;
      objects.add(own);
    }
    return own;
  }

  private void addMesh(JsonNode node, JsonNode mesh, GltfMatrix place, LevelFormat.Model object)
      throws IOException {
    JsonNode weights = (node.has("weights") ? node : mesh).path("weights");
    List<GltfMatrix> joints = node.has("skin") ? joints(node.get("skin")) : List.of();
    if (!mesh.path("primitives").isArray()) {
      throw new IllegalArgumentException("a mesh has no list of primitives");
    }
    for (JsonNode primitive : mesh.get("primitives")) {
      spend(1L + primitive.path("targets").size());
      int mode = primitive.has("mode") ? GltfData.whole("mode", primitive.get("mode")) : TRIANGLES;
      if (mode > FAN) {
        throw new IllegalArgumentException(mode + " is not a known mode");
      }
      if (mode < TRIANGLES) {
        notes.add(LevelFormat.NO_SURFACE);
      } else if (primitive.path("attributes").has("POSITION")) {
        addTriangles(
            primitive, mode, new GltfVertices(data, primitive, weights, place, joints), object);
      }
    }
  }

  /** For each joint of a skin, the transform from the mesh to the world. */
  private List<GltfMatrix> joints(JsonNode index) throws IOException {
    List<GltfMatrix> known = skins.get(index);
    if (known != null) {
      return known;
    }
    JsonNode skin = data.part("skins", index);
    GltfData.Accessor binds =
        skin.has("inverseBindMatrices")
            ? data.accessor(skin.get("inverseBindMatrices"), "MAT4")
            : null;
    List<GltfMatrix> joints = new ArrayList<>();
    for (JsonNode joint : skin.path("joints")) {
      joints.add(
          binds == null
              ? placeOf(joint)
              : placeOf(joint)
                  .times(
                      new GltfMatrix(
                          IntStream.range(0, 16)
                              .mapToDouble(cell -> binds.get(joints.size(), cell))
                              .toArray())));
    }
    skins.put(index, joints);
    return joints;
  }

  private void addTriangles(
      JsonNode primitive, int mode, GltfVertices vertices, LevelFormat.Model object)
      throws IOException {
    GltfData.Accessor indices =
        primitive.has("indices") ? data.accessor(primitive.get("indices"), "SCALAR") : null;
    int count = indices == null ? vertices.count() : indices.count;
    int triangles = Math.max(0, mode == TRIANGLES ? count / 3 : count - 2);
    // Morphs and joints take time but no memory, so many count as one.
    spend(3L * triangles * (1 + vertices.cost() / 16));
    boolean mirrored = vertices.isMirrored();
    for (int triangle = 0; triangle < triangles; triangle++) {
      boolean reversed = mirrored != (mode == STRIP && triangle % 2 == 1);
      for (int i = 0; i < 3; i++) {
        int corner = reversed ? (3 - i) % 3 : i;
        // A strip shifts by one for each triangle, and a fan keeps its first vertex.
        int place =
            mode == TRIANGLES
                ? 3 * triangle + corner
                : mode == FAN && corner == 0 ? 0 : triangle + corner;
        double index = indices == null ? place : indices.get(place, 0);
        if (index < 0 || index >= vertices.count() || index != (int) index) {
          throw new IllegalArgumentException(
              "\""
                  + object.name
                  + "\" names vertex "
                  + (long) index
                  + ", and has "
                  + vertices.count());
        }
        object.add(vertices.get((int) index));
      }
    }
  }

  private void spend(long more) {
    corners += more;
    if (corners > MOST_CORNERS) {
      throw new BadFile(
          "the level is past the limit of "
              + Words.count(MOST_CORNERS / 3, "triangle")
              + " for a file with this heap");
    }
  }

  private static IllegalArgumentException notATree() {
    return new IllegalArgumentException("its nodes are not a tree");
  }
}
