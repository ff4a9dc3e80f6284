package io.quadrat.formats.json;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.formats.Extras;
import io.quadrat.formats.Feature;
import io.quadrat.formats.GeoJsonGeometry;
import io.quadrat.formats.Geometries;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.maps.EsriRings;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a feature of GeoJSON, or of the JSON that ArcGIS serves. */
public final class GeoFeatures {
  private GeoFeatures() {}

  static boolean is(JsonNode item) {
    JsonNode geometry = item.path("geometry");
    return GeoJsonGeometry.is(item)
        || item.path("type").asText().equals("Feature")
        || geometry.has("type")
        || (geometry.isNull() && item.has("properties"))
        || isEsri(item);
  }

  static Feature read(JsonNode item, LoadOptions options) {
    Geometries all = new Geometries();
    JsonNode geometry = item.has("geometry") ? item.get("geometry") : item;
    if (isEsri(item)) {
      esri(item.path("geometry"), all);
    } else if (!geometry.path("type").asText().equals("Feature") || item.has("geometry")) {
      GeoJsonGeometry.add(geometry, all);
    } else if (item.properties().stream()
        .anyMatch(member -> member.getKey().strip().equalsIgnoreCase("geometry"))) {
      throw new IllegalArgumentException("its \"geometry\" must be spelled in small letters");
    }
    Feature feature =
        all.feature(JsonText.members(item.path(isEsri(item) ? "attributes" : "properties")));
    if (!item.has("properties") && !isEsri(item)) {
      // It is a record with a geometry among its members.
      JsonText.members(item)
          .forEach(
              (name, value) -> {
                if (!name.matches(
                    "type|id|geometry|geometries|coordinates|bbox|crs|" + Extras.NAME)) {
                  feature.properties.put(name, value);
                }
              });
    }
    feature.named(JsonText.name(item.path("id")));
    if (options.idColumn != null) {
      feature.namedByProperty(options);
    } else if (!item.hasNonNull("id")) {
      feature.named(feature.properties.remove("id"));
    }
    return item.path(Extras.NAME).isObject()
        ? feature.exactly(Extras.collider(item.get(Extras.NAME)))
        : feature;
  }

  /** The projection that a collection, feature or geometry declares, or null. */
  public static @Nullable String projection(JsonNode item) {
    JsonNode crs = item.has("crs") ? item.get("crs") : item.path("spatialReference");
    if (crs.isMissingNode() || crs.isNull()) {
      return null;
    }
    return Stream.of(
            crs,
            crs.at("/properties/name"),
            crs.at("/properties/code"),
            crs.at("/properties/urn"),
            crs.at("/properties/href"),
            crs.path("latestWkid"),
            crs.path("wkid"),
            crs.path("wkt"))
        .filter(name -> name.isTextual() || name.isNumber())
        .findFirst()
        .map(JsonNode::asText)
        .orElse(null);
  }

  private static boolean isEsri(JsonNode item) {
    return item.path("attributes").isObject()
        && !item.has("type")
        && !item.path("geometry").has("type")
        && (item.has("geometry") || item.size() == 1);
  }

  private static void esri(JsonNode geometry, Geometries all) {
    if (geometry.has("curveRings") || geometry.has("curvePaths")) {
      throw new IllegalArgumentException("curves cannot be loaded; ask the service for lines");
    }
    if (geometry.hasNonNull("x") && !geometry.get("x").asText().equals("NaN")) {
      all.point(
          JsonText.number("x", geometry.path("x")),
          JsonText.number("y", geometry.path("y")),
          geometry.path("z").asDouble(Double.NaN));
    }
    geometry.path("points").forEach(at -> GeoJsonGeometry.point(at, all));
    geometry.path("paths").forEach(line -> all.line(GeoJsonGeometry.positions(line)));
    if (geometry.has("rings")) {
      EsriRings.add(GeoJsonGeometry.rings(geometry.get("rings")), all);
    }
  }
}
