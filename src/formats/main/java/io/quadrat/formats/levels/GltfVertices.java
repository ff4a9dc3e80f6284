package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.formats.json.JsonText;
import io.quadrat.formats.levels.GltfData.Accessor;
import io.quadrat.geometry.Vec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Where the vertices of a glTF primitive lie: morphed, and then placed by its joints or its node.
 */
final class GltfVertices {
  private final Accessor positions;
  private final GltfMatrix node;
  private final List<GltfMatrix> joints;
  private final List<Morph> morphs = new ArrayList<>();
  private final List<Influence> influences = new ArrayList<>();

  private record Morph(Accessor shifts, double weight) {}

  /** Four joints for each vertex. */
  private record Influence(Accessor joints, Accessor weights) {}

  GltfVertices(
      GltfData data, JsonNode primitive, JsonNode weights, GltfMatrix node, List<GltfMatrix> joints)
      throws IOException {
    JsonNode attributes = primitive.path("attributes");
    this.positions = data.accessor(attributes.path("POSITION"), "VEC3");
    this.node = node;
    this.joints = joints;
    for (int i = 0; i < Math.min(weights.size(), primitive.path("targets").size()); i++) {
      JsonNode target = primitive.path("targets").path(i);
      double weight = JsonText.number("a weight", weights.path(i));
      if (weight != 0 && target.has("POSITION")) {
        morphs.add(new Morph(data.accessor(target.get("POSITION"), "VEC3"), weight));
      }
    }
    for (int set = 0; !joints.isEmpty() && attributes.has("JOINTS_" + set); set++) {
      influences.add(
          new Influence(
              data.accessor(attributes.get("JOINTS_" + set), "VEC4"),
              data.accessor(attributes.path("WEIGHTS_" + set), "VEC4")));
    }
  }

  int count() {
    return positions.count;
  }

  /** How many lists are read for each vertex. */
  int cost() {
    return 1 + morphs.size() + influences.size();
  }

  boolean isMirrored() {
    return influences.isEmpty() && node.mirrors();
  }

  Vec get(int vertex) {
    Vec at = vector(positions, vertex);
    for (Morph morph : morphs) {
      at = at.plus(vector(morph.shifts, vertex).times(morph.weight));
    }
    return influences.isEmpty() ? node.move(at) : skinned(vertex, at);
  }

  private Vec skinned(int vertex, Vec at) {
    Vec sum = Vec.ZERO;
    double total = 0;
    for (Influence influence : influences) {
      for (int i = 0; i < 4; i++) {
        double weight = influence.weights.get(vertex, i);
        if (weight != 0) {
          int joint = (int) influence.joints.get(vertex, i);
          if (joint < 0 || joint >= joints.size()) {
            throw new IllegalArgumentException(
                "a vertex names joint " + joint + ", and its skin has " + joints.size());
          }
          sum = sum.plus(joints.get(joint).move(at).times(weight));
          total += weight;
        }
      }
    }
    if (!(total > 0)) {
      throw new IllegalArgumentException("a vertex of a skin has no weight");
    }
    // Rounded weights miss 1, which would show far from the origin.
    return sum.times(1 / total);
  }

  private static Vec vector(Accessor list, int element) {
    return new Vec(list.get(element, 0), list.get(element, 1), list.get(element, 2));
  }
}
