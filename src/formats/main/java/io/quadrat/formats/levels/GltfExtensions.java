package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.Source;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Which extensions of a glTF file can be passed over. */
final class GltfExtensions {
  /** They change how a model looks or sounds, and not its triangles. */
  private static final Pattern HARMLESS =
      Pattern.compile(
          "[A-Z\\d]+_(materials|texture|light|technique|image|animation|xmp|audio|packing).*"
              + "|KHR_node_(visibility|selectability|hoverability)|KHR_mesh_quantization|MSFT_lod");

  /** They move, copy or replace shapes, even where they are not marked as required. */
  private static final Pattern SHAPING =
      Pattern.compile(
          ".*(instancing|_RTC|quantized_attributes|displacement|billboard|articulations|voxels"
              + "|geopose|georeference|geospatial|physics|rigid_bod|colli[ds]|implicit_shapes).*");

  /** Unless they are required, the file also has the same triangles unpacked. */
  private static final Pattern PACKING = Pattern.compile(".*_(draco_mesh|meshopt)_compression");

  private GltfExtensions() {}

  /** Refuses the file, or returns what the user should know. */
  static List<String> check(Source source, JsonNode json) {
    Set<String> required = new LinkedHashSet<>();
    json.path("extensionsRequired").forEach(name -> required.add(name.asText()));
    Set<String> used = new LinkedHashSet<>(required);
    json.path("extensionsUsed").forEach(name -> used.add(name.asText()));
    json.path("extensions").fieldNames().forEachRemaining(used::add);
    json.path("nodes")
        .forEach(node -> node.path("extensions").fieldNames().forEachRemaining(used::add));
    for (JsonNode mesh : json.path("meshes")) {
      for (JsonNode primitive : mesh.path("primitives")) {
        JsonNode positions =
            json.path("accessors").path(primitive.at("/attributes/POSITION").asInt(-1));
        // Without data of its own, a primitive needs whatever extension it has.
        primitive
            .path("extensions")
            .fieldNames()
            .forEachRemaining(positions.has("bufferView") ? used::add : required::add);
      }
    }
    used.addAll(required);
    List<String> notes = new ArrayList<>();
    for (String name : used) {
      boolean harmless = HARMLESS.matcher(name).matches();
      if (SHAPING.matcher(name).matches() || (!harmless && required.contains(name))) {
        throw new BadFile(
            source.name()
                + " needs the glTF extension "
                + name
                + ", which cannot be decoded; export it without");
      }
      if (!harmless && !PACKING.matcher(name).matches()) {
        notes.add("Its optional extension " + name + " is left out.");
      }
    }
    return notes;
  }
}
