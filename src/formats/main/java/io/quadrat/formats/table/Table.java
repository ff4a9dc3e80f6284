package io.quadrat.formats.table;

import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Names;
import io.quadrat.formats.Source;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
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

  /** The columns, if the first of these rows is their header. */
  static Optional<Columns> underFirst(List<List<String>> rows, LoadOptions options) {
    List<String> names = names(rows.get(0));
    IntFunction<String> samples = samples(rows.subList(1, rows.size()));
    return names.stream().anyMatch(GeometryText::is)
        ? Optional.empty()
        : Columns.find(names, samples, options).filter(found -> !isData(found, samples));
  }

  /** The columns of rows that have no header, which go by their numbers. */
  static Optional<Columns> numbered(List<List<String>> rows, LoadOptions options) {
    IntFunction<String> samples = samples(rows);
    return Columns.find(
        names(Collections.nCopies(rows.isEmpty() ? 0 : rows.get(0).size(), "")),
        column -> GeometryText.is(samples.apply(column)) ? samples.apply(column) : "",
        options);
  }

  /**
   * A row may just happen to hold the numbers of the columns that were asked for. It is a header
   * only if it counts from 0, as that of pandas does, or has a word above a number.
   */
  private static boolean isData(Columns found, IntFunction<String> samples) {
    List<String> names = found.names();
    int skipped = names.get(0).equals("column 1") ? 1 : 0;
    return found.shape().stream().allMatch(column -> Names.isId(names.get(column)))
        && !IntStream.range(skipped, names.size())
            .allMatch(column -> names.get(column).equals(String.valueOf(column - skipped)))
        && IntStream.range(0, names.size())
            .noneMatch(
                column ->
                    Double.isNaN(Cells.loosely(names.get(column)))
                        && !Cells.isMissing(names.get(column))
                        && !names.get(column).startsWith("column ")
                        && !Double.isNaN(Cells.loosely(samples.apply(column))));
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
