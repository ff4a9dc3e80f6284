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
import io.quadrat.v1.Rect;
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

  private static final List<String> SHAPES =
      List.of("polygon", "polyline", "ellipse", "capsule", "point", "text");

  private static final int MOST_TILES = 1 << 28;

  private final Source source;
  private final LoadOptions options;
  private final TiledGrid grid;
  private final Tilesets tilesets;
  private final List<Layer> layers = new ArrayList<>();
  private final Rect bounds;
  private final Map<String, Template> templates = new HashMap<>();

  private record Template(JsonNode object, Tilesets tilesets) {}

  /**
   * With the offset, the parallax, the word on being solid and the collision properties of the
   * groups around it.
   */
  private record Layer(
      JsonNode json,
      String name,
      double[] offset,
      double[] parallax,
      boolean solid,
      boolean chosen,
      Map<String, Object> collisions) {}

  public TiledFormat(Source source, LoadOptions options, JsonNode map) throws IOException {
    this.source = source;
    this.options = options;
    try {
      grid = TiledGrid.of(map);
      bounds = grid.bounds();
      flatten(
          map,
          new Layer(
              map,
              "",
              new double[2],
              new double[] {1, 1},
              false,
              options.layers.isEmpty(),
              collisions(Map.of(), map)));
    } catch (IllegalArgumentException e) {
      throw new IOException(source.name() + " is not a valid Tiled map: " + e.getMessage(), e);
    }
    tilesets = new Tilesets(source, map, grid);
    if (map.findValue("propertytype") != null) {
      tilesets.notes.add(
          "The defaults of custom types are not in a map; Tiled's export option to resolve them writes them there.");
    }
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
    return World.newBuilder().setBounds(bounds);
  }

  @Override
  public String choices() {
    return "a Tiled map in pixels, with y down";
  }

  @Override
  public void read(FeatureSink sink) {

    Set<String> taken = new HashSet<>();
    for (Layer layer : layers.stream().filter(Layer::chosen).toList()) {
      for (JsonNode object : layer.json.path("objects")) {
        sink.row(
            () -> "object " + object.path("id").asText() + " of layer \"" + layer.name + "\"",
            () -> object(layer, object));
      }
      if (layer.solid && layer.json.path("type").asText().equals("imagelayer")) {
        sink.note("The image layer \"" + layer.name + "\" is left out.");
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
    tilesets.notes.forEach(sink::note);
  }

  private void flatten(JsonNode group, Layer above) {
    for (JsonNode json : group.path("layers")) {
      String name = json.path("name").asText();
      Layer layer =
          new Layer(
              json,
              name,
              new double[] {
                above.offset[0] + TiledObjects.number(json, "offsetx"),
                above.offset[1] + TiledObjects.number(json, "offsety")
              },
              new double[] {
                above.parallax[0] * json.path("parallaxx").asDouble(1),
                above.parallax[1] * json.path("parallaxy").asDouble(1)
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
    Template file =
        given.has("template")
            ? templates.computeIfAbsent(given.path("template").asText(), this::template)
            : new Template(JsonText.MAPPER.missingNode(), tilesets);
    JsonNode template = file.object;
    JsonNode object =
        template instanceof ObjectNode base && given instanceof ObjectNode own
            ? base.deepCopy()
                .remove(SHAPES.stream().anyMatch(own::has) ? SHAPES : List.of())
                .setAll(own)
            : given;
    AffineTransformation place = grid.place(object).translate(layer.offset[0], layer.offset[1]);
    int gid = (int) (long) TiledObjects.number(object, "gid");
    TiledTile tile = (given.has("gid") ? tilesets : file.tilesets).tile(gid);
    Shape shape =
        gid != 0
            ? tile.asObject(object, place)
            : TiledObjects.shape(object, grid.slant().compose(place));
    if (shape != null) {
      checkFixed(layer);
    }
    Feature feature = shape == null ? Feature.skipped("of text") : Feature.of(shape);
    feature.properties.put("layer", layer.name);
    for (JsonNode owner : List.of(tile.json(), template, object)) {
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

  /**
   * A layer with parallax moves with the camera, so it has no place unless the user asks for it.
   */
  private void checkFixed(Layer layer) {
    if ((layer.parallax[0] != 1 || layer.parallax[1] != 1)
        && Stream.concat(options.layers.stream(), options.solid.stream())
            .noneMatch(layer.name::equalsIgnoreCase)) {
      throw new IllegalArgumentException(
          "its layer has parallax, and so no fixed place; choose layers with --layer, which takes it unshifted");
    }
  }

  private Template template(String name) {
    try {
      Source file = source.needed(name);
      JsonNode template = Tilesets.parse(file);
      if (!template.path("object").isObject()) {
        throw new BadFile(file.name() + " is not a template");
      }
      return new Template(template.get("object"), tilesets.ofTemplate(file, template));
    } catch (IOException | BadFile e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /**
   * Joins whole cells that collide alike into blocks, which are fewer and have fewer seams. Returns
   * how many rows it passed on.
   */
  private long tiles(Layer layer, String key, JsonNode chunk, FeatureSink sink) {
    if (grid.map().path("infinite").asText().matches("1|true")
        && chunk.path("data").isEmpty()
        && chunk.path("data").asText().isEmpty()) {
      return 0;
    }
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
                && !tilesets.tile(tiles[at]).hasShapes();
    Int2ObjectMap<Map<String, Object>> known = new Int2ObjectOpenHashMap<>();
    Int2ObjectFunction<Map<String, Object>> collisionsOf =
        gid -> collisions(layer.collisions, tilesets.tile(gid).json());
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
        shape =
            () -> {
              if (tilesets.tile(gid).leavesCell()) {
                sink.note(
                    "In \""
                        + layer.name
                        + "\", a solid tile blocks its cell, though it is drawn at another size or place.");
              }
              return grid.block(column, row, size[0], size[1], layer.offset);
            };
      } else if (gid != 0 && tilesets.tile(gid).hasShapes()) {
        double[] foot = grid.foot(column, row);
        shape =
            () -> tilesets.tile(gid).inCell(foot[0] + layer.offset[0], foot[1] + layer.offset[1]);
      } else {
        continue;
      }
      count++;
      sink.row(
          () -> "tile " + column + "," + row + " of layer \"" + layer.name + "\"",
          () -> {
            checkFixed(layer);
            return Feature.of(shape.get())
                .with(Map.of("layer", layer.name))
                .with(known.computeIfAbsent(gid, collisionsOf))
                .named(key + " " + column + "," + row);
          });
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
