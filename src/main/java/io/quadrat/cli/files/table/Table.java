package io.quadrat.cli.files.table;

import io.quadrat.cli.files.LoadOptions;
import io.quadrat.cli.files.Source;
import java.io.IOException;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Rows of text under a header. */
interface Table {
  /** How many rows are searched for the header, and for samples of each column. */
  int TITLE_ROWS = 30;

  /** Passes each row below the header, with its number. */
  void rows(BiConsumer<Long, List<String>> each) throws IOException;

  /** What a row is called. */
  String unit();

  /** Whether numbers are likelier to have decimal commas, if nothing else tells. */
  default boolean leansToComma() {
    return false;
  }

  /** Whether a row may end before the header does. */
  default boolean isRagged() {
    return false;
  }

  static String clean(String cell) {
    return cell.replace('\u00A0', ' ').strip();
  }

  /** A column without a name is called by its number. */
  static List<String> names(List<String> header) {
    return IntStream.range(0, header.size())
        .mapToObj(
            column ->
                clean(header.get(column)).isEmpty()
                    ? "column " + (column + 1)
                    : clean(header.get(column)))
        .toList();
  }

  /** The first value of each column. */
  static IntFunction<String> samples(List<List<String>> rows) {
    return column ->
        rows.stream()
            .filter(row -> column < row.size())
            .map(row -> clean(row.get(column)))
            .filter(cell -> !Cells.isMissing(cell))
            .findFirst()
            .orElse("");
  }

  static IOException noHeader(Source source, LoadOptions options) {
    return new IOException(
        source.name()
            + " has no header with "
            + (options.geometryColumn != null
                ? "the column given as --geometry"
                : options.xColumn == null && options.yColumn == null
                    ? "longitude and latitude, or x and y; name the columns with --x and --y, or number them if there is no header"
                    : "the columns given as --x and --y"));
  }
}
