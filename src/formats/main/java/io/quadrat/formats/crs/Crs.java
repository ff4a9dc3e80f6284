package io.quadrat.formats.crs;

import com.google.common.base.Ascii;
import io.quadrat.formats.BadFile;
import io.quadrat.geometry.globe.Sphere;
import java.util.Locale;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locationtech.proj4j.BasicCoordinateTransform;
import org.locationtech.proj4j.CRSFactory;
import org.locationtech.proj4j.CoordinateReferenceSystem;
import org.locationtech.proj4j.CoordinateTransform;
import org.locationtech.proj4j.Proj4jException;
import org.locationtech.proj4j.ProjCoordinate;

/**
 * A coordinate reference system, whose x is always east and y north. Proj4J converts from it. Not
 * thread-safe.
 */
public final class Crs {
  private static final Pattern CODE =
      Pattern.compile("(?i)(?:.*\\b(EPSG|ESRI)\\b.*\\D|(EPSG|ESRI))?(\\d{1,6})");
  private static final Pattern LONGITUDE_LATITUDE =
      Pattern.compile("(?i)(.*\\W)?(CRS:?84h?|WGS[ :_]?84|EPSG\\W*(4326|4979))|4326");
  private static final Pattern UNSHIFTED =
      Pattern.compile("\\+datum=(WGS84|NAD83)|\\+towgs84=[0.,]+( |$)|\\+nadgrids=@null");
  private static final String WITH_HEIGHTS = "(?i)(\\d)(,crs:.*|\\+\\d+)$";
  private static final String DEGREES = "+proj=longlat +datum=WGS84";

  private final String name;
  private final String definition;
  private final double degreesPerUnit;
  private final CoordinateTransform transform;

  /** A PROJ string, with a name for the user. */
  record Definition(String name, String text, double degreesPerUnit) {}

  private Crs(Definition given) {
    name = given.name;
    degreesPerUnit = given.degreesPerUnit;
    definition = tuned(given.text);
    CRSFactory factory = new CRSFactory();
    CoordinateReferenceSystem from = factory.createFromParameters(name, definition);
    // These have one, and do not say so.
    if (!isAngular()
        && !from.getProjection().hasInverse()
        && !definition.matches(".*\\+proj=(krovak|nzmg).*")) {
      throw new IllegalArgumentException("it has no inverse");
    }
    transform = new BasicCoordinateTransform(from, factory.createFromParameters("WGS 84", DEGREES));
  }

  /** Takes a code such as EPSG:27700 or its URN, a PROJ string, or WKT. */
  public static Crs of(String given) {
    String text = given.strip();
    try {
      return new Crs(define(text));
    } catch (Proj4jException
        | IllegalArgumentException
        | IllegalStateException
        | NoSuchElementException e) {
      throw new BadFile(
          "the projection "
              + Ascii.truncate(text, 70, "...")
              + " cannot be converted: "
              + e.getMessage()
              + "; name it with --crs, as EPSG:27700 or a PROJ string, or keep the coordinates with --crs none");
    }
  }

  /** Whether it is longitude and latitude on WGS 84, to within a metre or two. */
  public boolean isPlain() {
    return isAngular()
        && degreesPerUnit == 1
        && !definition.contains("+pm=")
        && (UNSHIFTED.matcher(definition).find() || (!hasDatum() && isModern()));
  }

  public boolean isAngular() {
    return definition.matches(".*\\+proj=(longlat|latlong|lonlat|latlon).*");
  }

  /** A sentence for the user. */
  public String describe() {
    return "Converting from "
        + name
        + " to longitude and latitude."
        + (hasDatum() || isModern()
            ? ""
            : " Its datum is not known, so places may be off by some hundred metres.");
  }

  /** Takes x0, y0, x1, y1, ... */
  public double[] toDegrees(double[] xy) {
    double[] degrees = new double[xy.length];
    ProjCoordinate to = new ProjCoordinate();
    for (int i = 0; i < xy.length; i += 2) {
      try {
        transform.transform(
            new ProjCoordinate(xy[i] * degreesPerUnit, xy[i + 1] * degreesPerUnit), to);
      } catch (Proj4jException | IllegalStateException e) {
        to.x = Double.NaN;
      }
      if (!Double.isFinite(to.x + to.y + xy[i] + xy[i + 1])
          || Math.abs(to.y) > 90 + 1e-9
          || Math.max(Math.abs(xy[i]), Math.abs(xy[i + 1])) > (isAngular() ? 400 : 3e8)) {
        throw new IllegalArgumentException(xy[i] + ", " + xy[i + 1] + " is no place in " + name);
      }
      degrees[i] =
          Math.abs(to.x) < 180 + 1e-9 ? Math.max(-180, Math.min(180, to.x)) : Sphere.wrap(to.x);
      degrees[i + 1] = Math.max(-90, Math.min(90, to.y));
    }
    return degrees;
  }

  static Definition coded(String authority, String code) {
    // Web Mercator had several codes before it got its own.
    String name =
        code.matches("900913|102100|102113|3785")
            ? "EPSG:3857"
            : (Integer.parseInt(code) > 32767 ? "ESRI" : authority.toUpperCase(Locale.ROOT))
                + ":"
                + code;
    String[] parameters = new org.locationtech.proj4j.io.Proj4FileReader().getParameters(name);
    if (parameters == null) {
      throw new NoSuchElementException("that code is not known");
    }
    String text = String.join(" ", parameters);
    // The French systems on the meridian of Paris count in grads.
    return new Definition(
        name, text, name.matches("EPSG:(4807|4810|4811|4816|4821|4901|4902)") ? 0.9 : 1);
  }

  private static Definition define(String text) {
    if (text.startsWith("+") && !text.startsWith("+init=")) {
      return new Definition("the given projection", text.replaceAll("\\s+", " "), 1);
    }
    if (text.contains("[")) {
      return WktCrs.define(text);
    }
    if (LONGITUDE_LATITUDE.matcher(text).matches()) {
      return new Definition("WGS 84", DEGREES, 1);
    }
    Matcher code =
        CODE.matcher(
            text.replaceFirst(WITH_HEIGHTS, "$1")
                .replaceFirst("(?i)^(.*\\W)?CRS:?83$", "4269")
                .replaceFirst("(?i)^(.*\\W)?CRS:?27$", "4267"));
    if (!code.matches()) {
      throw new IllegalArgumentException("it is no code, PROJ string or WKT");
    }
    return coded(Objects.requireNonNullElse(code.group(1), "EPSG"), code.group(3));
  }

  /**
   * Grids are files that we lack, so NAD27 gets its mean shift. The longer series keeps transverse
   * Mercator exact far from its meridian.
   */
  private static String tuned(String text) {
    return (text + " ")
        .replaceAll(
            "\\+(type|wktext|vunits|geoidgrids|no_defs)\\S* |\\+nadgrids=(?!@null)\\S* |\\+pm=(0(\\.0*)?|greenwich) ",
            "")
        .replace(" no_defs", "")
        .replace("+datum=NAD27", "+ellps=clrk66 +towgs84=-8,160,176")
        .replace(
            "+proj=tmerc ",
            text.matches(".*\\+(R=|ellps=sphere).*") ? "+proj=tmerc " : "+proj=etmerc ")
        .strip();
  }

  private boolean hasDatum() {
    return definition.matches(".*\\+(datum|towgs84|nadgrids)=.*");
  }

  /** The datums on these ellipsoids come from satellites, and agree with each other. */
  private boolean isModern() {
    return definition.matches(".*\\+(ellps=(GRS80|WGS84)|a=6378137(\\.0*)?)( .*)?");
  }
}
