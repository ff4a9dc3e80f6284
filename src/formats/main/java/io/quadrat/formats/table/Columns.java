package io.quadrat.formats.table;

import com.google.common.base.Ascii;
import io.quadrat.api.PlaneShapes;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.Feature;
import io.quadrat.formats.Format;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Which named values of a row make its shape and its id. All others are properties.
 *
 * @param rivals the names that could each be the position, if there are several
 * @param isExport whether its last column has what the others cannot say
 */
public record Columns(
    Form form,
    List<Integer> shape,
    int id,
    List<String> names,
    List<String> rivals,
    boolean isExport) {
  /** What the columns of the shape hold. */
  public enum Form {
    DEGREES("longitude and latitude", Format.Units.DEGREES),
    DEGREE_CORNERS("rects in longitude and latitude", Format.Units.DEGREES),
    CORNERS("rects", Format.Units.PLANAR),
    SIZED("rects", Format.Units.PLANAR),
    CIRCLE("circles", Format.Units.PLANAR),
    POINT("points", Format.Units.PLANAR),
    GEOMETRY("geometries", Format.Units.UNKNOWN),
    LONGITUDE_LATITUDE("longitude, then latitude,", Format.Units.UNKNOWN),
    LATITUDE_LONGITUDE("latitude, then longitude,", Format.Units.DEGREES),
    /** Both in one cell, in an order that its name does not tell. */
    POSITION("latitude, then longitude (--swap if not),", Format.Units.DEGREES);

    private final String words;
    private final Format.Units units;

    Form(String words, Format.Units units) {
      this.words = words;
      this.units = units;
    }
  }

  /** Takes the first value of each column. Empty if these hold no shape. */
  public static Optional<Columns> find(
      List<String> names, IntFunction<String> sample, LoadOptions options) {
    return new ColumnSearch(names, sample, options).find();
  }

  /** Refuses what the user must settle. */
  public void check(Source source, LoadOptions options) {
    if (!rivals.isEmpty()) {
      throw new BadFile(
          source.name()
              + " is ambiguous, as it has "
              + (rivals.size() == 2 ? "both " : "")
              + String.join(" and ", rivals)
              + "; choose with "
              + (shape.size() == 1 ? "--geometry" : "--x and --y"));
    }
    if (options.idColumn != null && id < 0) {
      throw new BadFile("there is no column \"" + options.idColumn + "\" for --id");
    }
  }

  public Format.Units units() {
    return form.units;
  }

  /** GTFS refers to a stop by its stop_id, so that stays a property too. */
  public boolean isProperty(int column) {
    return (column != id || names.get(id).equals("stop_id"))
        && !shape.contains(column)
        && !(isExport() && column == names.size() - 1);
  }

  public boolean isPlaceless(IntFunction<String> cell) {
    for (int column : shape.subList(0, Math.min(2, shape.size()))) {
      if (!Cells.isMissing(cell.apply(column))) {
        return false;
      }
    }
    return true;
  }

  /** Whether a position's first half is too large for a latitude, and its second is not. */
  public boolean showsLongitudeFirst(IntFunction<String> cell) {
    String[] pair = form == Form.POSITION ? Angles.split(cell.apply(shape.get(0))) : null;
    return pair != null
        && Math.abs(Cells.loosely(pair[0])) > 90
        && Math.abs(Cells.loosely(pair[1])) <= 90;
  }

  /** With only its shape. Takes each column's text, and its value as a planar coordinate or NaN. */
  public Feature feature(IntFunction<String> cell, IntToDoubleFunction planar) {
    if (form == Form.GEOMETRY) {
      return GeometryText.read(cell.apply(shape.get(0)));
    }
    double[] n =
        shape.size() == 1
            ? Angles.position(cell.apply(shape.get(0)), form == Form.LONGITUDE_LATITUDE)
            : new double[shape.size()];
    for (int i = 0; i < n.length; i++) {
      int column = shape.get(i % shape.size());
      String name = names.get(column);
      if (shape.size() > 1) {
        n[i] =
            form.units == Format.Units.PLANAR
                ? planar.applyAsDouble(column)
                : Angles.degrees(cell.apply(column), i % 2 == 0)
                    / (name.endsWith("E7") || name.endsWith("e7") ? 1e7 : 1);
      }
      if (Double.isNaN(n[i])) {
        String text = cell.apply(column);
        throw new IllegalArgumentException(
            name
                + (text.isEmpty()
                    ? " is empty"
                    : " is \""
                        + Ascii.truncate(text, 60, "...")
                        + "\", which is not a "
                        + (shape.size() == 1 ? "position" : "number")));
      }
    }
    return Feature.of(
        switch (form) {
          case CORNERS, DEGREE_CORNERS -> PlaneShapes.rect(n[0], n[1], n[2], n[3]);
          case SIZED -> PlaneShapes.rect(n[0], n[1], n[0] + n[2], n[1] + n[3]);
          case CIRCLE -> PlaneShapes.circle(n[0], n[1], n[2]);
          default -> PlaneShapes.point(n[0], n[1]);
        });
  }

  public String describe() {
    return form.words
        + " from "
        + shape.stream().map(names::get).collect(Collectors.joining(", "))
        + "; "
        + (id < 0 ? "fresh ids" : "ids from " + names.get(id));
  }

  public Columns withLongitudeFirst() {
    return new Columns(Form.LONGITUDE_LATITUDE, shape, id, names, rivals, isExport);
  }

  public Columns withId(int column) {
    return new Columns(form, shape, column, names, rivals, isExport);
  }
}
