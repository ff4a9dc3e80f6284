package io.quadrat.formats.table;

import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import io.quadrat.formats.Names;
import io.quadrat.index.collider.Fields;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a number format of Excel says a number is: a date, a time, a duration or a code. Its
 * rounding, units and percent signs are only for show.
 */
final class ExcelFormat {

  /** What is shown as it is. */
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|[\\\\_*].");

  private static final Pattern BRACKETS = Pattern.compile("\\[[^]\\[]*]|general|standard|g/.*");
  private static final Pattern CONDITION = Pattern.compile("\\[([<=>]{1,2}) *(-?\\d+\\.?\\d*)]");
  private static final Pattern ELAPSED = Pattern.compile("\\[(h+|m+|s+)]");
  private static final Pattern ZEROS = Pattern.compile("0{2,20}");
  private static final LocalDate EPOCH = LocalDate.of(1899, 12, 30);
  private static final LocalDate MAC_EPOCH = LocalDate.of(1904, 1, 1);
  private static final long DAY_MILLIS = 86_400_000;

  /** The days on which the years 1 and 10000 begin. */
  private static final int FIRST_DAY = -693_593;

  private static final int END_DAY = 2_958_466;

  static final ExcelFormat GENERAL = new ExcelFormat("");

  private enum Kind {
    NUMBER,
    DATE,
    TIME,
    DATE_AND_TIME,
    DURATION
  }

  /** A part between semicolons, for the numbers that meet its condition. */
  private record Section(String comparison, double bound, Kind kind, int digits) {
    boolean takes(double number) {
      return comparison.contains(number < bound ? "<" : number > bound ? ">" : "=");
    }
  }

  private final List<Section> sections = new ArrayList<>();

  ExcelFormat(String code) {
    // A fourth section is for text.
    List<String> parts =
        Splitter.on(';')
            .splitToStream(LITERAL.matcher(code).replaceAll("").toLowerCase(Locale.ROOT))
            .limit(3)
            .filter(part -> !part.contains("@"))
            .toList();
    for (String part : parts) {
      Matcher condition = CONDITION.matcher(part);
      boolean stated = condition.find();
      String bare = BRACKETS.matcher(part).replaceAll("");
      String usual =
          sections.size() == parts.size() - 1
              ? "<=>"
              : !sections.isEmpty() ? "<" : parts.size() == 2 ? ">=" : ">";
      sections.add(
          new Section(
              stated ? condition.group(1) : usual,
              stated ? Double.parseDouble(condition.group(2)) : 0,
              ELAPSED.matcher(part).find() ? Kind.DURATION : kind(bare),
              ZEROS.matcher(bare.replaceAll("[- ]", "")).matches()
                  ? bare.replaceAll("[- ]", "").length()
                  : 0));
    }
  }

  /** One that a file names only by number. Those from 27 to 36 and above 49 are Asian. */
  static ExcelFormat builtIn(int id) {
    return new ExcelFormat(
        switch (id) {
          case 14, 15, 16, 17, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58, 71, 72, 73, 74, 81 ->
              "d";
          case 18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80 -> "h";
          // Some of these are a date in one language and a time in another.
          case 22, 34, 35, 52, 53, 55, 56, 77 -> "d h";
          case 46, 79 -> "[h]";
          default -> "";
        });
  }

  /** A cell that holds its date as text, in the same form as the others. */
  static String date(String iso) {
    try {
      return text(LocalDateTime.parse(iso));
    } catch (DateTimeParseException e) {
      // A date or time alone, one with a zone, or a duration.
      return iso;
    }
  }

  String text(double number, boolean from1904) {
    Section section = sections.stream().filter(each -> each.takes(number)).findFirst().orElse(null);
    if (section == null || section.kind == Kind.NUMBER || number < FIRST_DAY || number >= END_DAY) {
      String text = Fields.text(number);
      // Postal codes are often numbers that are shown with their zeros.
      return section != null && section.digits > 0 && Names.isId(text)
          ? Strings.padStart(text, section.digits, '0')
          : text;
    }
    long millis = Math.round(number * DAY_MILLIS);
    long day = Math.floorDiv(millis, DAY_MILLIS);
    // A clock that has run past its day is a sum of hours, unless it is large enough for a date.
    if (section.kind == Kind.DURATION || (section.kind == Kind.TIME && day != 0 && day <= 366)) {
      return (millis < 0 ? "-" : "") + Duration.ofMillis(Math.abs(millis));
    }
    LocalDateTime time =
        (from1904 ? MAC_EPOCH : EPOCH).atStartOfDay().plus(millis, ChronoUnit.MILLIS);
    if (day == 0
        && (section.kind == Kind.TIME || (section.kind == Kind.DATE_AND_TIME && !from1904))) {
      return time.toLocalTime().toString();
    }
    // Excel counts a 29 February 1900.
    return from1904 || day < 1 || day > 60
        ? text(time)
        : day < 60 ? text(time.plusDays(1)) : text(time).replace("02-28", "02-29");
  }

  private static String text(LocalDateTime time) {
    return time.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? time.toLocalDate().toString()
        : time.toString();
  }

  private static Kind kind(String code) {
    // Letters beside digits are a unit or an exponent, but seconds may have a fraction.
    if (has(code.replaceAll("s[.,]0+", "s"), "0#?")) {
      return Kind.NUMBER;
    }
    boolean time = has(code, "hs");
    boolean date =
        has(code, "dye")
            || code.contains("mmm")
            || (!time && (has(code, "mb") || code.contains("aaa")));
    return date ? (time ? Kind.DATE_AND_TIME : Kind.DATE) : time ? Kind.TIME : Kind.NUMBER;
  }

  private static boolean has(String code, String letters) {
    return letters.chars().anyMatch(letter -> code.indexOf(letter) >= 0);
  }
}
