package io.quadrat.formats.table;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Ascii;
import io.quadrat.formats.Feature;
import io.quadrat.formats.GeoJsonGeometry;
import io.quadrat.formats.Geometries;
import io.quadrat.formats.json.JsonText;
import java.util.HexFormat;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKBReader;
import org.locationtech.jts.io.WKTReader;

/**
 * A whole geometry in one cell: WKT, WKB in hex or GeoJSON. PostGIS may add its projection to the
 * first two.
 */
public final class GeometryText {
  private static final Pattern WKT =
      Pattern.compile(
          "(?i)(?:SRID=(\\d{1,6});\\s*)?(?=(MULTI)?(POINT|LINESTRING|POLYGON|CURVE|SURFACE|GEOMETRYCOLLECTION|CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON)\\s*[ZM]*\\s*(\\(|EMPTY))");
  private static final Pattern WKB =
      Pattern.compile(
          "(?:\\\\x|0x)?((?:010[1-9a-cA-C]0000[02468aceACE]0|01[a-fA-F]\\p{XDigit}0[37bB]0000|00[02468aceACE]0000[037bB]\\p{XDigit}{2})\\p{XDigit}{8,}+)");
  private static final String CURVES =
      "curves and surfaces cannot be loaded; ogr2ogr -nlt CONVERT_TO_LINEAR makes lines of them";

  private GeometryText() {}

  static boolean is(String cell) {
    return WKT.matcher(cell).lookingAt()
        || WKB.matcher(cell).matches()
        || (cell.startsWith("{")
            && cell.contains("\"type\"")
            && (cell.contains("\"coordinates\"") || cell.contains("\"geometries\"")));
  }

  static Feature read(String cell) {
    if (cell.startsWith("{")) {
      JsonNode json = JsonText.parse(cell);
      return GeoJsonGeometry.add(
              json.has("geometry") ? json.get("geometry") : json, new Geometries())
          .feature(Map.of());
    }
    Matcher hex = WKB.matcher(cell);
    if (hex.matches() && hex.group(1).length() % 2 == 0) {
      return wkb(HexFormat.of().parseHex(hex.group(1)));
    }
    Matcher text = WKT.matcher(cell);
    if (!text.lookingAt()) {
      throw new IllegalArgumentException(
          "\"" + Ascii.truncate(cell, 40, "...") + "\" is not WKT, WKB or GeoJSON");
    }
    try {
      WKTReader reader = new WKTReader();
      reader.setFixStructure(true);
      Geometry geometry = reader.read(cell.substring(text.end()));
      geometry.setSRID(text.group(1) == null ? 0 : Integer.parseInt(text.group(1)));
      return feature(geometry);
    } catch (ParseException | RuntimeException | StackOverflowError e) {
      throw problem("WKT", e);
    }
  }

  public static Feature wkb(byte[] bytes) {
    try {
      return feature(new WKBReader().read(bytes));
    } catch (ParseException | RuntimeException | StackOverflowError e) {
      throw problem("WKB", e);
    }
  }

  private static Feature feature(Geometry geometry) {
    return new Geometries()
        .add(geometry)
        .feature(Map.of())
        .in(geometry.getSRID() > 0 ? "EPSG:" + geometry.getSRID() : null);
  }

  /** JTS calls itself for each collection in a collection, and does not count them. */
  private static IllegalArgumentException problem(String kind, Throwable cause) {
    String said =
        cause instanceof StackOverflowError
            ? "it nests too deeply"
            : cause instanceof ParseException || cause instanceof IllegalArgumentException
                ? String.valueOf(cause.getMessage())
                : "its parts do not fit";
    return new IllegalArgumentException(
        said.matches("(?s)Unknown (geometry type|WKB type (8|9|1[0-7])$).*")
            ? CURVES
            : "its " + kind + " is not valid: " + said.replaceFirst(" \\(line 1\\)$", ""),
        cause);
  }
}
