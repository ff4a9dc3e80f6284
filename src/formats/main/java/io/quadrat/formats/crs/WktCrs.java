package io.quadrat.formats.crs;

import com.google.common.base.Ascii;
import io.quadrat.index.collider.Fields;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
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

  private static final String WITHOUT_EFFECT =
      "auxiliaryspheretype=0.0|pseudostandardparallel1=78.5|xscale=-?1.0|yscale=1.0";

  /** Datums whose texts leave out a shift that the ellipsoid does not hint at, or their axes. */
  private static final String MISLEADING = "ig05.*|xrail84|gusterberg.*|ststephen.*";

  private WktCrs() {}

  static Crs.Definition define(String text, Codes codes) {
    WktNode system = system(text);
    boolean hasParameters = system.keyword().matches("PROJCS|GEOGCS");
    OptionalInt code = code(system);
    if (code.isPresent() && (!hasParameters || codes.agrees(code.getAsInt()))) {
      return codes.define(code.getAsInt());
    }
    // A code may be newer than our list, or wrong there, and the parameters may do.
    if (!hasParameters) {
      throw new IllegalArgumentException(
          Crs.isLocal(text) ? "it is local, with no place on the globe" : "it has no known code");
    }
    WktNode base = system.child("GEOGCS").orElse(system);
    double degrees = Math.toDegrees(base.needed("UNIT").number(1));
    degrees = Math.abs(degrees - 1) < 1e-9 ? 1 : degrees;
    int shiftOf = shiftOf(base.needed("DATUM"), codes);
    String earth = earth(base, shiftOf);
    return system.keyword().equals("GEOGCS")
        ? new Crs.Definition(name(text), "+proj=longlat " + earth, degrees, shiftOf)
        : new Crs.Definition(
            name(text),
            projection(system, earth, degrees)
                + axes(system)
                + " +to_meter="
                + system.needed("UNIT").number(1),
            1,
            shiftOf);
  }

  /** With its code, if it has one. Text that is not understood is its own name. */
  static String name(String text) {
    try {
      WktNode system = system(text);
      return system.value(0)
          + code(system).stream()
              .mapToObj(code -> " (" + Codes.name(code) + ")")
              .findAny()
              .orElse("");
    } catch (IllegalArgumentException e) {
      return text;
    }
  }

  private static WktNode system(String text) {
    WktNode root = WktNode.parse(text);
    return root.keyword().matches("COMPD_CS|COMPOUNDCRS") ? root.needed("PROJCR?S|GEOGCR?S") : root;
  }

  private static OptionalInt code(WktNode system) {
    return system.child("AUTHORITY|ID").stream()
        .filter(code -> code.value(0).matches("(?i)EPSG|ESRI") && code.value(1).matches("\\d{1,9}"))
        .filter(
            code -> code.value(0).equalsIgnoreCase("EPSG") || code.number(1) > Codes.LAST_OF_EPSG)
        .mapToInt(code -> Integer.parseInt(code.value(1)))
        .findAny();
  }

  /** The system to take the shift from, or 0 if the text has its own or the datum is not known. */
  private static int shiftOf(WktNode datum, Codes codes) {
    int system =
        datum.child("TOWGS84").isPresent() ? 0 : Datums.system(datum.plainName()).orElse(0);
    if ((system != 0 && !codes.agrees(system)) || datum.plainName().matches(MISLEADING)) {
      throw new IllegalArgumentException(
          "places on its datum " + datum.value(0) + " would not agree with GDAL's");
    }
    return system;
  }

  /**
   * GDAL writes east before north, whatever their order here. Other axes it writes as they come.
   */
  private static String axes(WktNode system) {
    String axes =
        system.children().stream()
            .filter(child -> child.keyword().equals("AXIS"))
            .limit(2)
            .map(axis -> Ascii.truncate(axis.value(1).toLowerCase(Locale.ROOT), 1, ""))
            .collect(Collectors.joining());
    // At a pole, both point north or south.
    return axes.matches("|en|ne|nn|ss|oo") ? "" : " +axis=" + axes + "u";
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
      if (parameter == null
          && child.keyword().equals("PARAMETER")
          && !(child.plainName() + "=" + child.number(1)).matches(WITHOUT_EFFECT)) {
        throw new IllegalArgumentException("its parameter " + child.value(0) + " is not supported");
      }
      if (parameter != null) {
        numbers.put(
            parameter,
            child.number(1)
                * (parameter.matches("[xy]_0")
                    ? system.needed("UNIT").number(1)
                    : parameter.equals("k_0") ? 1 : degrees));
      }
    }
    if (method.equals("krovak") && scaleOfX(system) > 0) {
      method += "+axis=swu";
    }
    boolean web =
        method.equals("merc")
            && ((name + system.plainName())
                    .matches(".*(auxiliarysphere|pseudomercator|webmercator).*")
                || system
                    .child("EXTENSION")
                    .filter(extra -> extra.values().toString().contains("@null"))
                    .isPresent());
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
        + (web ? "+a=6378137 +b=6378137 +nadgrids=@null" : earth);
  }

  /** Esri turns Krovak's axes east and north with -1, and leaves them south and west with 1. */
  private static double scaleOfX(WktNode system) {
    return system.children().stream()
        .filter(child -> child.keyword().equals("PARAMETER") && child.plainName().equals("xscale"))
        .mapToDouble(child -> child.number(1))
        .findAny()
        .orElse(-1);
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
      case "somerc", "krovak", "krovak+axis=swu" -> {
        numbers.remove("alpha");
        numbers.remove("gamma");
      }
      default -> {}
    }
  }

  private static String earth(WktNode base, int shiftOf) {
    WktNode datum = base.needed("DATUM");
    WktNode ellipsoid = datum.needed("SPHEROID");
    double radius = ellipsoid.number(1);
    double flattening = ellipsoid.number(2) == 0 ? 0 : 1 / ellipsoid.number(2);
    String shift =
        datum
            .child("TOWGS84")
            .map(given -> "+towgs84=" + String.join(",", given.values()))
            .orElseGet(() -> Codes.shift(shiftOf));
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
