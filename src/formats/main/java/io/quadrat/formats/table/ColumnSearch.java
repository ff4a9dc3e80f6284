package io.quadrat.formats.table;

import io.quadrat.formats.Extras;
import io.quadrat.formats.LoadOptions;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the columns of a shape: those that the user names, or else the surest that the names and
 * samples suggest.
 */
final class ColumnSearch {
  private static final String LONGITUDE = ColumnNames.only(ColumnNames.LONGITUDE);
  private static final String LATITUDE = ColumnNames.only(ColumnNames.LATITUDE);
  private static final String LONGITUDE_FIRST =
      ".*(" + ColumnNames.LONGITUDE + ")(" + ColumnNames.LATITUDE + ").*";
  private static final String LATITUDE_FIRST =
      ".*(" + ColumnNames.LATITUDE + ")(and)?(" + ColumnNames.LONGITUDE + ").*";
  private static final String POSITION =
      ".*(location|position|coord|koordinat|geopoint|geoloc).*|gps|geo|loc|pos|point|center|centre|centroid";
  private static final String GEOMETRY = "(the|wkb)?geom(etry)?|wk[tb]|geojson|(geo)?shape";
  private static final Pattern PRECISE = Pattern.compile(".*(\\d[.,]\\d{3}|°).*");

  private final List<String> names;
  private final List<String> plain;
  private final IntFunction<String> sample;
  private final LoadOptions options;
  private final int id;
  private final boolean export;

  ColumnSearch(List<String> names, IntFunction<String> sample, LoadOptions options) {
    this.names = names;
    this.sample = sample;
    this.options = options;
    plain = names.stream().map(ColumnNames::plain).toList();
    export =
        names.size() > 3
            && String.join(",", names.subList(0, 3)).matches("id,(longitude,latitude|x,[yz])")
            && names.get(names.size() - 1).equals(Extras.NAME)
            && sample.apply(names.size() - 1).matches("(?s)(\\{.*)?");
    id =
        options.idColumn != null
            ? named(options.idColumn)
            : Stream.of("id", "key", plain.contains("stoplat") ? "stopid" : "id")
                .mapToInt(plain::indexOf)
                .filter(column -> column >= 0)
                .findFirst()
                .orElse(-1);
  }

  Optional<Columns> find() {
    if (options.geometryColumn != null) {
      int column = named(options.geometryColumn);
      return column < 0
          ? Optional.empty()
          : Optional.of(
              one(
                  Angles.split(sample.apply(column)) == null
                      ? Columns.Form.GEOMETRY
                      : order(column),
                  List.of(column)));
    }
    if (options.xColumn != null || options.yColumn != null) {
      return given();
    }
    if (export) {
      return Optional.of(
          columns(
              names.get(1).equals("x") ? Columns.Form.POINT : Columns.Form.DEGREES,
              List.of(List.of(1, 2))));
    }
    return usual(Columns.Form.DEGREES, ColumnNames.LONGITUDE, ColumnNames.LATITUDE)
        .or(() -> usual(Columns.Form.DEGREES, LONGITUDE, LATITUDE))
        .or(() -> usual(Columns.Form.CORNERS, "minx|xmin", "miny|ymin", "maxx|xmax", "maxy|ymax"))
        .or(() -> planar(all("x"), all("y")))
        .or(this::geometry)
        .or(
            () ->
                usual(
                    Columns.Form.DEGREE_CORNERS,
                    bound("min", ColumnNames.LONGITUDE, "west"),
                    bound("min", ColumnNames.LATITUDE, "south"),
                    bound("max", ColumnNames.LONGITUDE, "east"),
                    bound("max", ColumnNames.LATITUDE, "north")))
        .or(() -> among(Columns.Form.DEGREES, ColumnNames.degreePairs(plain)))
        .or(this::position)
        .or(
            () ->
                among(
                    Columns.Form.POINT,
                    ColumnNames.planarPairs(names).stream()
                        .filter(
                            pair ->
                                pair.stream()
                                    .allMatch(
                                        column ->
                                            sample.apply(column).matches("[-+\u2212]?[\\d., ]*")))
                        .toList()));
  }

  private Optional<Columns> given() {
    List<List<Integer>> pairs = ColumnNames.degreePairs(plain);
    int namedX = options.xColumn == null ? -1 : named(options.xColumn);
    int namedY = options.yColumn == null ? -1 : named(options.yColumn);
    Optional<List<Integer>> pair =
        pairs.stream().filter(each -> each.get(0) == namedX || each.get(1) == namedY).findFirst();
    int x =
        options.xColumn != null
            ? namedX
            : pair.map(each -> each.get(0)).orElseGet(() -> first(LONGITUDE + "|x"));
    int y =
        options.yColumn != null
            ? namedY
            : pair.map(each -> each.get(1))
                .orElseGet(() -> first(x >= 0 && plain.get(x).matches(LONGITUDE) ? LATITUDE : "y"));
    if (x < 0 || y < 0) {
      return Optional.empty();
    }
    boolean degrees =
        plain.get(x).matches(LONGITUDE + "|" + LATITUDE)
            || pairs.stream().anyMatch(each -> each.contains(x));
    return degrees
        ? Optional.of(columns(Columns.Form.DEGREES, List.of(List.of(x, y))))
        : planar(List.of(x), List.of(y));
  }

  /** On the globe, a width or radius has no known unit and stays a property. */
  private Optional<Columns> planar(List<Integer> xs, List<Integer> ys) {
    if (xs.isEmpty() || ys.isEmpty()) {
      return Optional.empty();
    }
    boolean flat = !options.geographic && options.projection() == null;
    List<Integer> size = List.of(first("width|w"), first("height|h"));
    List<Integer> radius = List.of(first("radius|r"));
    List<Integer> more =
        flat && !size.contains(-1) ? size : flat && !radius.contains(-1) ? radius : List.of();
    Columns.Form form =
        more.size() == 2
            ? Columns.Form.SIZED
            : more.size() == 1
                ? Columns.Form.CIRCLE
                : options.geographic ? Columns.Form.DEGREES : Columns.Form.POINT;
    return Optional.of(
        ofParts(form, Stream.concat(Stream.of(xs, ys), more.stream().map(List::of)).toList()));
  }

  private Optional<Columns> usual(Columns.Form form, String... patterns) {
    List<List<Integer>> parts = Stream.of(patterns).map(this::all).toList();
    return parts.contains(List.of()) ? Optional.empty() : Optional.of(ofParts(form, parts));
  }

  private Optional<Columns> geometry() {
    List<Integer> found = where(column -> GeometryText.is(sample.apply(column)));
    List<Integer> usual =
        found.stream().filter(column -> plain.get(column).matches(GEOMETRY)).toList();
    // A first geometry may be too long to be sampled.
    List<Integer> best =
        !usual.isEmpty()
            ? usual
            : !found.isEmpty()
                ? found
                : where(
                    column ->
                        (plain.get(column).matches("wk[tb]") && names.size() > 1)
                            || (plain.get(column).matches("(the)?geom(etry)?")
                                && sample.apply(column).isEmpty()));
    return best.isEmpty() ? Optional.empty() : Optional.of(one(Columns.Form.GEOMETRY, best));
  }

  private Optional<Columns> position() {
    List<Integer> pairs = where(column -> Angles.split(sample.apply(column)) != null);
    List<Integer> named =
        pairs.stream()
            .filter(
                column ->
                    plain
                        .get(column)
                        .matches(LONGITUDE_FIRST + "|" + LATITUDE_FIRST + "|" + POSITION))
            .toList();
    // Under any other name, only two precise angles are taken for a position, and only below a
    // header.
    List<Integer> best =
        !named.isEmpty()
            ? named
            : pairs.stream()
                .filter(
                    column ->
                        Angles.split(names.get(column)) == null
                            && !names.get(column).startsWith("column ")
                            && names.size() > 1
                            && Stream.of(Objects.requireNonNull(Angles.split(sample.apply(column))))
                                .allMatch(PRECISE.asMatchPredicate()))
                .toList();
    return best.isEmpty() ? Optional.empty() : Optional.of(one(order(best.get(0)), best));
  }

  /** A list is as GeoJSON has it, and text is as maps show it. */
  private Columns.Form order(int column) {
    String name = plain.get(column);
    return name.matches(LONGITUDE_FIRST)
            || (sample.apply(column).startsWith("[") && !name.matches(LATITUDE_FIRST))
        ? Columns.Form.LONGITUDE_LATITUDE
        : name.matches(LATITUDE_FIRST) ? Columns.Form.LATITUDE_LONGITUDE : Columns.Form.POSITION;
  }

  private Optional<Columns> among(Columns.Form form, List<List<Integer>> pairs) {
    return pairs.isEmpty() ? Optional.empty() : Optional.of(columns(form, pairs));
  }

  private Columns one(Columns.Form form, List<Integer> rivals) {
    return columns(form, rivals.stream().map(List::of).toList());
  }

  /** Takes the candidates for each part of the shape. Only those for x and y count as rivals. */
  private Columns ofParts(Columns.Form form, List<List<Integer>> parts) {
    List<Integer> first = parts.stream().map(part -> part.get(0)).toList();
    return new Columns(
        form,
        first,
        id,
        names,
        parts.stream()
            .limit(2)
            .filter(part -> part.size() > 1)
            .findFirst()
            .orElse(List.of())
            .stream()
            .map(names::get)
            .toList(),
        export);
  }

  /** Takes whole candidates. */
  private Columns columns(Columns.Form form, List<List<Integer>> candidates) {
    List<String> rivals =
        candidates.stream()
            .map(each -> each.stream().map(names::get).collect(Collectors.joining("/")))
            .toList();
    return new Columns(
        form, candidates.get(0), id, names, rivals.size() > 1 ? rivals : List.of(), export);
  }

  private static String bound(String end, String axis, String side) {
    return end + "(" + axis + ")|(" + axis + ")" + end + "|" + side;
  }

  private int first(String pattern) {
    return all(pattern).stream().findFirst().orElse(-1);
  }

  private List<Integer> all(String pattern) {
    Pattern compiled = Pattern.compile(pattern);
    return where(column -> compiled.matcher(plain.get(column)).matches());
  }

  private List<Integer> where(IntPredicate test) {
    return IntStream.range(0, names.size()).filter(test).boxed().toList();
  }

  /** A column without a name goes by its number. */
  private int named(String name) {
    return names.contains(name)
        ? names.indexOf(name)
        : where(
                column ->
                    names.get(column).equalsIgnoreCase(name.strip())
                        || (names.get(column).equals("column " + name)
                            && names.get(0).equals("column 1")
                            && names.get(names.size() - 1).startsWith("column ")))
            .stream()
            .findFirst()
            .orElse(-1);
  }
}
