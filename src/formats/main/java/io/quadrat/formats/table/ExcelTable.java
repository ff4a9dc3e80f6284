package io.quadrat.formats.table;

import com.google.common.base.Strings;
import io.quadrat.formats.Archive;
import io.quadrat.formats.BadFile;
import io.quadrat.formats.Format;
import io.quadrat.formats.Layers;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Names;
import io.quadrat.formats.Source;
import io.quadrat.formats.Xml;
import io.quadrat.index.collider.Fields;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/**
 * A sheet of an .xlsx workbook. A formula gives its last result.
 *
 * @param header the number of the header's row
 */
public record ExcelTable(Source source, Path file, int sheet, long header) implements Table {
  /** What a number format shows as it is: quotes, escapes, colours and locales. */
  private static final Pattern LITERAL =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[[^]]*]|(?i:general)");

  private static final Pattern DATE = Pattern.compile("(?i)[dy]");
  private static final Pattern TIME = Pattern.compile("(?i)[hs]");
  private static final Pattern ADDRESS = Pattern.compile("([A-Z]{1,3}\\d{1,7})?");
  private static final Pattern ZEROS = Pattern.compile("0{2,20}");

  private static final Pattern XML = Pattern.compile("(?s)[\\s\\x00\\x80-\\xff]*(<.*)?");
  private static final Set<String> HELD =
      Set.of("si", "xf", "numFmt", "sheet", "Relationship", "Override");
  private static final Pattern COMMA_NUMBER = Pattern.compile("-?\\d+,\\d+");
  private static final Pattern LIKE_THOUSANDS = Pattern.compile("-?\\d{1,3}\\.\\d{3}");

  private interface Job {
    void run(ReadableWorkbook workbook) throws IOException;
  }

  /** The library reports a damaged workbook by any exception, and this is none of those. */
  private static final class ReceiverFailed extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final RuntimeException failure;

    ReceiverFailed(RuntimeException failure) {
      this.failure = failure;
    }
  }

  public static Format open(Source source, Archive archive, LoadOptions options)
      throws IOException {
    checkParts(archive);
    Map<String, ExcelTable> tables = new LinkedHashMap<>();
    Map<String, Columns> columns = new HashMap<>();
    read(
        source,
        archive.path(),
        workbook -> {
          for (Sheet sheet :
              workbook
                  .getSheets()
                  .filter(
                      each ->
                          !options.layers.isEmpty()
                              || each.getVisibility() == null
                              || each.getVisibility() == SheetVisibility.VISIBLE)
                  .toList()) {
            try (Stream<Row> all = sheet.openStream()) {
              List<Row> rows = all.limit(2L * TITLE_ROWS).toList();
              List<List<String>> texts = rows.stream().map(ExcelTable::cells).toList();
              for (int row = 0;
                  row < Math.min(rows.size(), TITLE_ROWS) && !tables.containsKey(sheet.getName());
                  row++) {
                Columns found =
                    Table.underFirst(texts.subList(row, texts.size()), options).orElse(null);
                if (found != null) {
                  tables.put(
                      sheet.getName(),
                      new ExcelTable(
                          source, archive.path(), sheet.getIndex(), rows.get(row).getRowNum()));
                  columns.put(sheet.getName(), found);
                }
              }
              if (!tables.containsKey(sheet.getName())) {
                Table.numbered(texts, options)
                    .ifPresent(
                        found -> {
                          tables.put(
                              sheet.getName(),
                              new ExcelTable(source, archive.path(), sheet.getIndex(), 0));
                          columns.put(sheet.getName(), found);
                        });
              }
            }
          }
        });
    if (tables.isEmpty()) {
      throw Table.noHeader(source, options);
    }
    return Layers.choose(
        source,
        options,
        "sheet",
        tables.keySet(),
        name ->
            new TableFormat(
                source,
                Objects.requireNonNull(tables.get(name)),
                Objects.requireNonNull(columns.get(name)),
                options));
  }

  @Override
  public void rows(BiConsumer<Long, List<String>> each) throws IOException {
    read(
        source,
        file,
        workbook -> {
          try (Stream<Row> rows = workbook.getSheet(sheet).orElseThrow().openStream()) {
            rows.filter(row -> row.getRowNum() > header)
                .forEach(row -> hand(row.getRowNum(), cells(row), each));
          }
        });
  }

  private static void hand(long row, List<String> cells, BiConsumer<Long, List<String>> receiver) {
    try {
      receiver.accept(row, cells);
    } catch (RuntimeException e) {
      throw new ReceiverFailed(e);
    }
  }

  @Override
  public String unit() {
    return "row";
  }

  @Override
  public boolean isRagged() {
    return true;
  }

  /**
   * The library has no limits, so ours see each part first. It holds a sheet's row, and the shared
   * parts whole, whatever their files are called.
   */
  private static void checkParts(Archive archive) throws IOException {
    for (String name : archive.names()) {
      Source part = archive.entry(name);
      if (!XML.matcher(part.magic()).matches()) {
        continue;
      }
      // Excel's own drawings are often not well-formed.
      boolean[] held = {name.endsWith(".vml")};
      if (!held[0]) {
        Xml.each(
            part,
            "XML",
            element -> {
              held[0] |= HELD.contains(element);
              return element.equals("row");
            },
            row -> {
              if (!row.all("c").allMatch(cell -> ADDRESS.matcher(cell.attribute("r")).matches())) {
                throw new BadFile(part.name() + " has a cell outside the sheet");
              }
            });
      }
      if (held[0]) {
        MemoryLimit.checkWhole(part, "<");
      }
    }
  }

  private static void read(Source source, Path file, Job job) throws IOException {
    try (ReadableWorkbook workbook =
        new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true))) {
      job.run(workbook);
    } catch (ReceiverFailed e) {
      throw e.failure;
    } catch (BadFile e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new IOException(
          source.name()
              + " is not a valid Excel workbook: "
              + Objects.requireNonNullElse(
                      e instanceof NullPointerException ? null : e.getMessage(),
                      "a part is missing")
                  .lines()
                  .findFirst()
                  .orElse("")
                  .replaceAll("[\\w.$]+Exception: ", ""),
          e);
    }
  }

  private static List<String> cells(Row row) {
    List<String> texts = row.stream().map(cell -> cell == null ? "" : text(cell)).toList();
    if (texts.stream().noneMatch(COMMA_NUMBER.asMatchPredicate())) {
      return texts;
    }
    // Beside text with a decimal comma, a true number 1.234 must not look like 1234.
    return IntStream.range(0, texts.size())
        .mapToObj(
            i ->
                LIKE_THOUSANDS.matcher(texts.get(i)).matches()
                        && row.getCell(i).getValue() instanceof BigDecimal
                    ? texts.get(i) + "0"
                    : texts.get(i))
        .toList();
  }

  private static String text(Cell cell) {
    if (!(cell.getValue() instanceof BigDecimal given)) {
      return cell.getValue() == null
          ? Objects.requireNonNullElse(cell.getRawValue(), "")
          : cell.getValue().toString();
    }
    double number = given.doubleValue();
    String format =
        LITERAL.matcher(Objects.requireNonNullElse(cell.getDataFormatString(), "")).replaceAll("");
    boolean date = DATE.matcher(format).find();
    if ((date || TIME.matcher(format).find()) && number >= 0 && number < 3e6) {
      LocalDateTime time =
          LocalDateTime.of(1899, 12, 30, 0, 0)
              .plus(Math.round(number * 86_400_000), ChronoUnit.MILLIS);
      time = number < 1 ? time : time.with(cell.asDate().toLocalDate());
      return number < 1 && !date
          ? time.toLocalTime().toString()
          : time.toLocalTime().equals(LocalTime.MIDNIGHT)
              ? time.toLocalDate().toString()
              : time.toString();
    }
    String text = Double.isFinite(number) ? Fields.text(number) : "";
    // Postal codes are often numbers that are shown with their zeros.
    return ZEROS.matcher(format).matches() && Names.isId(text)
        ? Strings.padStart(text, format.length(), '0')
        : text;
  }
}
