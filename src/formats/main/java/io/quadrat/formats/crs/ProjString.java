package io.quadrat.formats.crs;

import com.google.common.base.Splitter;
import com.google.common.primitives.Doubles;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.locationtech.proj4j.CRSFactory;
import org.locationtech.proj4j.units.Angle;

/**
 * Rewrites a PROJ string into what Proj4J gets right, and refuses the rest. Proj4J takes far more,
 * and ignores what it lacks. ProjectionsRun compares all that passes here with GDAL.
 */
final class ProjString {
  /** Each method, and what it may have besides the common parameters. */
  private static final Map<String, List<String>> METHODS =
      """
      longlat
      tmerc lat_0 k_0
      etmerc lat_0 k_0
      utm zone south
      lcc lat_0 lat_1 lat_2 k_0
      aea lat_0 lat_1 lat_2
      laea lat_0
      aeqd lat_0
      merc k_0
      stere lat_0 lat_ts k_0
      sterea lat_0 k_0
      somerc lat_0 k_0
      omerc lat_0 lonc alpha gamma k_0 no_uoff
      cass lat_0
      cea lat_ts
      krovak lat_0 alpha k_0
      nzmg lat_0
      eqc
      sinu
      mill
      moll
      robin
      gall
      eck4
      eck6"""
          .lines()
          .map(line -> List.of(line.split(" ")))
          .collect(
              Collectors.toUnmodifiableMap(
                  words -> words.get(0), words -> words.subList(1, words.size())));

  private static final String COMMON =
      "proj|a|b|ellps|datum|towgs84|nadgrids|pm|lon_0|x_0|y_0|to_meter|axis";
  private static final String WITHOUT_EFFECT =
      "type|wktext|vunits|vto_meter|geoidgrids|geoid_crs|no_defs|title|over";
  private static final Map<String, Double> NEUTRAL =
      Map.of("lat_0", 0.0, "lat_ts", 0.0, "k_0", 1.0);
  private static final Map<String, Double> METRES =
      Map.of(
          "m",
          1.0,
          "km",
          1000.0,
          "ft",
          0.3048,
          "us-ft",
          1200 / 3937.0,
          "yd",
          0.9144,
          "us-yd",
          3600 / 3937.0,
          "ch",
          20.1168,
          "link",
          0.201168,
          "mi",
          1609.344);

  private final Map<String, String> values = new TreeMap<>();

  private ProjString(String text) {
    for (String word : Splitter.onPattern("\\s+").omitEmptyStrings().split(text)) {
      List<String> pair = Splitter.on('=').limit(2).splitToList(word.replaceFirst("^\\+", ""));
      if (!pair.get(0).matches(WITHOUT_EFFECT)) {
        values.putIfAbsent(
            pair.get(0).equals("k") ? "k_0" : pair.get(0), pair.size() > 1 ? pair.get(1) : "");
      }
    }
  }

  static String checked(String text) {
    ProjString string = new ProjString(text);
    string.spellOutEarth();
    string.spellOutUnits();
    string.mendMethod();
    string.check();
    return string.toString();
  }

  private void spellOutEarth() {
    // Grids are files that we lack, so NAD27 gets its mean shift.
    if (values.remove("datum", "NAD27")) {
      values.putAll(Map.of("ellps", "clrk66", "towgs84", "-8,160,176"));
    }
    values.computeIfPresent("nadgrids", (key, grids) -> grids.equals("@null") ? grids : null);
    values.computeIfPresent(
        "pm", (key, meridian) -> meridian.matches("0(\\.0*)?|greenwich") ? null : meridian);
    if (values.remove("ellps", "clrk80ign")) {
      values.putAll(Map.of("a", "6378249.2", "b", "6356515"));
    } else if (values.remove("ellps", "sphere")) {
      values.putIfAbsent("R", "6370997");
    }
    if (values.containsKey("R")) {
      put("a", number("R", 0));
      values.keySet().removeAll(List.of("R", "b", "rf", "f", "ellps"));
    }
    if (values.containsKey("a") && !values.containsKey("b")) {
      if (!values.containsKey("rf")
          && !values.containsKey("f")
          && (values.containsKey("ellps") || values.containsKey("datum"))) {
        throw new IllegalArgumentException("it has +a beside a named ellipsoid");
      }
      put(
          "b",
          number("a", 0) * (1 - (values.containsKey("rf") ? 1 / number("rf", 0) : number("f", 0))));
      values.keySet().removeAll(List.of("rf", "f"));
    }
    if (values.containsKey("a")) {
      values.remove("ellps");
    } else if (!values.containsKey("datum")) {
      values.putIfAbsent("ellps", "GRS80");
    }
  }

  private void spellOutUnits() {
    String unit = values.remove("units");
    if (unit != null && !values.containsKey("to_meter") && !isAngular()) {
      Double metres = METRES.get(unit);
      if (metres == null) {
        throw new IllegalArgumentException("its unit " + unit + " is not supported");
      }
      put("to_meter", metres);
    }
  }

  private void mendMethod() {
    switch (method()) {
      case "latlong", "lonlat", "latlon" -> values.put("proj", "longlat");
      // The longer series stays exact far from the meridian.
      case "tmerc" -> values.put("proj", isSphere() ? "tmerc" : "etmerc");
      case "merc" -> {
        double parallel = Math.toRadians(number("lat_ts", 0));
        values.remove("lat_ts");
        if (parallel != 0) {
          put(
              "k_0",
              Math.cos(parallel)
                  / Math.sqrt(1 - squaredEccentricity() * Math.pow(Math.sin(parallel), 2)));
        }
      }
      case "lcc" -> {
        if (!values.containsKey("lat_2")) {
          // PROJ and GDAL read any other in different ways.
          refuseIf(
              number("lat_0", 0) != number("lat_1", 0), "with one parallel that is not its +lat_0");
          put("lat_2", number("lat_1", 0));
        }
        offTheEquator("lat_1", "lat_2");
      }
      case "aea" -> offTheEquator("lat_1", "lat_2");
      case "aeqd" -> offTheEquator("lat_0");
      case "omerc" -> put("gamma", number("gamma", number("alpha", 0)));
      case "stere" -> {
        offTheEquator("lat_0");
        if (Math.abs(number("lat_0", 0)) == 90) {
          put("lat_ts", number("lat_ts", number("lat_0", 0)));
        }
      }
      default -> {}
    }
  }

  /** Proj4J takes a latitude of 0 for none, or has a wrong formula there. This is a centimetre. */
  private void offTheEquator(String... keys) {
    for (String key : keys) {
      if (number(key, 0) == 0) {
        put(key, 1e-7);
      }
    }
  }

  private void check() {
    List<String> own = METHODS.get(method());
    if (own == null) {
      throw new IllegalArgumentException("its method " + method() + " is not supported");
    }
    values.forEach(
        (key, value) ->
            refuseIf(
                !key.matches(COMMON)
                    && !own.contains(key)
                    && !(NEUTRAL.containsKey(key) && number(key, 0) == NEUTRAL.get(key)),
                "with +" + key));
    String axes = values.getOrDefault("axis", "enu");
    refuseIf(
        !axes.matches("enu|wsu|swu") || (isAngular() && !axes.equals("enu")),
        "with the axes " + axes);
    switch (method()) {
      case "longlat" -> refuseIf(number("lon_0", 0) != 0, "with +lon_0");
      case "tmerc" -> refuseIf(number("lat_0", 0) != 0, "with +lat_0 on a sphere");
      case "aea" -> refuseIf(isSphere(), "on a sphere");
      case "sinu", "mill" -> refuseIf(!isSphere(), "on an ellipsoid");
      case "omerc" ->
          refuseIf(
              !values.containsKey("no_uoff")
                  && Math.abs(number("gamma", 0) - number("alpha", 0)) > 1e-9,
              "with a grid that is turned about its centre");
      default -> {}
    }
  }

  private void refuseIf(boolean wrong, String how) {
    if (wrong) {
      throw new IllegalArgumentException("its method " + method() + " is not supported " + how);
    }
  }

  private String method() {
    String method = values.get("proj");
    if (method == null) {
      throw new IllegalArgumentException("it names no method");
    }
    return method;
  }

  private boolean isAngular() {
    return method().matches("longlat|latlong|lonlat|latlon");
  }

  private boolean isSphere() {
    return values.containsKey("a") && number("a", 0) == number("b", 0);
  }

  private double squaredEccentricity() {
    return new CRSFactory()
        .createFromParameters("", toString())
        .getProjection()
        .getEllipsoid()
        .getEccentricitySquared();
  }

  private double number(String key, double absent) {
    String value = values.get(key);
    if (value == null) {
      return absent;
    }
    // An angle may be given as 46d57'8.66"N.
    Double plain = Doubles.tryParse(value);
    return plain == null ? Angle.parse(value) : plain;
  }

  private void put(String key, double number) {
    values.put(key, BigDecimal.valueOf(number).toPlainString());
  }

  @Override
  public String toString() {
    return values.entrySet().stream()
        .map(each -> "+" + each.getKey() + (each.getValue().isEmpty() ? "" : "=" + each.getValue()))
        .collect(Collectors.joining(" "));
  }
}
