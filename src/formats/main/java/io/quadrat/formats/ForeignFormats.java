package io.quadrat.formats;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Names the formats that cannot be read, so that their refusal has the right cause. */
final class ForeignFormats {
  private static final String GDAL = "convert it first, as with ogr2ogr -f GPKG";
  private static final String SHEET = "save it as .xlsx or CSV";
  private static final String MODEL = "export it as glTF 2 or OBJ";
  private static final String UNPACK = "unpack it first";
  private static final String NONE = "it holds no shapes";

  /** A pattern for how it begins, and what to do. */
  private record Kind(String pattern, String name, String advice) {}

  private static final List<Kind> BYTES =
      List.of(
          new Kind(
              "\\xD0\\xCF\\x11\\xE0",
              "an old Excel file (.xls), or an Office file with a password",
              SHEET),
          new Kind("PAR1[\\x00-\\x1F]", "Parquet", GDAL),
          new Kind("ARROW1\\x00", "Arrow", GDAL),
          new Kind("fgb.fgb", "FlatGeobuf", GDAL),
          new Kind(".{6}OSMHeader", "OpenStreetMap PBF", GDAL),
          new Kind("PMTiles", "PMTiles", GDAL),
          new Kind("AC10\\d\\d\\x00", "AutoCAD DWG", GDAL),
          new Kind("AutoCAD Binary DXF", "AutoCAD DXF", GDAL),
          new Kind("\\x00\\x01\\x00\\x00Standard (Jet|ACE)", "an Access database", GDAL),
          new Kind("LASF.{0,20}[\\x00-\\x02]", "a LAS point cloud", "export it as CSV"),
          new Kind("CDF[\\x01\\x02\\x05]|\\x89HDF", "NetCDF or HDF5", "export it as CSV"),
          new Kind(".{8}\\.FIT", "a FIT activity", "export it as GPX"),
          new Kind("II[*+]\\x00|MM\\x00[*+]", "a TIFF or GeoTIFF raster", NONE),
          new Kind("\\x89PNG|\\xFF\\xD8\\xFF|GIF8[79]a|RIFF.{4}WEBP", "an image", NONE),
          new Kind("%PDF-", "PDF", NONE),
          new Kind("Kaydara FBX|; FBX", "FBX", MODEL),
          new Kind("BLENDER[-_1]", "a Blender file", MODEL),
          new Kind("ply\\s+format", "PLY", MODEL),
          new Kind("PXR-USDC|#usda", "USD", MODEL),
          new Kind("MM.{4}\\x02\\x00\\x0A\\x00", "3DS", MODEL),
          new Kind("7z\\xBC\\xAF", "a 7-Zip archive", UNPACK),
          new Kind("Rar!\\x1A", "a RAR archive", UNPACK),
          new Kind("BZh\\d1AY", "compressed with bzip2", UNPACK),
          new Kind("\\xFD7zXZ", "compressed with xz", UNPACK),
          new Kind("\\x28\\xB5\\x2F\\xFD", "compressed with Zstandard", UNPACK),
          new Kind("\\x1F\\x8B", "gzipped twice", UNPACK),
          new Kind(".{257}ustar(\\x00|  \\x00)", "a tar archive", UNPACK),
          new Kind(
              "[\\x03\\x30\\x83\\x8B].[\\x01-\\x0C][\\x01-\\x1F].{8}\\x00\\x00",
              "a dBASE table", "give the .shp file beside it"));

  private static final List<Kind> TEXTS =
      List.of(
          new Kind("(999\\R[^\\n]*\\n\\s*)?0\\s+SECTION", "AutoCAD DXF", GDAL),
          new Kind("(?i)!table\\s|version\\s+\\d+\\s+charset", "MapInfo", GDAL),
          new Kind("solid[^\\n]*\\n\\s*facet", "STL", MODEL),
          new Kind("(PROJ|GEOG)CR?S\\[", "a projection", "give the .shp file beside it"),
          new Kind("\\$G[PN][A-Z]{3},", "an NMEA log", "export it as GPX"),
          new Kind(
              "(var|let|const)\\s+\\w+\\s*=\\s*[\\[{]",
              "JavaScript",
              "keep only the JSON after the = sign"),
          new Kind(
              "version \\S+git-lfs",
              "a Git LFS pointer",
              "run git lfs pull to get the file itself"));

  private static final List<Kind> ROOTS =
      List.of(
          new Kind("osm", "OpenStreetMap XML", GDAL + ", or ask Overpass for JSON"),
          new Kind("\\w*FeatureCollection|CityModel", "GML", GDAL),
          new Kind("rss|feed", "an RSS or Atom feed", GDAL),
          new Kind("TrainingCenterDatabase", "TCX", "export it as GPX"),
          new Kind("Workbook", "an Excel 2003 XML workbook", SHEET),
          new Kind("COLLADA", "COLLADA", MODEL),
          new Kind("X3D", "X3D", MODEL),
          new Kind("tileset|template", "a part of a Tiled map", "give the map itself"),
          new Kind("svg", "SVG", "export its shapes as GeoJSON"),
          new Kind("(?i)html", "a web page", "download the file itself"));

  private static final List<Kind> ENTRIES =
      List.of(
          new Kind("META-INF/manifest\\.xml", "an OpenDocument file (.ods)", SHEET),
          new Kind("xl/workbook\\.bin", "a binary Excel workbook (.xlsb)", SHEET),
          new Kind("Index/Document\\.iwa", "an Apple Numbers file", SHEET),
          new Kind("word/|ppt/", "a Word or PowerPoint file", NONE),
          new Kind("3D/.*\\.model", "3MF", MODEL),
          new Kind(".*\\.gdbtable", "an Esri file geodatabase", GDAL));

  private ForeignFormats() {}

  static void refuseBytes(Source source, String magic) throws IOException {
    refuse(source, BYTES, magic);
    if (source.name().matches("(?is).*\\.stl")) {
      throw refusal(source, "STL", MODEL);
    }
  }

  static void refuseText(Source source, String head) throws IOException {
    refuse(source, TEXTS, head);
    if (head.chars().filter(c -> c < '\t').count() > 2 + head.length() / 100) {
      throw refusal(
          source, "a binary file of an unknown kind", "quadrat load --help lists the formats");
    }
  }

  static void refuseJson(Source source, JsonNode root) throws IOException {
    if (root.has("jsonVersion") && root.has("levels")) {
      throw refusal(source, "an LDtk project", "export it as a Tiled map");
    }
    if (root.has("CityObjects")) {
      throw refusal(source, "CityJSON", MODEL);
    }
  }

  static void refuseArchive(Source source, Archive archive) throws IOException {
    for (String name : archive.names()) {
      refuse(source, ENTRIES, name);
    }
  }

  static IOException xml(Source source, String root) {
    return find(ROOTS, root)
        .map(kind -> refusal(source, kind.name, kind.advice))
        .orElseGet(
            () ->
                refusal(
                    source,
                    "XML that begins with <" + root + ">",
                    "the XML formats are KML, GPX and Tiled"));
  }

  private static void refuse(Source source, List<Kind> kinds, String start) throws IOException {
    Kind kind = find(kinds, start).orElse(null);
    if (kind != null) {
      throw refusal(source, kind.name, kind.advice);
    }
  }

  private static Optional<Kind> find(List<Kind> kinds, String start) {
    return kinds.stream()
        .filter(kind -> Pattern.compile(kind.pattern, Pattern.DOTALL).matcher(start).lookingAt())
        .findFirst();
  }

  private static IOException refusal(Source source, String name, String advice) {
    return new IOException(source.name() + " is " + name + ", which cannot be loaded; " + advice);
  }
}
