package io.quadrat.formats.table;

import com.google.common.base.Ascii;
import io.quadrat.index.collider.Fields;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Whether a column is numbers, and with which decimal mark. It is numbers only if all its values
 * are, so that 00501 and 10001 are both text.
 */
public final class ColumnType {
  private static final int SURELY_TEXT = 100;

  /** How many values would be no number, were the mark a point or a comma. */
  private long notPointed;

  private long notComma;

  private long numbers;
  private long words;
  private int marks;
  private String firstWord = "";
  private long firstWordLine;

  /** A value such as 1.234, which the mark decides. */
  private String ambiguous = "";

  /** A value that is a negative number only in accounts. */
  private String loss = "";

  private boolean comma;
  private boolean numeric;
  private boolean forced;

  public void see(String cell, long line) {
    if (Cells.isMissing(cell) || (words > SURELY_TEXT && numbers == 0)) {
      return;
    }
    boolean hasPoint = cell.indexOf('.') >= 0;
    boolean hasComma = cell.indexOf(',') >= 0;
    boolean pointed = Cells.isQuantity(Cells.plain(cell, false));
    boolean withComma =
        (hasPoint || hasComma) ? Cells.isQuantity(Cells.plain(cell, true)) : pointed;
    notPointed += pointed ? 0 : 1;
    notComma += withComma ? 0 : 1;
    if (pointed || withComma) {
      numbers++;
      marks = hasPoint == hasComma ? marks : hasComma ? 1 : -1;
      ambiguous =
          pointed && withComma && (hasPoint || hasComma) && ambiguous.isEmpty() ? cell : ambiguous;
      loss = cell.endsWith(")") || cell.endsWith("-") ? cell : loss;
    } else if (Double.isNaN(Cells.loosely(cell)) && words++ == 0) {
      firstWord = cell;
      firstWordLine = line;
    }
  }

  /** Positive if its numbers have commas in them, and negative if points. */
  int marks() {
    return marks;
  }

  /** Positive if only a decimal comma makes it numbers, and negative if only a point does. */
  int evidence() {
    return (notComma == 0 ? 1 : 0) - (notPointed == 0 ? 1 : 0);
  }

  /**
   * Ends the survey.
   *
   * @param lean the evidence of the whole table
   * @param leansToComma whether its delimiter goes with decimal commas
   * @param forced whether the user gave the mark
   */
  public void settle(int lean, boolean leansToComma, boolean forced) {
    this.forced = forced;
    comma =
        forced
            ? lean > 0
            : evidence() != 0
                ? evidence() > 0 && (lean > 0 || leansToComma)
                : lean != 0 ? lean > 0 : leansToComma && marks > 0;
    // Brackets alone are as likely to be an area code or a footnote.
    numeric = numbers > 0 && (comma ? notComma : notPointed) == 0 && (loss.isEmpty() || marks != 0);
    ambiguous = evidence() == 0 && (lean == 0 || comma == ambiguous.contains(".")) ? ambiguous : "";
  }

  /** What the user should know of how it was read. */
  Optional<String> remark(String name, String unit, boolean property) {
    if (numeric && !forced && !ambiguous.isEmpty()) {
      return Optional.of(
          "In \""
              + name
              + "\", "
              + ambiguous
              + " is read as "
              + Fields.text(Cells.number(Cells.plain(ambiguous, comma)))
              + "; --decimal "
              + (comma ? "point" : "comma")
              + " reads it the other way.");
    }
    return property && words > 0 && words < numbers
        ? Optional.of(
            "\""
                + name
                + "\" is text, as "
                + unit
                + " "
                + firstWordLine
                + " has \""
                + Ascii.truncate(firstWord, 40, "...")
                + "\" among its numbers.")
        : Optional.empty();
  }

  /** Null if it has none. */
  public @Nullable Object value(String cell) {
    if (!numeric) {
      return cell.isEmpty() ? null : Cells.unguarded(cell);
    }
    return Cells.isMissing(cell) ? null : (Object) Cells.number(Cells.plain(cell, comma));
  }

  /** A planar coordinate, also where another row is bad. NaN if it is no number. */
  double coordinate(String cell, boolean commaFirst) {
    boolean mark = (numeric || forced) ? comma : commaFirst;
    double number = Cells.number(Cells.plain(cell, mark));
    return Double.isNaN(number) && !forced ? Cells.number(Cells.plain(cell, !mark)) : number;
  }
}
