package io.quadrat.formats.table;

import com.google.common.base.CharMatcher;
import io.quadrat.formats.Names;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Knows the rows of a table that are no data: totals, notes, rules, units and repeated headers. It
 * takes them in order.
 */
final class NonRows {
  private static final Pattern TOTAL =
      Pattern.compile(
          "(?iu)(grand |sub[- ]?)?(totals?|sum|summe|gesamt(summe|ergebnis)?|totaal|totale|somme|suma|razem|итого|всего|合計|合计|总计|average|mean)\\b.{0,20}");
  private static final Pattern RULE = Pattern.compile("[-=_:+*]*");
  private static final Pattern UNIT =
      Pattern.compile(
          "(?i)[(\\[]?(°.?|(decimal.?)?deg\\w*.?\\w*|dd|k?m|met(er|re)s?|ft|px|wgs.?84|float\\d*|double|number|numeric|decimal|real)[)\\]]?");

  /** A line with several of these is data in another dialect. */
  private static final CharMatcher DELIMITERS = CharMatcher.anyOf(",;\t|");

  private final Columns columns;
  private final int first;

  /** Of the first column of the shape: since the last total, and of all. */
  private double subtotal;

  private double total;
  private long rows;
  private boolean numbered = true;

  NonRows(Columns columns) {
    this.columns = columns;
    first = columns.shape().get(0);
  }

  static boolean looksLikeTotal(String label) {
    return !label.isEmpty()
        && !Character.isDigit(label.charAt(0))
        && TOTAL.matcher(label).matches();
  }

  /** Words that follow "1 row", or null for data. */
  @Nullable String why(List<String> cells) {
    if (columns.isExport()) {
      return null;
    }
    String label = "";
    for (int column = 0; label.isEmpty() && column < cells.size(); column++) {
      label = cells.get(column);
    }
    String place = first < cells.size() ? cells.get(first) : "";
    boolean whole = cells.size() == columns.names().size();
    double value = whole ? Cells.loosely(place) : Double.NaN;
    if (looksLikeTotal(label) && isTotal(cells, label, place, value)) {
      subtotal = 0;
      return "of totals";
    }
    if (Double.isNaN(value)) {
      String why = whyNoNumber(cells, label, place, whole);
      if (why != null) {
        return why;
      }
    } else {
      subtotal += value;
      total += value;
    }
    rows++;
    numbered &= columns.id() >= 0 && whole && Names.isId(cells.get(columns.id()));
    return null;
  }

  private @Nullable String whyNoNumber(
      List<String> cells, String label, String place, boolean whole) {
    if (whole && columns.isPlaceless(cells::get)) {
      return "without a place";
    }
    if (whole && place.equalsIgnoreCase(columns.names().get(first))) {
      return "with the header again";
    }
    if (rows == 0 && UNIT.matcher(place).matches()) {
      return "of units";
    }
    boolean words =
        (label.startsWith("#") && !whole)
            || (cells.size() == 1
                && !whole
                && !Character.isDigit(label.charAt(0))
                && DELIMITERS.countIn(label) < 2);
    return words || cells.stream().allMatch(RULE.asMatchPredicate()) ? "of remarks" : null;
  }

  /** Total is also a name, as of a filling station, so the row must add up or have no place. */
  private boolean isTotal(List<String> cells, String label, String place, double value) {
    return Cells.isMissing(place)
        || (rows > 0
            && numbered
            && columns.id() < cells.size()
            && cells.get(columns.id()).equals(label))
        || (rows > 0
            && DoubleStream.of(subtotal, total, total / (double) rows)
                .anyMatch(
                    sum ->
                        Math.abs(sum - value)
                            <= 1e-9 * Math.abs(sum) + (rows > 1 ? roundingOf(place) : 0)));
  }

  /** Half of the last digit shown. */
  private static double roundingOf(String number) {
    int mark = Math.max(number.lastIndexOf('.'), number.lastIndexOf(','));
    return mark < 0 ? 0 : 0.5 * Math.pow(10, mark + 1 - number.length());
  }
}
