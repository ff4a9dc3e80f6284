package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.Feature;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import io.quadrat.formats.Words;
import io.quadrat.formats.json.JsonText;
import io.quadrat.v1.Shape;
import io.quadrat.v1.World;
import it.unimi.dsi.fastutil.ints.Int2ObjectFunction;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.util.AffineTransformation;

/** A Tiled map, in its own pixels with y down: its objects, and the tiles that block. */
public final class TiledFormat implements Format {
  private static final Pattern SOLID =
      Pattern.compile(
          "(?i)(?<!(no|non|not)[-_ ]?)(?<![a-z])(solid|colli[sd]|walls?\\b|walls?_|obstacle|block(s|ed|ing|ers?)?\\b|platforms?\\b)|Colli[sd](?<!NoColli.)");

  private static final int MOST_TILES = 1 << 28;

  private final Source source;
  private final LoadOptions options;
  private final TiledGrid grid;
  private final Tilesets tilesets;
  private final List<Layer> layers = new ArrayList<>();
  private final Map<String, JsonNode> templates = new HashMap<>();

  /**
   * With the offset, the word on being solid and the collision properties of the groups around it.
   */
  private record Layer(
      JsonNode json,
      String name,
      double[] offset,
      boolean solid,
      boolean chosen,
      Map<String, Object> collisions) {}

  public TiledFormat(Source source, LoadOptions options, JsonNode map) throws IOException {
    this.source = source;
    this.options = options;
    try {
      grid = TiledGrid.of(map);
    } catch (IllegalArgumentException e) {
      throw new IOException(source.name() + " is not a valid Tiled map: " + e.getMessage(), e);
    }
    if (!grid.orientation().matches("orthogonal|isometric|staggered|hexagonal")
        || !(grid.width() > 0 && grid.height() > 0 && grid.width() + grid.height() < 1e6)) {
      throw new IOException(
          source.name()
              + " is not a valid Tiled map: it needs a known orientation and a size for its tiles");
    }
    tilesets = new Tilesets(source, map);
    flatten(
        map,
        new Layer(
            map, "", new double[2], false, options.layers.isEmpty(), collisions(Map.of(), map)));
    double tiles =
        layers.stream()
            .flatMap(
                layer ->
                    layer.json.has("chunks")
                        ? layer.json.path("chunks").valueStream()
                        : Stream.of(layer.json))
            .filter(chunk -> chunk.has("data"))
            .mapToDouble(
                chunk ->
                    Math.min(
                        MemoryLimit.WHOLE_BYTES / 4.0,
                        Math.abs(chunk.path("width").asDouble() * chunk.path("height").asDouble())))
            .sum();
    if (tiles > MOST_TILES) {
      throw new IOException(
          source.name()
              + " is past the limit of "
              + Words.count(MOST_TILES, "tile")
              + " in all layers");
    }
    for (String name : Stream.concat(options.layers.stream(), options.solid.stream()).toList()) {
      if (layers.stream().noneMatch(layer -> layer.name.equalsIgnoreCase(name))) {
        throw new IOException(
            source.name()
                + " has no layer \""
                + name
                + "\"; it has "
                + layers.stream()
                    .map(layer -> '"' + layer.name + '"')
                    .collect(Collectors.joining(", ")));
      }
    }
  }

  @Override
  public Units units() {
    return Units.PLANAR;
  }

  @Override
  public World.Builder plane() {
    return World.newBuilder().setBounds(grid.bounds());
  }

  @Override
  public String choices() {
    return "a Tiled map in pixels, with y down";
  }

  @Override
  public void read(FeatureSink sink) {
    tilesets.notes.forEach(sink::note);
    Set<String> taken = new HashSet<>();
    for (Layer layer : layers.stream().filter(Layer::chosen).toList()) {
      for (JsonNode object : layer.json.path("objects")) {
        sink.row(
            () -> "object " + object.path("id").asText() + " of layer \"" + layer.name + "\"",
            () -> object(layer, object));
      }
      if (layer.json.path("type").asText().equals("tilelayer")) {
        String key =
            taken.add(layer.name) ? layer.name : layer.name + " " + (layers.indexOf(layer) + 1);
        long count = 0;
        for (JsonNode chunk :
            layer.json.has("chunks") ? layer.json.path("chunks") : List.of(layer.json)) {
          count += tiles(layer, key, chunk, sink);
        }
        if (count == 0 && !layer.solid) {
          sink.note(
              "The tile layer \""
                  + layer.name
                  + "\" is left out, as nothing marks it as solid; --solid takes it.");
        }
      }
    }
  }

  private void flatten(JsonNode group, Layer above) {
    for (JsonNode json : group.path("layers")) {
      String name = json.path("name").asText();
      Layer layer =
          new Layer(
              json,
              name,
              new double[] {
                above.offset[0] + json.path("offsetx").asDouble(),
                above.offset[1] + json.path("offsety").asDouble()
              },
              options.solid.stream().anyMatch(name::equalsIgnoreCase)
                  || Tilesets.says(json)
                      .orElse(
                          above.solid
                              || SOLID.matcher(name + " " + json.path("class").asText()).find()),
              above.chosen || options.layers.stream().anyMatch(name::equalsIgnoreCase),
              collisions(above.collisions, json));
      layers.add(layer);
      flatten(json, layer);
    }
  }

  private Map<String, Object> collisions(Map<String, Object> inherited, JsonNode owner) {
    return options.collisions.pick(inherited, TiledObjects.properties(owner));
  }

  private Feature object(Layer layer, JsonNode given) {
    JsonNode file =
        given.has("template")
            ? templates.computeIfAbsent(given.path("template").asText(), this::template)
            : JsonText.MAPPER.missingNode();
    JsonNode template = file.path("object");
    JsonNode object =
        template instanceof ObjectNode base && given instanceof ObjectNode own
            ? base.deepCopy().setAll(own)
            : given;
    double[] at = grid.pixel(TiledObjects.number(object, "x"), TiledObjects.number(object, "y"));
    AffineTransformation place =
        TiledObjects.turn(object).translate(at[0] + layer.offset[0], at[1] + layer.offset[1]);
    int gid = given.has("gid") ? (int) given.path("gid").asLong() : tilesets.gidOf(file);
    Shape shape =
        object.has("gid")
            ? tileObject(object, gid, place)
            : TiledObjects.shape(object, grid.slant().compose(place));
    Feature feature = shape == null ? Feature.skipped("of text") : Feature.of(shape);
    feature.properties.put("layer", layer.name);
    for (JsonNode owner : List.of(tilesets.tile(gid), template, object)) {
      Stream.of("name", "type", "class")
          .filter(name -> !owner.path(name).asText().isEmpty())
          .forEach(
              name ->
                  feature.properties.put(
                      name.equals("name") ? name : "type", owner.get(name).asText()));
      feature.with(TiledObjects.properties(owner));
    }
    feature.with(options.collisions.pick(layer.collisions, feature.properties));
    long id = given.path("id").asLong();
    feature.named(id > 0 ? (Object) id : null);
    return options.idColumn == null ? feature : feature.namedByProperty(options);
  }

  /** A tile stands on its position, unless its tileset aligns it otherwise. */
  private @Nullable Shape tileObject(JsonNode object, int gid, AffineTransformation place) {
    double[] size = tilesets.size(gid, grid);
    double width = object.path("width").asDouble() > 0 ? object.path("width").asDouble() : size[0];
    double height =
        object.path("height").asDouble() > 0 ? object.path("height").asDouble() : size[1];
    String given = tilesets.set(gid).path("objectalignment").asText("unspecified");
    String side =
        !given.equals("unspecified") ? given : grid.isIsometric() ? "bottom" : "bottomleft";
    double left = side.endsWith("left") ? 0 : side.endsWith("right") ? -width : -width / 2;
    double bottom = side.startsWith("bottom") ? 0 : side.startsWith("top") ? height : height / 2;
    return tilesets.hasShapes(gid)
        ? tilesets.shapes(
            gid,
            grid,
            AffineTransformation.scaleInstance(width / size[0], height / size[1])
                .translate(left, bottom)
                .compose(place))
        : TiledObjects.shape(
            JsonText.MAPPER.createObjectNode().put("width", width).put("height", height),
            AffineTransformation.translationInstance(left, bottom - height).compose(place));
  }

  private JsonNode template(String name) {
    try {
      return Tilesets.parse(source.needed(name));
    } catch (IOException | BadFile e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /**
   * Joins whole cells that collide alike into blocks, which are fewer and have fewer seams. Returns
   * how many rows it passed on.
   */
  private long tiles(Layer layer, String key, JsonNode chunk, FeatureSink sink) {
    int[] tiles;
    try {
      tiles = TileData.of(layer.json, chunk);
    } catch (IllegalArgumentException e) {
      sink.row(
          () -> "layer \"" + layer.name + "\"",
          () -> {
            throw e;
          });
      return 1;
    }
    int width = chunk.path("width").asInt();
    // A layer may say that it never blocks, whatever its tiles are.
    boolean never = !layer.solid && Tilesets.says(layer.json).isPresent();
    IntPredicate whole =
        at ->
            tiles[at] != 0
                && (layer.solid || tilesets.isSolid(tiles[at]))
                && !tilesets.hasShapes(tiles[at]);
    Int2ObjectMap<Map<String, Object>> known = new Int2ObjectOpenHashMap<>();
    Int2ObjectFunction<Map<String, Object>> collisionsOf =
        gid -> collisions(layer.collisions, tilesets.tile(gid));
    long count = 0;
    for (int at = 0; at < tiles.length && !never; at++) {
      long column = chunk.path("x").asLong() + at % width;
      long row = chunk.path("y").asLong() + at / width;
      int gid = tiles[at];
      Supplier<@Nullable Shape> shape;
      if (whole.test(at)) {
        Map<String, Object> own = known.computeIfAbsent(gid, collisionsOf);
        IntPredicate alike =
            whole.and(
                other ->
                    tiles[other] == gid
                        || known.computeIfAbsent(tiles[other], collisionsOf).equals(own));
        int[] size = grid.isRegular() ? takeBlock(tiles, width, at, alike) : new int[] {1, 1};
        shape = () -> grid.block(column, row, size[0], size[1], layer.offset);
      } else if (gid != 0 && tilesets.hasShapes(gid)) {
        double[] corner = grid.corner(column, row);
        shape =
            () ->
                tilesets.shapes(
                    gid,
                    grid,
                    AffineTransformation.translationInstance(
                        corner[0] + layer.offset[0], corner[1] + grid.height() + layer.offset[1]));
      } else {
        continue;
      }
      count++;
      sink.row(
          () -> "tile " + column + "," + row + " of layer \"" + layer.name + "\"",
          () ->
              Feature.of(shape.get())
                  .with(Map.of("layer", layer.name))
                  .with(known.computeIfAbsent(gid, collisionsOf))
                  .named(key + " " + column + "," + row));
    }
    return count;
  }

  /**
   * Grows a block to the right and then down, and clears its cells. Returns its columns and rows.
   */
  private static int[] takeBlock(int[] tiles, int width, int start, IntPredicate whole) {
    int columns = 1;
    while (start % width + columns < width && whole.test(start + columns)) {
      columns++;
    }
    int rows = 0;
    for (int at = start;
        at < tiles.length && IntStream.range(at, at + columns).allMatch(whole);
        at += width) {
      Arrays.fill(tiles, at, at + columns, 0);
      rows++;
    }
    return new int[] {columns, rows};
  }
}
