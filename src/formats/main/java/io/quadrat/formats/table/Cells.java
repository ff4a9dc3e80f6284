package io.quadrat.formats.table;

import com.google.common.base.CharMatcher;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** How people write numbers, and the lack of one, in a cell. */
public final class Cells {
  private static final Set<String> MISSING =
      Set.of(
          "", "na", "n/a", "n.a.", "nan", "null", "none", "nil", "<na>", "\\n", "-", "--", "\u2013",
          "\u2014", "?", ".", "#n/a", "#na", "#nv", "#div/0!", "#value!", "#ref!", "#num!",
          "#name?", "#null!");

  /** What a spreadsheet would take for a formula. */
  private static final Pattern FORMULA = Pattern.compile("(?s)([\\t\\r]|\\s*[=+@-]).*");

  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");

  /** A number that loses nothing as a double: no leading zero or plus, and few enough digits. */
  private static final Pattern QUANTITY =
      Pattern.compile(
          "-?(0|[1-9]\\d{0,14}|(?=\\.))(\\.\\d++([eE]\\d\\d?)?|(\\.\\d++)?[eE][-+]\\d\\d?)?");

  /** In threes, or as in India. */
  private static final Pattern GROUPED =
      Pattern.compile("-?[1-9](\\d{0,2}(_\\d{3}){1,5}|\\d?(_\\d\\d){1,5}_\\d{3})(\\.\\d++)?");

  private static final CharMatcher SPACES = CharMatcher.anyOf(" '\u2019\u202F\u2009");

  private Cells() {}

  public static boolean isMissing(String cell) {
    return cell.length() < 8
        && (cell.isEmpty() || !Character.isDigit(cell.charAt(0)))
        && MISSING.contains(cell.toLowerCase(Locale.ROOT));
  }

  public static boolean isQuantity(String plain) {
    return !plain.isEmpty()
        && (Character.isDigit(plain.charAt(0)) || plain.charAt(0) == '-' || plain.charAt(0) == '.')
        && QUANTITY.matcher(plain).matches();
  }

  /** The cell with a decimal point and no groups. It may still be no number. */
  static String plain(String cell, boolean decimalComma) {
    String text = ascii(cell);
    char group = decimalComma ? '.' : ',';
    if (text.indexOf(group) < 0 && SPACES.matchesNoneOf(text)) {
      return decimalComma ? text.replace(',', '.') : text;
    }
    String marked = SPACES.replaceFrom(text.replace(group, '_'), '_').replace(',', '.');
    return text.indexOf('_') < 0 && GROUPED.matcher(marked).matches()
        ? marked.replace("_", "")
        : "";
  }

  /** NaN if it is no number. */
  static double number(String plain) {
    return NUMBER.matcher(plain).matches() ? Double.parseDouble(plain) : Double.NaN;
  }

  /** For a number without thousands, whose fraction may follow either mark. */
  static double loosely(String cell) {
    return number(ascii(cell).replace(',', '.'));
  }

  static String guarded(String text) {
    return FORMULA.matcher(text).matches() ? "'" + text : text;
  }

  /** Takes off the apostrophe that keeps text from being a formula. */
  static String unguarded(String cell) {
    return cell.startsWith("'") && FORMULA.matcher(cell.substring(1)).matches()
        ? cell.substring(1)
        : cell;
  }

  /** With plain digits, and a plain minus in front. */
  private static String ascii(String cell) {
    String text = cell;
    if (!CharMatcher.ascii().matchesAllOf(cell)) {
      char[] letters = cell.replace('\u2212', '-').replace('\u2013', '-').toCharArray();
      for (int i = 0; i < letters.length; i++) {
        letters[i] =
            letters[i] >= '\uFF0C' && letters[i] <= '\uFF19'
                ? (char) (letters[i] - 0xFEE0)
                : letters[i];
      }
      text = new String(letters);
    }
    // Accounts write a loss as (12.5) or 12.5-.
    int last = text.length() - 1;
    if (last > 1 && text.charAt(0) == '(' && text.charAt(last) == ')') {
      return "-" + text.substring(1, last);
    }
    return last > 0 && text.charAt(last) == '-' ? "-" + text.substring(0, last) : text;
  }
}
