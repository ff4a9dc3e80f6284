package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.primitives.Ints;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.Source;
import io.quadrat.formats.json.JsonText;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * The tiles of a Tiled map or template, by their numbers. The top four bits of a number are flips.
 */
final class Tilesets {
  private static final int NUMBER = 0x0FFFFFFF;
  private static final Pattern SOLID =
      Pattern.compile(
          "(?i)(is_?)?(solid|collides?|collision|collider|collidable|block(s|ed|ing)?)");

  final Set<String> notes;
  private final TiledGrid grid;
  private final Map<String, Tileset> files;
  private final TreeMap<Integer, Tileset> sets = new TreeMap<>();

  /** With its tiles by their numbers within it. */
  private record Tileset(JsonNode json, Map<Integer, JsonNode> tiles, Set<Integer> solid) {}

  Tilesets(Source source, JsonNode map, TiledGrid grid) throws IOException {
    this(grid, new HashMap<>(), new LinkedHashSet<>());
    for (JsonNode given : map.path("tilesets")) {
      add(source, given);
    }
  }

  private Tilesets(TiledGrid grid, Map<String, Tileset> files, Set<String> notes) {
    this.grid = grid;
    this.files = files;
    this.notes = notes;
  }

  /** A template numbers its tile in a tileset of its own, which the map need not have. */
  Tilesets ofTemplate(Source file, JsonNode template) throws IOException {
    Tilesets own = new Tilesets(grid, files, notes);
    own.add(
        file,
        template.has("tileset") ? template.get("tileset") : template.path("tilesets").path(0));
    return own;
  }

  /** Reads a tileset or template in either form. */
  static JsonNode parse(Source file) throws IOException {
    return file.head(256).strip().startsWith("<") ? TiledXml.read(file) : JsonText.whole(file);
  }

  /** Whether the properties of a tile or layer say that it is solid, or that it is not. */
  static Optional<Boolean> says(JsonNode owner) {
    return TiledObjects.properties(owner).entrySet().stream()
        .filter(property -> SOLID.matcher(property.getKey()).matches())
        .map(property -> String.valueOf(property.getValue()).matches("(?i)true|yes|1(\\.0)?"))
        .findFirst();
  }

  boolean isSolid(int gid) {
    Map.Entry<Integer, Tileset> set = sets.floorEntry(gid & NUMBER);
    return set != null && set.getValue().solid.contains((gid & NUMBER) - set.getKey());
  }

  TiledTile tile(int gid) {
    JsonNode none = JsonText.MAPPER.missingNode();
    Map.Entry<Integer, Tileset> set = gid == 0 ? null : sets.floorEntry(gid & NUMBER);
    return set == null
        ? new TiledTile(none, none, gid, grid)
        : new TiledTile(
            set.getValue().json,
            set.getValue().tiles.getOrDefault((gid & NUMBER) - set.getKey(), none),
            gid,
            grid);
  }

  private void add(Source owner, JsonNode given) throws IOException {
    String name = given.path("source").asText();
    sets.put(given.path("firstgid").asInt(), name.isEmpty() ? index(given) : external(owner, name));
  }

  /** The map is still of use without it. */
  private Tileset external(Source owner, String name) throws IOException {
    Source file;
    try {
      file = owner.needed(name);
    } catch (BadFile e) {
      notes.add(
          e.getMessage() + ", so its tiles have no shapes, and are solid only in solid layers.");
      return index(JsonText.MAPPER.missingNode());
    }
    Tileset set = files.get(file.name());
    if (set == null) {
      set = index(parse(file));
      files.put(file.name(), set);
    }
    return set;
  }

  private Tileset index(JsonNode json) {
    Map<Integer, JsonNode> tiles = new HashMap<>();
    if (json.path("tiles").isArray()) {
      json.get("tiles").forEach(tile -> tiles.put(tile.path("id").asInt(), tile));
    }
    // Before Tiled 1.2, JSON had tiles and their properties apart, each under its number.
    json.path("tiles").forEachEntry((id, tile) -> tiles.put(number(id), tile));
    json.path("tileproperties")
        .forEachEntry(
            (id, properties) -> {
              if (tiles.computeIfAbsent(number(id), first -> JsonText.MAPPER.createObjectNode())
                  instanceof ObjectNode tile) {
                tile.set("properties", properties);
              }
            });
    Set<Integer> solid = new HashSet<>();
    tiles.forEach(
        (id, tile) -> {
          if (says(tile).orElse(false)) {
            solid.add(id);
          }
          for (JsonNode frame : tile.path("animation")) {
            JsonNode shown =
                tiles.getOrDefault(frame.path("tileid").asInt(), JsonText.MAPPER.missingNode());
            if (!shown.at("/objectgroup/objects").equals(tile.at("/objectgroup/objects"))) {
              notes.add(
                  "An animated tile keeps its own collision shapes, and not those of its frames.");
            }
          }
        });
    return new Tileset(json, tiles, solid);
  }

  private static int number(String id) {
    return Objects.requireNonNullElse(Ints.tryParse(id), -1);
  }
}
