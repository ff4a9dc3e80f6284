package io.quadrat.formats.table;

import com.google.common.base.Ascii;
import com.google.common.primitives.Longs;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import io.quadrat.formats.Words;
import io.quadrat.formats.Xml;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Streams the cells of one sheet of a workbook. */
final class ExcelSheet {
  private static final Pattern ADDRESS = Pattern.compile("([A-Z]{1,3})(\\d{1,7})");
  private static final Pattern LONG_DIGITS = Pattern.compile("-?\\d{16,}");
  private static final int MOST_MERGES = MemoryLimit.WHOLE_BYTES / 128;
  private static final Cell BLANK = new Cell("", Kind.TEXT);

  enum Kind {
    TEXT,
    NUMBER,
    FORMULA_WITHOUT_RESULT
  }

  record Cell(String text, Kind kind) {}

  record Row(long number, List<Cell> cells) {}

  /** A cell that reaches down over several rows. */
  private record Merge(int column, long lastRow) {}

  private record Merged(Cell cell, long lastRow) {}

  private final Workbook book;
  private final Source part;

  /** By their first rows. */
  private final Map<Long, List<Merge>> merges = new HashMap<>();

  private int mergeCount;

  /** Merges come after the rows, so they take a pass of their own, which also checks the XML. */
  ExcelSheet(Workbook book, Source part) throws IOException {
    this.book = book;
    this.part = part;
    Xml.each(part, "XML", "mergeCell"::equals, merge -> addMerge(merge.attribute("ref")));
  }

  /**
   * Passes the rows below this one, while they are wanted. A merged cell is in each of its rows.
   */
  void rows(long above, Predicate<Row> wanted) throws IOException {
    Map<Integer, Merged> open = new HashMap<>();
    try (ExcelXml xml = new ExcelXml(part)) {
      long number = 0;
      for (String name = xml.nextIn("sheetData"); !name.isEmpty(); name = xml.nextIn("sheetData")) {
        if (name.equals("row")) {
          Long given = Longs.tryParse(xml.attribute("r"));
          number = given == null ? number + 1 : given;
          Row row = new Row(number, cells(xml));
          if (number > above && !wanted.test(filled(row, open))) {
            return;
          }
        }
        xml.memory.release();
      }
    }
  }

  private Row filled(Row row, Map<Integer, Merged> open) {
    open.values().removeIf(merged -> merged.lastRow < row.number);
    if (row.cells.stream().anyMatch(cell -> !cell.equals(BLANK))) {
      open.forEach((column, merged) -> put(row.cells, column, merged.cell));
    }
    for (Merge merge : merges.getOrDefault(row.number, List.of())) {
      if (merge.column < row.cells.size()) {
        open.put(merge.column, new Merged(row.cells.get(merge.column), merge.lastRow));
      }
    }
    return row;
  }

  private List<Cell> cells(ExcelXml xml) throws IOException {
    List<Cell> cells = new ArrayList<>();
    int column = -1;
    for (String name = xml.nextIn("row"); !name.isEmpty(); name = xml.nextIn("row")) {
      if (name.equals("c")) {
        column = xml.attribute("r").isEmpty() ? column + 1 : column(address(xml.attribute("r")));
        put(cells, column, cell(xml));
      }
    }
    return cells;
  }

  private Cell cell(ExcelXml xml) throws IOException {
    String type = xml.attribute("t");
    ExcelFormat format = book.format(xml.attribute("s"));
    String value = "";
    boolean formula = false;
    boolean stored = false;
    for (String name = xml.nextIn("c"); !name.isEmpty(); name = xml.nextIn("c")) {
      formula |= name.equals("f");
      if (name.equals("v") || name.equals("is")) {
        value = name.equals("v") ? xml.text() : xml.richText();
        stored = true;
      }
    }
    boolean text = type.equals("str") || type.equals("inlineStr");
    value = text ? value : value.strip();
    // A program that cannot calculate writes nothing, or 0.
    if (formula && (text ? !stored : value.isEmpty() || (book.uncalculated && value.equals("0")))) {
      return new Cell("", Kind.FORMULA_WITHOUT_RESULT);
    }
    if (text || value.isEmpty()) {
      return new Cell(value, Kind.TEXT);
    }
    return switch (type) {
      case "", "n" -> new Cell(number(value, format), Kind.NUMBER);
      case "s" -> new Cell(book.text(value), Kind.TEXT);
      case "b" -> new Cell(String.valueOf(value.matches("(?i)1|true")), Kind.TEXT);
      case "d" -> new Cell(ExcelFormat.date(value), Kind.TEXT);
      case "e" -> new Cell(value, Kind.TEXT);
      default ->
          throw book.invalid(
              "\"" + Ascii.truncate(type, 20, "...") + "\" is not a known type of cell");
    };
  }

  /** What a double cannot hold stays as it is written. */
  private String number(String value, ExcelFormat format) {
    double number = Cells.number(value);
    return !Double.isFinite(number) || LONG_DIGITS.matcher(value).matches()
        ? value
        : format.text(number, book.from1904);
  }

  private void addMerge(String range) {
    int colon = range.indexOf(':');
    if (colon < 0) {
      return;
    }
    Matcher first = address(range.substring(0, colon));
    long firstRow = Long.parseLong(first.group(2));
    long lastRow = Long.parseLong(address(range.substring(colon + 1)).group(2));
    if (lastRow > firstRow) {
      if (++mergeCount > MOST_MERGES) {
        throw new BadFile(
            part.name()
                + " is past the limit of "
                + Words.count(MOST_MERGES, "merged cell")
                + " with this heap");
      }
      merges
          .computeIfAbsent(firstRow, row -> new ArrayList<>())
          .add(new Merge(column(first), lastRow));
    }
  }

  private Matcher address(String text) {
    Matcher address = ADDRESS.matcher(text);
    if (!address.matches()) {
      throw new BadFile(part.name() + " has a cell outside the sheet");
    }
    return address;
  }

  private static int column(Matcher address) {
    return address.group(1).chars().reduce(0, (number, letter) -> 26 * number + letter - 'A' + 1)
        - 1;
  }

  private static void put(List<Cell> cells, int column, Cell cell) {
    while (cells.size() <= column) {
      cells.add(BLANK);
    }
    cells.set(column, cell);
  }
}
