package io.quadrat.formats.table;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import io.quadrat.formats.Format;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.MemoryLimit;
import io.quadrat.formats.Source;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * Delimited text. The header is the first line, under any title, whose names hold a shape.
 *
 * @param above the lines before the header
 * @param quoted whether quotes enclose cells, which in text with tabs they often do not
 */
public record CsvTable(Source source, char delimiter, int above, boolean headed, boolean quoted)
    implements Table {
  private static final String DELIMITERS = ",;\t|";
  private static final Splitter BLANKS = Splitter.on(CharMatcher.whitespace()).omitEmptyStrings();

  public static Format open(Source source, LoadOptions options) throws IOException {
    List<String> lines = source.head(1 << 20).lines().limit(2L * TITLE_ROWS).toList();
    if (lines.stream().allMatch(String::isBlank)) {
      throw new IOException(source.name() + " is empty");
    }
    // A title is words between spaces too, so those come last.
    for (String delimiters :
        GeometryText.is(lines.get(0).strip()) ? List.<String>of() : List.of(DELIMITERS, " ")) {
      for (int line = 0; line < Math.min(lines.size(), TITLE_ROWS); line++) {
        for (char delimiter : byCount(delimiters, lines.get(line))) {
          List<List<String>> rows = preview(lines.subList(line, lines.size()), delimiter);
          boolean fits =
              !rows.isEmpty()
                  && (delimiter != ' '
                      || (rows.size() > 1
                          && rows.get(1).size() == rows.get(0).size()
                          && CharMatcher.anyOf(DELIMITERS).matchesNoneOf(lines.get(line))));
          Columns columns = fits ? Table.underFirst(rows, options).orElse(null) : null;
          if (columns != null) {
            return new CsvTable(source, delimiter, line, true, true).format(columns, options);
          }
        }
      }
    }
    char delimiter = delimiterOf(lines.get(0));
    return new CsvTable(source, delimiter, 0, false, true)
        .format(
            Table.numbered(preview(lines, delimiter), options)
                .orElseThrow(() -> Table.noHeader(source, options)),
            options);
  }

  @Override
  public void rows(BiConsumer<Long, List<String>> each) throws IOException {
    long line = above + 1L;
    try (MemoryLimit text = new MemoryLimit(source, delimiter + ",")) {
      CSVParser parser = CSVParser.parse(below(text), dialect(delimiter, quoted));
      for (CSVRecord record : parser) {
        if (!headed || record.getRecordNumber() > 1) {
          each.accept(line, cells(record, delimiter));
        }
        line = above + parser.getCurrentLineNumber() + 1;
        text.release();
      }
    } catch (UncheckedIOException e) {
      if (!(e.getCause() instanceof org.apache.commons.csv.CSVException)) {
        throw Objects.requireNonNull(e.getCause());
      }
      throw new BadQuote(
          source.name() + " line " + line + ": a quote is not closed, or has text after it", e);
    }
  }

  @Override
  public String unit() {
    return "line";
  }

  /** Files with semicolons come from places with decimal commas. */
  @Override
  public boolean leansToComma() {
    return delimiter == ';';
  }

  private Format format(Columns columns, LoadOptions options) throws IOException {
    try {
      return new TableFormat(source, this, columns, options);
    } catch (BadQuote e) {
      if (delimiter != '\t' && delimiter != '|') {
        throw e;
      }
      return new TableFormat(
          source, new CsvTable(source, delimiter, above, headed, false), columns, options);
    }
  }

  private BufferedReader below(MemoryLimit text) throws IOException {
    BufferedReader reader = new BufferedReader(text);
    for (int skipped = 0; skipped < above; skipped++) {
      reader.readLine();
    }
    return reader;
  }

  /** For a line of data. The commas and spaces of WKT split nothing. */
  private static char delimiterOf(String line) {
    String bare = line.replaceAll("(?i)SRID=\\d+;|\\(.*\\)", "");
    char likeliest = byCount(DELIMITERS, bare).get(0);
    return bare.indexOf(likeliest) >= 0 ? likeliest : GeometryText.is(line.strip()) ? '\t' : ' ';
  }

  private static List<Character> byCount(String delimiters, String line) {
    return delimiters
        .chars()
        .mapToObj(each -> (char) each)
        .sorted(Comparator.comparingInt(each -> -CharMatcher.is(each).countIn(line)))
        .toList();
  }

  /** The rows that can be read of some lines, whose last may be cut off. */
  private static List<List<String>> preview(List<String> lines, char delimiter) {
    List<List<String>> rows = new ArrayList<>();
    try (CSVParser parser = CSVParser.parse(String.join("\n", lines), dialect(delimiter, true))) {
      parser.forEach(record -> rows.add(cells(record, delimiter)));
      return rows;
    } catch (IOException | UncheckedIOException e) {
      return rows;
    }
  }

  private static CSVFormat dialect(char delimiter, boolean quoted) {
    return CSVFormat.DEFAULT
        .builder()
        .setDelimiter(delimiter == ' ' ? '\t' : delimiter)
        .setQuote(quoted && delimiter != ' ' ? Character.valueOf('"') : null)
        .setIgnoreSurroundingSpaces(true)
        .setIgnoreEmptyLines(false)
        .get();
  }

  private static List<String> cells(CSVRecord record, char delimiter) {
    return delimiter == ' '
        ? BLANKS.splitToList(String.join(" ", record))
        : Arrays.asList(record.values());
  }

  private static final class BadQuote extends IOException {
    private static final long serialVersionUID = 1;

    BadQuote(String message, Throwable cause) {
      super(message, cause);
    }
  }
}
