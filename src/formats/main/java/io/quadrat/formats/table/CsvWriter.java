package io.quadrat.formats.table;

import com.google.protobuf.Value;
import io.quadrat.api.Json;
import io.quadrat.formats.Extras;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Names;
import io.quadrat.formats.Words;
import io.quadrat.formats.json.JsonText;
import io.quadrat.index.collider.Fields;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Space;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.World;
import java.io.PrintWriter;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;

/**
 * Writes each collider's name, centre and properties. If that would not load back as it was, a last
 * column has the rest. A first pass finds the columns.
 */
public final class CsvWriter {
  private static final String RENAMED = "property ";

  private final World settings;
  private final Function<Shape, io.quadrat.geometry.Shape> shapes;
  private final PrintWriter out;
  private final List<String> fixed;

  /** Each property, and whether it has been text or a number. */
  private final Map<String, Set<Value.KindCase>> kinds = new LinkedHashMap<>();

  private final Set<Boolean> keyed = new HashSet<>();
  private boolean extended;
  private boolean begun;

  public CsvWriter(
      World settings, Function<Shape, io.quadrat.geometry.Shape> shapes, PrintWriter out) {
    this.settings = settings;
    this.shapes = shapes;
    this.out = out;
    fixed =
        settings.getSpace() == Space.SPACE_GEOGRAPHIC
            ? List.of("id", "longitude", "latitude")
            : List.of("id", "x", settings.getUpAxis() == UpAxis.UP_AXIS_Y ? "z" : "y");
  }

  public void survey(Collider collider) {
    collider
        .getProperties()
        .getFieldsMap()
        .forEach(
            (name, value) -> {
              kinds.computeIfAbsent(name, first -> new HashSet<>()).add(value.getKindCase());
              extended |= value.hasStringValue() && couldBeMisread(value.getStringValue());
            });
    keyed.add(collider.getKey().isEmpty());
    extended =
        extended
            || !extras(collider, null).isEmpty()
            || !Table.clean(collider.getKey()).equals(collider.getKey())
            || NonRows.looksLikeTotal(collider.getKey());
  }

  public void header() {
    List<String> names =
        Stream.concat(fixed.stream(), kinds.keySet().stream().map(this::columnOf)).toList();
    Columns found = Columns.find(Table.names(names), column -> "", new LoadOptions()).orElse(null);
    extended |=
        keyed.size() > 1
            || kinds.values().stream().anyMatch(seen -> seen.size() > 1)
            || !names.subList(fixed.size(), names.size()).equals(List.copyOf(kinds.keySet()))
            || found == null
            || !found.shape().equals(List.of(1, 2))
            || !found.rivals().isEmpty();
    row(Stream.concat(names.stream(), extended ? Stream.of(Extras.NAME) : Stream.empty()));
  }

  public void write(Collider collider) {
    io.quadrat.geometry.Shape shape = shapes.apply(collider.getShape());
    Stream<String> own =
        Stream.of(
            Cells.guarded(Words.name(collider)), Fields.text(shape.x()), Fields.text(shape.y()));
    Stream<String> properties =
        kinds.keySet().stream()
            .map(name -> cell(collider.getProperties().getFieldsMap().get(name)));
    // Nothing else in the file could tell the dimensions.
    Stream<String> rest =
        extended
            ? Stream.of(extras(collider, !begun && settings.getDimensions() > 2 ? settings : null))
            : Stream.empty();
    begun = true;
    row(Stream.of(own, properties, rest).flatMap(Function.identity()));
  }

  /** What a cell of a file with extras stands for. Null is nothing. */
  static @Nullable Object valueOf(String cell) {
    return cell.isEmpty()
        ? null
        : Cells.isQuantity(cell) ? (Object) Double.parseDouble(cell) : Cells.unguarded(cell);
  }

  static String propertyOf(String column) {
    return !column.startsWith(RENAMED)
        ? Cells.unguarded(column)
        : column.startsWith(RENAMED + '"')
            ? JsonText.parse(column.substring(RENAMED.length())).asText()
            : column.substring(RENAMED.length());
  }

  private String columnOf(String name) {
    if (name.isEmpty()
        || !Table.clean(name).equals(name)
        || name.startsWith(RENAMED)
        || name.startsWith("'")) {
      return RENAMED + Json.print(Json.value(name));
    }
    return fixed.contains(name) || name.equals(Extras.NAME) ? RENAMED + name : Cells.guarded(name);
  }

  private String extras(Collider collider, @Nullable World world) {
    Collider.Builder rest = collider.toBuilder().clearId().clearProperties().clearPlacement();
    String key = collider.getKey();
    if (!Names.isId(key) && Cells.unguarded(Cells.guarded(key)).equals(key)) {
      rest.clearKey();
    }
    if (collider.getShape().hasPoint() && settings.getDimensions() <= 2) {
      rest.clearShape();
    }
    collider
        .getProperties()
        .getFieldsMap()
        .forEach(
            (name, value) -> {
              Object back = valueOf(cell(value));
              if (back == null || !Json.value(back).equals(value)) {
                rest.getPropertiesBuilder().putFields(name, value);
              }
            });
    return Extras.text(rest, world);
  }

  /** In a file without extras, where spaces are dropped and numbers have many spellings. */
  private static boolean couldBeMisread(String text) {
    return !Table.clean(text).equals(text)
        || Cells.isQuantity(Cells.plain(text, false))
        || Cells.isQuantity(Cells.plain(text, true));
  }

  private static String cell(@Nullable Value value) {
    return value == null || value.hasNullValue()
        ? ""
        : value.hasNumberValue() ? Words.text(value) : Cells.guarded(Words.text(value));
  }

  private void row(Stream<String> cells) {
    out.println(CSVFormat.DEFAULT.format(cells.toArray()));
  }
}
