package io.quadrat.formats.crs;

import io.quadrat.index.collider.Fields;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Turns the well-known text of a coordinate system, as OGC or Esri writes it, into a PROJ string.
 */
final class WktCrs {
  private static final Map<String, String> METHODS =
      table(
          """
      tmerc transversemercator gausskruger
      tmerc+axis=wsu transversemercatorsouthorientated
      lcc lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp
      aea albers albersconicequalarea
      laea lambertazimuthalequalarea
      merc mercator mercator1sp mercator2sp mercatorauxiliarysphere popularvisualisationpseudomercator
      sterea doublestereographic obliquestereographic
      stere stereographic polarstereographic stereographicnorthpole stereographicsouthpole
      omerc hotineobliquemercatorazimuthcenter obliquemercator rectifiedskeworthomorphiccenter
      omerc+no_uoff hotineobliquemercator hotineobliquemercatorazimuthnaturalorigin rectifiedskeworthomorphicnaturalorigin
      cass cassini cassinisoldner
      cea cylindricalequalarea behrmann
      eqc equirectangular equidistantcylindrical platecarree
      krovak krovak
      poly polyconic
      nzmg newzealandmapgrid
      moll mollweide
      robin robinson
      sinu sinusoidal""");

  private static final Map<String, String> PARAMETERS =
      table(
          """
      x_0 falseeasting
      y_0 falsenorthing
      lon_0 centralmeridian longitudeofcenter longitudeoforigin
      lat_0 latitudeoforigin latitudeofcenter
      lat_1 standardparallel1
      lat_2 standardparallel2
      k_0 scalefactor
      alpha azimuth
      gamma rectifiedgridangle xyplanerotation""");

  private WktCrs() {}

  static Crs.Definition define(String text) {
    WktNode root = WktNode.parse(text);
    WktNode system =
        root.keyword().matches("COMPD_CS|COMPOUNDCRS") ? root.needed("PROJCR?S|GEOGCR?S") : root;
    WktNode code = system.child("AUTHORITY|ID").orElse(null);
    if (code != null && code.value(0).matches("(?i)EPSG|ESRI")) {
      try {
        return Crs.coded(code.value(0), code.value(1));
      } catch (NoSuchElementException e) {
        // It is newer than our list, and its parameters may do.
      }
    }
    if (!system.keyword().matches("PROJCS|GEOGCS")) {
      throw new IllegalArgumentException(
          system.keyword().matches("LOCAL_CS|ENGCRS")
              ? "it is local, with no place on the globe"
              : "it has no known code");
    }
    WktNode base = system.child("GEOGCS").orElse(system);
    double degrees = Math.toDegrees(base.needed("UNIT").number(1));
    degrees = Math.abs(degrees - 1) < 1e-9 ? 1 : degrees;
    if (system.keyword().equals("GEOGCS")) {
      return new Crs.Definition(system.value(0), "+proj=longlat " + earth(base), degrees);
    }
    return new Crs.Definition(
        system.value(0),
        projection(system, earth(base), degrees) + " +to_meter=" + system.needed("UNIT").number(1),
        1);
  }

  private static String projection(WktNode system, String earth, double degrees) {
    WktNode projection = system.needed("PROJECTION");
    String name = projection.plainName();
    String method = METHODS.get(name);
    if (method == null) {
      throw new IllegalArgumentException("its method " + projection.value(0) + " is not supported");
    }
    Map<String, Double> numbers = new TreeMap<>();
    for (WktNode child : system.children()) {
      String parameter =
          child.keyword().equals("PARAMETER") ? PARAMETERS.get(child.plainName()) : null;
      if (parameter != null) {
        numbers.put(
            parameter,
            child.number(1)
                * (parameter.matches("[xy]_0")
                    ? system.needed("UNIT").number(1)
                    : parameter.equals("k_0") ? 1 : degrees));
      }
    }
    if (method.equals("merc")
        && (name + system.plainName())
            .matches(".*(auxiliarysphere|pseudomercator|webmercator).*")) {
      return Crs.coded("EPSG", "3857").text().replace("+units=m", "");
    }
    if (method.equals("omerc") && numbers.getOrDefault("alpha", 0.0) == 90) {
      method = "somerc";
    }
    rename(method, name, numbers);
    return "+proj="
        + method.replace("+", " +")
        + numbers.entrySet().stream()
            .map(number -> " +" + number.getKey() + "=" + Fields.text(number.getValue()))
            .collect(Collectors.joining())
        + " "
        + earth;
  }

  /** Where PROJ takes a method's parameters under other names. */
  private static void rename(String method, String name, Map<String, Double> numbers) {
    Double parallel = numbers.get("lat_1");
    double origin = numbers.getOrDefault("lat_0", 0.0);
    switch (method) {
      case "merc", "cea", "eqc" -> {
        numbers.remove("lat_1");
        numbers.put("lat_ts", parallel == null ? name.equals("behrmann") ? 30 : 0 : parallel);
        numbers.remove("lat_ts", 0.0);
      }
      case "stere" -> {
        if (!name.equals("stereographic")) {
          numbers.remove("lat_1");
          numbers.put("lat_ts", parallel == null ? origin : parallel);
          numbers.put("lat_0", Math.copySign(90, parallel == null ? origin : parallel));
        }
      }
      case "lcc" -> {
        numbers.putIfAbsent("lat_1", origin);
        numbers.putIfAbsent("lat_2", parallel == null ? origin : parallel);
      }
      case "omerc", "omerc+no_uoff" -> {
        numbers.put("lonc", Objects.requireNonNullElse(numbers.remove("lon_0"), 0.0));
        numbers.putIfAbsent("gamma", numbers.getOrDefault("alpha", 0.0));
      }
      case "somerc", "krovak" -> {
        numbers.remove("alpha");
        numbers.remove("gamma");
      }
      default -> {}
    }
  }

  private static String earth(WktNode base) {
    WktNode datum = base.needed("DATUM");
    WktNode ellipsoid = datum.needed("SPHEROID");
    double radius = ellipsoid.number(1);
    double flattening = ellipsoid.number(2) == 0 ? 0 : 1 / ellipsoid.number(2);
    String shift =
        datum
            .child("TOWGS84")
            .map(given -> "+towgs84=" + String.join(",", given.values()))
            .orElseGet(() -> Datums.shift(datum.plainName()));
    // The meridian is in degrees, whatever the unit.
    double meridian = base.child("PRIMEM").map(given -> given.number(1)).orElse(0.0);
    return (shift.startsWith("+datum=")
            ? shift
            : "+a="
                + Fields.text(radius)
                + " +b="
                + Fields.text(radius * (1 - flattening))
                + " "
                + shift)
        + " +pm="
        + Fields.text(meridian);
  }

  /** Each line has a value, and then its keys. */
  private static Map<String, String> table(String lines) {
    Map<String, String> table = new HashMap<>();
    lines
        .lines()
        .map(line -> List.of(line.strip().split(" ")))
        .forEach(words -> words.stream().skip(1).forEach(word -> table.put(word, words.get(0))));
    return Map.copyOf(table);
  }
}
