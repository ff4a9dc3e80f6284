package io.quadrat.cli.files;

import io.quadrat.client.Shapes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which named values of a row make its shape and its id. All others are properties. */
record Columns(Form form, List<Integer> shape, int id, boolean geographic, List<String> names) {
  private static final String LONGITUDE =
      "longitude|lon|lng|long|longitudedeg|decimallongitude|stoplon";
  private static final String LATITUDE = "latitude|lat|latitudedeg|decimallatitude|stoplat";

  /** A kind of shape, and the usual names of its columns. The first that fits is taken. */
  enum Form {
    GEOGRAPHIC(LONGITUDE, LATITUDE),
    CORNERS("minx", "miny", "maxx", "maxy"),
    SIZED("x", "y", "width|w", "height|h"),
    CIRCLE("x", "y", "radius|r"),
    POINT("x", "y");

    private final String patterns;

    Form(String... patterns) {
      this.patterns = String.join(",", patterns);
    }
  }

  /** Empty if these names hold no shape. */
  static Optional<Columns> find(List<String> names, LoadOptions options) {
    int id = options.idColumn != null ? named(names, options.idColumn) : usual(names, "id");
    id = id < 0 && options.idColumn == null ? usual(names, "key") : id;
    for (Form form : Form.values()) {
      List<Integer> found = new ArrayList<>();
      Stream.of(form.patterns.split(",")).forEach(pattern -> found.add(usual(names, pattern)));
      if (options.xColumn != null && form != Form.CORNERS) {
        found.set(
            0,
            form == Form.GEOGRAPHIC && !plain(options.xColumn).matches(LONGITUDE + "|" + LATITUDE)
                ? -1
                : named(names, options.xColumn));
      }
      if (options.yColumn != null && form != Form.CORNERS) {
        found.set(1, named(names, options.yColumn));
      }
      boolean ruledOut =
          (options.geographic && found.size() > 2)
              || (form == Form.CORNERS && (options.xColumn != null || options.yColumn != null));
      if (!found.contains(-1) && !ruledOut) {
        if (options.idColumn != null && id < 0) {
          throw new IllegalArgumentException(
              "there is no column \"" + options.idColumn + "\" for --id");
        }
        return Optional.of(
            new Columns(form, found, id, options.geographic || form == Form.GEOGRAPHIC, names));
      }
    }
    return Optional.empty();
  }

  boolean isProperty(int column) {
    return column != id && !shape.contains(column);
  }

  /** Takes the number in each column. */
  Shape shapeOf(IntToDoubleFunction number) {
    double[] n = shape.stream().mapToDouble(number::applyAsDouble).toArray();
    return switch (form) {
      case GEOGRAPHIC, POINT -> Shapes.point(n[0], n[1]);
      case CORNERS -> Shapes.rect(n[0], n[1], n[2], n[3]);
      case SIZED -> Shapes.rect(n[0], n[1], n[0] + n[2], n[1] + n[3]);
      case CIRCLE -> Shapes.circle(n[0], n[1], n[2]);
    };
  }

  /** A whole number as it is usually written is an id. Any other text, such as 00501, is a key. */
  static Collider.Builder identify(Collider.Builder collider, String given) {
    // Data frames write a column of whole numbers as 1.0, 2.0 and so on.
    String text =
        given.endsWith(".0") && given.matches("(0|[1-9]\\d*)\\.0")
            ? given.substring(0, given.length() - 2)
            : given;
    if (text.isEmpty()) {
      throw new IllegalArgumentException("the id is empty");
    }
    boolean whole =
        text.length() <= 20
            && text.chars().allMatch(c -> c >= '0' && c <= '9')
            && (text.length() == 1 || text.charAt(0) != '0');
    return whole && (text.length() < 20 || text.compareTo(Long.toUnsignedString(-1)) <= 0)
        ? collider.setId(Long.parseUnsignedLong(text))
        : collider.setKey(text);
  }

  String describe() {
    String what =
        geographic
            ? "longitude and latitude"
            : form == Form.POINT ? "points" : form == Form.CIRCLE ? "circles" : "rects";
    return what
        + " from "
        + shape.stream().map(names::get).collect(Collectors.joining(", "))
        + "; "
        + (id < 0 ? "fresh ids" : "ids from " + names.get(id));
  }

  private static int usual(List<String> names, String pattern) {
    int[] found =
        IntStream.range(0, names.size())
            .filter(column -> plain(names.get(column)).matches(pattern))
            .toArray();
    return found.length == 0 ? -1 : found[0];
  }

  /** The names that could each be the same part of the position, if there are several. */
  List<String> rivals(LoadOptions options) {
    String[] patterns = form.patterns.split(",", -1);
    return IntStream.range(0, 2)
        .filter(axis -> (axis == 0 ? options.xColumn : options.yColumn) == null)
        .mapToObj(
            axis -> names.stream().filter(name -> plain(name).matches(patterns[axis])).toList())
        .filter(same -> same.size() > 1)
        .findFirst()
        .orElse(List.of());
  }

  private static int named(List<String> names, String name) {
    return names.contains(name)
        ? names.indexOf(name)
        : names.stream()
            .map(each -> each.toLowerCase(Locale.ROOT))
            .toList()
            .indexOf(name.strip().toLowerCase(Locale.ROOT));
  }

  private static String plain(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[\\s_.()-]", "");
  }
}
