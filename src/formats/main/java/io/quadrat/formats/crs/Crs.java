package io.quadrat.formats.crs;

import com.google.common.base.Ascii;
import io.quadrat.formats.BadFile;
import io.quadrat.geometry.globe.Sphere;
import java.util.NoSuchElementException;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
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
      Pattern.compile("(?i)(?:.*\\b(?:EPSG|ESRI)\\b.*\\D|EPSG|ESRI)?(\\d{1,6})");
  private static final Pattern LONGITUDE_LATITUDE =
      Pattern.compile("(?i)(.*\\W)?(CRS:?84h?|WGS[ :_]?84|EPSG\\W*(4326|4979))|4326");
  private static final Pattern UNSHIFTED =
      Pattern.compile("\\+datum=(WGS84|NAD83)|\\+towgs84=[0.,]+( |$)|\\+nadgrids=@null");
  private static final String WITH_HEIGHTS = "(?i)(\\d)(,crs:.*|\\+\\d+)$";
  private static final String TO_DEGREES = "-t_srs EPSG:4326 converted.gpkg FILE";
  private static final double MOST_DRIFT = 0.5;
  private static final int NAD27 = 4267;
  private static final String DEGREES = "+proj=longlat +datum=WGS84";

  private final String name;
  private final String definition;
  private final double degreesPerUnit;
  private final double metresPerUnit;
  private final int doubt;
  private final CoordinateTransform transform;

  /** The way back, for Cassini's series, which drifts far from its meridian. */
  private final @Nullable CoordinateTransform back;

  /**
   * A PROJ string, with a name for the user.
   *
   * @param shiftOf the code of the system whose datum's shift it has, or 0
   */
  record Definition(String name, String text, double degreesPerUnit, int shiftOf) {}

  Crs(Definition given, Codes codes) {
    name = given.name;
    degreesPerUnit = given.degreesPerUnit;
    doubt = codes.doubts().getOrDefault(given.shiftOf, Codes.SURE);
    definition = ProjString.checked(given.text);
    CRSFactory factory = new CRSFactory();
    CoordinateReferenceSystem from = factory.createFromParameters(name, definition);
    CoordinateReferenceSystem degrees = factory.createFromParameters("WGS 84", DEGREES);
    transform = new BasicCoordinateTransform(from, degrees);
    back = definition.contains("+proj=cass") ? new BasicCoordinateTransform(degrees, from) : null;
    metresPerUnit = 1 / from.getProjection().getFromMetres();
  }

  /** Takes a code such as EPSG:27700 or its URN, a PROJ string, or WKT. */
  public static Crs of(String given) {
    String text = given.strip();
    try {
      return new Crs(define(text, Codes.SHOWN), Codes.SHOWN);
    } catch (Proj4jException
        | IllegalArgumentException
        | IllegalStateException
        | NoSuchElementException e) {
      throw refusal(text, e);
    }
  }

  /** Whether WKT is that of a site or a building, with no place on the globe. */
  public static boolean isLocal(String text) {
    return text.matches("(?is)\\s*(LOCAL_CS|ENGCRS|ENGINEERINGCRS)\\s*\\[.*");
  }

  private static BadFile refusal(String text, RuntimeException cause) {
    boolean wkt = text.contains("[");
    OptionalInt code = wkt || text.startsWith("+proj") ? OptionalInt.empty() : code(text);
    return new BadFile(
        "the projection "
            + Ascii.truncate(wkt ? WktCrs.name(text) : text, 120, "...")
            + " cannot be converted: "
            + cause.getMessage()
            + ". Convert the file with `ogr2ogr "
            + (code.isPresent() ? "-s_srs " + Codes.name(code.getAsInt()) + " " : "")
            + TO_DEGREES
            + "`, name another projection with --crs, or keep the coordinates with --crs none");
  }

  /** Whether it is longitude and latitude on WGS 84, to within a metre or two. */
  public boolean isPlain() {
    return isAngular()
        && degreesPerUnit == 1
        && !definition.contains("+pm=")
        && doubt() <= Codes.SURE
        && (UNSHIFTED.matcher(definition).find() || (!hasDatum() && isModern()));
  }

  public boolean isAngular() {
    return definition.matches(".*\\+proj=longlat.*");
  }

  /** A sentence for the user. */
  public String describe() {
    return "Converting from "
        + name
        + " to longitude and latitude."
        + (doubt() <= Codes.SURE
            ? ""
            : doubt() == Integer.MAX_VALUE
                ? " Its datum's shift is not known, so places may be off by hundreds of metres."
                : " Its datum's shift is in doubt: GDAL puts some places up to "
                    + doubt()
                    + " m elsewhere.");
  }

  /** In metres. */
  int doubt() {
    return hasDatum() || isModern() ? doubt : Integer.MAX_VALUE;
  }

  /** What Proj4J is given. */
  String definition() {
    return definition;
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
      if (back != null
          && drift(back.transform(to, new ProjCoordinate()), xy[i], xy[i + 1]) > MOST_DRIFT) {
        throw new IllegalArgumentException(
            xy[i]
                + ", "
                + xy[i + 1]
                + " is too far from the meridian of "
                + name
                + "; convert the file with `ogr2ogr "
                + TO_DEGREES
                + "`");
      }
      degrees[i] =
          Math.abs(to.x) < 180 + 1e-9 ? Math.max(-180, Math.min(180, to.x)) : Sphere.wrap(to.x);
      degrees[i + 1] = Math.max(-90, Math.min(90, to.y));
    }
    return degrees;
  }

  static Definition define(String text, Codes codes) {
    if (text.startsWith("+") && !text.startsWith("+init=")) {
      return new Definition(
          "the given projection", text, 1, text.contains("+datum=NAD27") ? NAD27 : 0);
    }
    if (text.contains("[")) {
      return WktCrs.define(text, codes);
    }
    if (LONGITUDE_LATITUDE.matcher(text).matches()) {
      return new Definition("WGS 84", DEGREES, 1, Codes.WGS84);
    }
    return codes.define(
        code(text)
            .orElseThrow(() -> new IllegalArgumentException("it is no code, PROJ string or WKT")));
  }

  private static OptionalInt code(String text) {
    Matcher code =
        CODE.matcher(
            text.replaceFirst(WITH_HEIGHTS, "$1")
                .replaceFirst("(?i)^(.*\\W)?CRS:?83$", "4269")
                .replaceFirst("(?i)^(.*\\W)?CRS:?27$", "4267"));
    // Of the numbers that both authorities have, this alone is another system at Esri.
    return code.matches() && !text.matches("(?i).*ESRI\\D*4812")
        ? OptionalInt.of(Integer.parseInt(code.group(1)))
        : OptionalInt.empty();
  }

  private double drift(ProjCoordinate found, double x, double y) {
    return Math.hypot(found.x - x, found.y - y) * metresPerUnit;
  }

  private boolean hasDatum() {
    return definition.matches(".*\\+(datum|towgs84|nadgrids)=.*");
  }

  /** The datums on these ellipsoids come from satellites, and agree with each other. */
  private boolean isModern() {
    return definition.matches(".*\\+(ellps=(GRS80|WGS84)|a=6378137(\\.0*)?)( .*)?");
  }
}
