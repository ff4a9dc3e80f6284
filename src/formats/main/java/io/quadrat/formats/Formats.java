package io.quadrat.formats;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.formats.json.JsonOutline;
import io.quadrat.formats.json.JsonRecords;
import io.quadrat.formats.json.JsonText;
import io.quadrat.formats.json.NativeFormat;
import io.quadrat.formats.json.Overpass;
import io.quadrat.formats.json.StrayLines;
import io.quadrat.formats.json.TopoJson;
import io.quadrat.formats.levels.GltfFile;
import io.quadrat.formats.levels.ObjFile;
import io.quadrat.formats.levels.TiledFormat;
import io.quadrat.formats.levels.TiledXml;
import io.quadrat.formats.maps.GeoPackage;
import io.quadrat.formats.maps.GpxFormat;
import io.quadrat.formats.maps.KmlFormat;
import io.quadrat.formats.maps.Shapefile;
import io.quadrat.formats.table.CsvTable;
import io.quadrat.formats.table.ExcelTable;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells the kind of a file from its content. */
public final class Formats {
  private static final Pattern JSON =
      Pattern.compile(
          "(?s)(?:(?://[^\\n]*+|/\\*.*?\\*/)\\s*+){0,50}+(\\{|\\[\\s*[-\\[\\]{\\d\"/]).*");
  private static final Pattern XML =
      Pattern.compile("(?s)<([?!]|[\\w:.-]+(\\s|/?>(?![,;\\t|]))).*");

  /**
   * In an archive, what may be worth loading. Text and JSON count only if there is nothing else.
   */
  private static final List<String> ARCHIVED =
      List.of(
          "shp|gpkg|geojsonl?|geojsons|topojson|kml|gpx|tmx|tmj|gltf|glb|obj",
          "csv|tsv",
          "json|jsonl|ndjson",
          "txt|tab|xml");

  private Formats() {}

  public static Format of(Source source, LoadOptions options) throws IOException {
    source.decodeAs(options.encoding);
    String magic = source.magic();
    if (magic.startsWith("PK\3\4") || magic.startsWith("PK\5\6")) {
      return archive(source, options);
    }
    if (magic.startsWith("glTF")) {
      return GltfFile.read(source, options.collisions);
    }
    if (magic.startsWith("\0\0'\n")) {
      return new Shapefile(source, options);
    }
    if (magic.startsWith("SQLite format 3\0")) {
      return GeoPackage.open(source, options);
    }
    ForeignFormats.refuseBytes(source, magic);
    String head = source.head(1 << 18);
    try {
      return text(source, options, head);
    } catch (IOException e) {
      StrayLines.refuse(source, head);
      throw e;
    }
  }

  private static Format text(Source source, LoadOptions options, String start) throws IOException {
    String head = start.replace('\u001E', ' ').strip();
    if (XML.matcher(head).matches()) {
      return xml(source, options);
    }
    if (JSON.matcher(head).matches()) {
      return json(source, options);
    }
    ForeignFormats.refuseText(source, head);
    StrayLines.refuseFeatures(source, start);
    return ObjFile.begins(head) ? ObjFile.read(source) : CsvTable.open(source, options);
  }

  private static Format xml(Source source, LoadOptions options) throws IOException {
    String root = Xml.root(source);
    return switch (root.toLowerCase(Locale.ROOT)) {
      case "kml", "document", "folder", "placemark" -> new KmlFormat(source, options);
      case "gpx" -> new GpxFormat(source, options);
      case "map" -> new TiledFormat(source, options, TiledXml.read(source));
      default -> throw ForeignFormats.xml(source, root);
    };
  }

  private static Format json(Source source, LoadOptions options) throws IOException {
    JsonOutline outline = JsonOutline.of(source);
    JsonNode root = outline.root();
    JsonNode first = root.isArray() ? root.path(0) : root;
    if (NativeFormat.beginsWith(first)) {
      return NativeFormat.open(source, first);
    }
    if (root.has("asset")
        && Stream.of("meshes", "scenes", "scene", "accessors").anyMatch(root::has)) {
      return GltfFile.read(source, options.collisions);
    }
    if (root.has("layers") && root.has("tilewidth")) {
      return new TiledFormat(source, options, JsonText.whole(source));
    }
    if (root.path("type").asText().equals("Topology")) {
      return TopoJson.open(source, options);
    }
    if (root.path("elements").isArray()
        && (root.has("osm3s")
            || root.path("elements").path(0).path("type").asText().matches("node|way|relation"))) {
      return Overpass.open(source, options, root);
    }
    ForeignFormats.refuseJson(source, root);
    return JsonRecords.open(source, options, outline);
  }

  private static Format archive(Source source, LoadOptions options) throws IOException {
    Archive archive = Archive.open(source);
    List<String> names = archive.names();
    if (names.stream().anyMatch(name -> name.matches("(?i)xl/workbook\\d*\\.xml"))) {
      return ExcelTable.open(source, archive, options);
    }
    ForeignFormats.refuseArchive(source, archive);
    List<String> files =
        ARCHIVED.stream()
            .map(
                kinds ->
                    names.stream()
                        .filter(name -> name.matches("(?is).*\\.(" + kinds + ")"))
                        .toList())
            .filter(found -> !found.isEmpty())
            .findFirst()
            .orElse(names.size() == 1 ? names : List.of());
    List<String> stops =
        names.stream().filter(name -> name.matches("(?s)(.*/)?stops\\.txt")).toList();
    if (options.layers.isEmpty()
        && stops.isEmpty()
        && !files.isEmpty()
        && files.stream().allMatch(name -> name.matches("(?is).*\\.kml"))) {
      // The main file of a KMZ links to the others.
      Map<String, Format> all = new LinkedHashMap<>();
      for (String name : files) {
        all.put(name, of(archive.entry(name), options));
      }
      return new Layers(all);
    }
    if (stops.isEmpty()
        && files.size() == 1
        && files.get(0).matches("(?is).*\\.(gpkg|topojson|json|tmx|tmj)")) {
      // Then --layer is for what is in it.
      return new Layers(Map.of(files.get(0), of(archive.entry(files.get(0)), options)));
    }
    List<String> offered =
        !options.layers.isEmpty()
            ? names.stream()
                .filter(name -> name.matches("(?is).*\\.(" + String.join("|", ARCHIVED) + ")"))
                .toList()
            : stops.isEmpty() ? files : stops;
    Format chosen =
        Layers.choose(
            source,
            options,
            "file",
            offered,
            name -> of(archive.entry(name), options.withoutLayers()));
    List<String> others =
        names.stream()
            .filter(
                name ->
                    options.layers.isEmpty()
                        && !offered.contains(name)
                        && name.matches("(?is).*\\.(csv|tsv)"))
            .toList();
    return chosen instanceof Layers layers ? new Layers(layers.chosen(), others) : chosen;
  }
}
