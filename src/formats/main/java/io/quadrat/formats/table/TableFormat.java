package io.quadrat.formats.table;

import io.quadrat.formats.Extras;
import io.quadrat.formats.Feature;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Names;
import io.quadrat.formats.Source;
import io.quadrat.v1.World;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes features of a table's rows. A first pass finds how each column writes its values. */
final class TableFormat implements Format {
  private final Table table;
  private final Columns columns;
  private final int width;
  private final List<ColumnType> types;
  private final boolean commaFirst;
  private final List<String> notes = new ArrayList<>();

  /** In an export, the first row's last cell. */
  private @Nullable String firstExtras;

  private boolean longitudeFirst;
  private boolean surveyed;

  TableFormat(Source source, Table table, Columns found, LoadOptions options) throws IOException {
    found.check(source, options);
    Set<String> seen = new HashSet<>();
    for (String name : found.names()) {
      if (!seen.add(name)) {
        throw new IOException(
            source.name() + " has two columns named \"" + name + "\"; rename one");
      }
    }
    this.table = table;
    width = found.names().size();
    types = Stream.generate(ColumnType::new).limit(width).toList();
    NonRows others = new NonRows(found);
    rows(
        found,
        (line, cells) -> {
          if (cells.size() == width && others.why(cells) == null) {
            survey(found, line, cells);
          }
        });
    columns = longitudeFirst ? found.withLongitudeFirst() : found;
    commaFirst = decideDecimals(options);
  }

  @Override
  public Units units() {
    return columns.units();
  }

  @Override
  public String choices() {
    return columns.describe();
  }

  @Override
  public Optional<World> world() {
    return firstExtras == null || !firstExtras.startsWith("{\"world\"")
        ? Optional.empty()
        : Extras.world(Extras.parse(firstExtras));
  }

  @Override
  public void read(FeatureSink sink) throws IOException {
    notes.forEach(sink::note);
    NonRows others = new NonRows(columns);
    rows(
        columns,
        (line, cells) -> {
          String why = others.why(cells);
          sink.row(
              () -> table.unit() + " " + line,
              () -> why == null ? feature(cells) : Feature.skipped(why));
        });
  }

  private void rows(Columns header, BiConsumer<Long, List<String>> each) throws IOException {
    boolean export = header.isExport();
    table.rows(
        (line, given) -> {
          List<String> cells = new ArrayList<>(given);
          if (!export) {
            cells.replaceAll(Table::clean);
          }
          while (cells.size() > width && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
          }
          // A separator after the last name makes a column that the rows need not have.
          while (cells.size() < width
              && (table.isRagged()
                  || header.names().get(cells.size()).equals("column " + (cells.size() + 1)))) {
            cells.add("");
          }
          if (!cells.stream().allMatch(String::isEmpty)) {
            each.accept(line, cells);
          }
        });
  }

  private void survey(Columns header, long line, List<String> cells) {
    for (int column = 0; column < width; column++) {
      if (column != header.id() || header.isProperty(column)) {
        types.get(column).see(cells.get(column), line);
      }
    }
    if (!surveyed && header.form() != Columns.Form.GEOMETRY) {
      IntStream.range(0, width)
          .filter(column -> header.isProperty(column) && GeometryText.is(cells.get(column)))
          .mapToObj(header.names()::get)
          .forEach(
              name ->
                  notes.add(
                      "The geometries in \""
                          + name
                          + "\" stay text; --geometry makes them the shapes."));
    }
    surveyed = true;
    longitudeFirst |= header.showsLongitudeFirst(cells::get);
    if (firstExtras == null && header.isExport()) {
      firstExtras = cells.get(width - 1);
    }
  }

  /**
   * Positions tell best, as a degree has no thousands. Then come the other columns, and then the
   * delimiter.
   */
  private boolean decideDecimals(LoadOptions options) {
    int byPositions =
        columns.shape().stream()
            .mapToInt(
                column ->
                    columns.units() == Units.DEGREES
                        ? types.get(column).marks()
                        : types.get(column).evidence())
            .sum();
    int byOthers = types.stream().mapToInt(ColumnType::evidence).sum();
    int lean =
        options.decimal != null
            ? options.decimal == LoadOptions.Decimal.COMMA ? 1 : -1
            : byPositions != 0 ? byPositions : byOthers;
    for (int column = 0; column < width; column++) {
      ColumnType type = types.get(column);
      type.settle(lean, table.leansToComma(), options.decimal != null);
      if (!columns.isExport()
          && (columns.isProperty(column)
              || (columns.units() == Units.PLANAR && column != columns.id()))) {
        type.remark(columns.names().get(column), table.unit(), columns.isProperty(column))
            .ifPresent(notes::add);
      }
    }
    return lean > 0;
  }

  private Feature feature(List<String> cells) {
    if (cells.size() != width) {
      throw new IllegalArgumentException(
          "the header has " + width + " columns, and this row has " + cells.size());
    }
    Feature feature =
        columns.feature(
            cells::get, column -> types.get(column).coordinate(cells.get(column), commaFirst));
    boolean export = columns.isExport();
    for (int column = 0; column < width; column++) {
      Object value =
          !columns.isProperty(column)
              ? null
              : export
                  ? CsvWriter.valueOf(cells.get(column))
                  : types.get(column).value(cells.get(column));
      if (value != null) {
        feature.properties.put(
            export
                ? CsvWriter.propertyOf(columns.names().get(column))
                : columns.names().get(column),
            value);
      }
    }
    String name = columns.id() < 0 ? null : Cells.unguarded(cells.get(columns.id()));
    if (export) {
      // Its keys that look like numbers are in the extras.
      return feature
          .exactly(Extras.collider(Extras.parse(cells.get(width - 1))))
          .named(
              name != null && Names.isId(name) && !name.contains(".")
                  ? new BigInteger(name)
                  : name);
    }
    return feature.named(name);
  }
}
