package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.api.PlaneShapes;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.Source;
import io.quadrat.formats.json.JsonText;
import io.quadrat.v1.Shape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.util.AffineTransformation;

/**
 * What a Tiled map's tilesets say of its tiles. A tile's number has its flips in the top four bits.
 */
final class Tilesets {
  private static final int NUMBER = 0x0FFFFFFF;
  private static final Pattern SOLID =
      Pattern.compile(
          "(?i)(is_?)?(solid|collides?|collision|collider|collidable|block(s|ed|ing)?)");

  private final TreeMap<Integer, JsonNode> sets = new TreeMap<>();
  private final Map<Integer, JsonNode> tiles = new HashMap<>();
  private final Map<String, Integer> firsts = new HashMap<>();
  private final Set<Integer> solid = new HashSet<>();
  final List<String> notes = new ArrayList<>();

  Tilesets(Source source, JsonNode map) throws IOException {
    Map<String, JsonNode> files = new HashMap<>();
    for (JsonNode given : map.path("tilesets")) {
      String name = given.path("source").asText();
      if (!name.isEmpty() && !files.containsKey(name)) {
        files.put(name, external(source, name));
      }
      JsonNode set = files.getOrDefault(name, given);
      int first = given.path("firstgid").asInt();
      sets.put(first, set);
      firsts.put(fileName(name), first);
      for (JsonNode tile : set.path("tiles")) {
        tiles.put(first + tile.path("id").asInt(), tile);
        if (says(tile).orElse(false)) {
          solid.add(first + tile.path("id").asInt());
        }
      }
    }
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

  /** A template numbers its tile in a list of its own. This is the map's number for it, or 0. */
  int gidOf(JsonNode template) {
    JsonNode own =
        template.has("tileset") ? template.get("tileset") : template.path("tilesets").path(0);
    Integer first = firsts.get(fileName(own.path("source").asText()));
    int gid = (int) template.at("/object/gid").asLong();
    return first == null || gid == 0 ? 0 : gid - own.path("firstgid").asInt() + first;
  }

  /** A template and a map reach the same tileset by different paths. */
  private static String fileName(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  boolean isSolid(int gid) {
    return solid.contains(gid & NUMBER);
  }

  boolean hasShapes(int gid) {
    return !tile(gid).path("objectgroup").path("objects").isEmpty();
  }

  JsonNode tile(int gid) {
    return tiles.getOrDefault(gid & NUMBER, JsonText.MAPPER.missingNode());
  }

  JsonNode set(int gid) {
    Map.Entry<Integer, JsonNode> set = sets.floorEntry(gid & NUMBER);
    return set == null ? JsonText.MAPPER.missingNode() : set.getValue();
  }

  /** Its picture's width and height. */
  double[] size(int gid, TiledGrid grid) {
    return new double[] {
      tile(gid).path("imagewidth").asDouble(set(gid).path("tilewidth").asDouble(grid.width())),
      tile(gid).path("imageheight").asDouble(set(gid).path("tileheight").asDouble(grid.height()))
    };
  }

  /**
   * The shapes that were drawn on it in the collision editor, flipped with it.
   *
   * @param place from its picture, with the origin at the bottom left corner, to the world
   */
  @Nullable Shape shapes(int gid, TiledGrid grid, AffineTransformation place) {
    double[] size = size(gid, grid);
    boolean diagonal = (gid & 1 << 29) != 0;
    double width = size[diagonal ? 1 : 0];
    double height = size[diagonal ? 0 : 1];
    AffineTransformation flips =
        diagonal ? new AffineTransformation(0, 1, 0, 1, 0, 0) : new AffineTransformation();
    if ((gid & 1 << 31) != 0) {
      flips.scale(-1, 1).translate(width, 0);
    }
    if ((gid & 1 << 30) != 0) {
      flips.scale(1, -1).translate(0, height);
    }
    flips
        .translate(
            set(gid).at("/tileoffset/x").asDouble(),
            set(gid).at("/tileoffset/y").asDouble() - height)
        .compose(place);
    Shape[] parts =
        tile(gid)
            .path("objectgroup")
            .path("objects")
            .valueStream()
            .map(
                object ->
                    TiledObjects.shape(
                        object,
                        TiledObjects.turn(object)
                            .translate(
                                TiledObjects.number(object, "x"), TiledObjects.number(object, "y"))
                            .compose(flips)))
            .filter(Objects::nonNull)
            .toArray(Shape[]::new);
    return parts.length == 0 ? null : parts.length == 1 ? parts[0] : PlaneShapes.compound(parts);
  }

  /** The map is still of use without it. */
  private JsonNode external(Source source, String name) throws IOException {
    Source file;
    try {
      file = source.needed(name);
    } catch (BadFile e) {
      notes.add(e.getMessage() + ", so its tiles are solid only in solid layers.");
      return JsonText.MAPPER.missingNode();
    }
    return parse(file);
  }
}
