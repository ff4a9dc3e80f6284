package io.quadrat.cli.files;

import com.google.protobuf.Struct;
import io.quadrat.index.Rows;
import io.quadrat.server.convert.Json;
import io.quadrat.v1.Collider;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Delimited text. The header is the first line, under any title, whose names hold a shape. */
final class CsvFormat implements Format {
  private static final int TITLE_LINES = 30;
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

  /** A number that loses nothing as a double: no leading zero or plus, and few enough digits. */
  private static final Pattern QUANTITY =
      Pattern.compile("-?(0|[1-9]\\d{0,14})(\\.\\d+([eE]\\d\\d?)?|(\\.\\d+)?[eE][-+]\\d\\d?)?");

  private final Source source;
  private final char delimiter;
  private final int headerLine;
  private final Columns columns;

  /** A column is numbers only if all its values are, so that 00501 and 10001 are both text. */
  private final boolean[] textual;

  private CsvFormat(Source source, char delimiter, int headerLine, Columns columns)
      throws IOException {
    this.source = source;
    this.delimiter = delimiter;
    this.headerLine = headerLine;
    this.columns = columns;
    textual = new boolean[columns.names().size()];
    records(
        (line, cells) -> {
          for (int column = 0;
              cells.size() == textual.length && column < textual.length;
              column++) {
            textual[column] =
                textual[column]
                    || (columns.isProperty(column)
                        && !cells.get(column).isEmpty()
                        && !QUANTITY.matcher(pointed(cells.get(column))).matches());
          }
        });
  }

  static CsvFormat open(Source source, LoadOptions options) throws IOException {
    List<String> lines = source.head(1 << 18).lines().limit(TITLE_LINES).toList();
    if (lines.stream().allMatch(String::isBlank)) {
      throw new IOException(source.name() + " is empty");
    }
    for (int line = 0; line < lines.size(); line++) {
      for (char delimiter : ",;\t|".toCharArray()) {
        Columns columns = Columns.find(names(lines.get(line), delimiter), options).orElse(null);
        if (columns != null) {
          checkNames(source, columns, options);
          return new CsvFormat(source, delimiter, line + 1, columns);
        }
      }
    }
    throw new IOException(
        source.name()
            + " has no header with "
            + (options.xColumn == null && options.yColumn == null
                ? "longitude and latitude, or x and y; name the columns with --x and --y"
                : "the columns given as --x and --y"));
  }

  private static void checkNames(Source source, Columns columns, LoadOptions options)
      throws IOException {
    Set<String> seen = new HashSet<>();
    for (String name : columns.names()) {
      if (!seen.add(name)) {
        throw new IOException(source.name() + " has two columns named \"" + name + "\"");
      }
    }
    if (!columns.rivals(options).isEmpty()) {
      throw new IOException(
          source.name()
              + " is ambiguous, as it has both "
              + String.join(" and ", columns.rivals(options))
              + "; choose with --x and --y");
    }
  }

  private static List<String> names(String line, char delimiter) {
    try (CSVParser parser = CSVParser.parse(line, dialect(delimiter))) {
      List<String> cells = parser.stream().findFirst().map(CsvFormat::cells).orElse(List.of());
      return IntStream.range(0, cells.size())
          .mapToObj(
              column -> cells.get(column).isEmpty() ? "column " + (column + 1) : cells.get(column))
          .toList();
    } catch (IOException | UncheckedIOException e) {
      return List.of();
    }
  }

  private static CSVFormat dialect(char delimiter) {
    return CSVFormat.DEFAULT
        .builder()
        .setDelimiter(delimiter)
        .setIgnoreSurroundingSpaces(true)
        .setIgnoreEmptyLines(false)
        .get();
  }

  private static List<String> cells(CSVRecord record) {
    List<String> cells = new ArrayList<>(record.size());
    record.forEach(cell -> cells.add(cell.replace('\u00A0', ' ').strip()));
    return cells;
  }

  @Override
  public boolean isGeographic() {
    return columns.geographic();
  }

  @Override
  public String choices() {
    return columns.describe();
  }

  @Override
  public void read(Rows rows) throws IOException {
    records((line, cells) -> rows.row(line, () -> collider(cells)));
  }

  private void records(BiConsumer<Long, List<String>> each) throws IOException {
    long line = headerLine + 1L;
    try (BufferedReader reader = source.open()) {
      for (int skipped = 0; skipped < headerLine; skipped++) {
        reader.readLine();
      }
      CSVParser parser = CSVParser.parse(reader, dialect(delimiter));
      for (CSVRecord record : parser) {
        List<String> cells = cells(record);
        while (cells.size() > textual.length && cells.get(cells.size() - 1).isEmpty()) {
          cells.remove(cells.size() - 1);
        }
        if (!cells.stream().allMatch(String::isEmpty)) {
          each.accept(line, cells);
        }
        line = headerLine + parser.getCurrentLineNumber() + 1;
      }
    } catch (UncheckedIOException e) {
      throw new IOException(
          source.name() + " line " + line + ": a quote is not closed, or has text after it", e);
    }
  }

  private Collider.Builder collider(List<String> cells) {
    if (cells.size() != textual.length) {
      throw new IllegalArgumentException(
          "the header has " + textual.length + " columns, and this row has " + cells.size());
    }
    Collider.Builder collider =
        Collider.newBuilder()
            .setShape(columns.shapeOf(column -> number(column, cells.get(column))));
    Struct.Builder properties = Struct.newBuilder();
    for (int column = 0; column < cells.size(); column++) {
      String cell = cells.get(column);
      if (columns.isProperty(column) && !cell.isEmpty()) {
        properties.putFields(
            columns.names().get(column),
            Json.value(textual[column] ? cell : (Object) Double.parseDouble(pointed(cell))));
      }
    }
    if (properties.getFieldsCount() > 0) {
      collider.setProperties(properties);
    }
    return columns.id() < 0 ? collider : Columns.identify(collider, cells.get(columns.id()));
  }

  private double number(int column, String cell) {
    // A position has no thousands, so a comma in one is a decimal comma in any dialect.
    String text =
        (columns.geographic() ? cell.replace(',', '.') : pointed(cell)).replace('\u2212', '-');
    if (!NUMBER.matcher(text).matches()) {
      throw new IllegalArgumentException(
          columns.names().get(column)
              + (cell.isEmpty() ? " is empty" : " is \"" + cell + "\", which is not a number"));
    }
    return Double.parseDouble(text);
  }

  /** Files with semicolons come from places with decimal commas. */
  private String pointed(String cell) {
    return delimiter == ';' ? cell.replace(',', '.') : cell;
  }
}
