package io.quadrat.formats.table;

import io.quadrat.formats.Archive;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.Format;
import io.quadrat.formats.Layers;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.formats.table.ExcelSheet.Cell;
import io.quadrat.formats.table.ExcelSheet.Kind;
import io.quadrat.formats.table.ExcelSheet.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;

/** The table in a sheet of an .xlsx workbook. A formula gives its last result. */
public final class ExcelTable implements Table {
  private static final Pattern COMMA_NUMBER = Pattern.compile("-?\\d+,\\d+");
  private static final Pattern LIKE_THOUSANDS = Pattern.compile("-?\\d{1,3}\\.\\d{3}");

  private final Source source;
  private final ExcelSheet sheet;
  private final LoadOptions options;
  private final Columns columns;

  /** The number of the header's row. */
  private final long header;

  /** Whether the text in its first rows has decimal commas. */
  private final boolean commas;

  private ExcelTable(
      Source source,
      ExcelSheet sheet,
      LoadOptions options,
      Columns columns,
      long header,
      boolean commas) {
    this.source = source;
    this.sheet = sheet;
    this.options = options;
    this.columns = columns;
    this.header = header;
    this.commas = commas;
  }

  public static Format open(Source source, Archive archive, LoadOptions options)
      throws IOException {
    Workbook book = new Workbook(source, archive);
    Map<String, ExcelTable> tables = new LinkedHashMap<>();
    for (Map.Entry<String, Source> sheet : book.sheets(!options.layers.isEmpty()).entrySet()) {
      find(source, new ExcelSheet(book, sheet.getValue()), options)
          .ifPresent(table -> tables.put(sheet.getKey(), table));
    }
    if (tables.isEmpty()) {
      throw Table.noHeader(source, options);
    }
    return Layers.choose(
        source,
        options,
        "sheet",
        tables.keySet(),
        name -> {
          ExcelTable table = Objects.requireNonNull(tables.get(name));
          return new TableFormat(source, table, table.columns, options);
        });
  }

  private static Optional<ExcelTable> find(Source source, ExcelSheet sheet, LoadOptions options)
      throws IOException {
    List<Row> rows = new ArrayList<>();
    sheet.rows(0, row -> rows.add(row) && rows.size() < 2 * TITLE_ROWS);
    List<List<String>> texts =
        rows.stream().map(row -> row.cells().stream().map(Cell::text).toList()).toList();
    boolean commas = rows.stream().anyMatch(ExcelTable::hasCommas);
    for (int row = 0; row < Math.min(rows.size(), TITLE_ROWS); row++) {
      Optional<Columns> found = Table.underFirst(texts.subList(row, texts.size()), options);
      if (found.isPresent()) {
        return Optional.of(
            new ExcelTable(source, sheet, options, found.get(), rows.get(row).number(), commas));
      }
    }
    return Table.numbered(texts, options)
        .map(found -> new ExcelTable(source, sheet, options, found, 0, commas));
  }

  @Override
  public void rows(BiConsumer<Long, List<String>> each) throws IOException {
    sheet.rows(
        header,
        row -> {
          checkFormulas(row);
          boolean besideCommas = commas || hasCommas(row);
          each.accept(
              row.number(), row.cells().stream().map(cell -> text(cell, besideCommas)).toList());
          return true;
        });
  }

  @Override
  public String unit() {
    return "row";
  }

  @Override
  public boolean isRagged() {
    return true;
  }

  /** A row without a place, such as one of totals, is skipped in any case. */
  private void checkFormulas(Row row) {
    List<Cell> cells = row.cells();
    if (cells.stream().anyMatch(cell -> cell.kind() == Kind.FORMULA_WITHOUT_RESULT)
        && columns.shape().stream()
            .allMatch(
                column ->
                    column < cells.size()
                        && (!cells.get(column).text().isEmpty()
                            || cells.get(column).kind() != Kind.TEXT))) {
      throw new BadFile(
          source.name()
              + " row "
              + row.number()
              + " has a formula without a result; recalculate and save the workbook in a spreadsheet");
    }
  }

  /** A true number keeps its value, whichever decimal mark the text around it has. */
  private String text(Cell cell, boolean besideCommas) {
    if (cell.kind() != Kind.NUMBER) {
      return cell.text();
    }
    if (options.decimal == LoadOptions.Decimal.COMMA && Cells.isQuantity(cell.text())) {
      return cell.text().replace('.', ',');
    }
    return besideCommas && LIKE_THOUSANDS.matcher(cell.text()).matches()
        ? cell.text() + "0"
        : cell.text();
  }

  private static boolean hasCommas(Row row) {
    return row.cells().stream().anyMatch(cell -> COMMA_NUMBER.matcher(cell.text()).matches());
  }
}
