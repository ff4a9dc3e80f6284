package io.quadrat.cli;

import com.google.protobuf.MessageOrBuilder;
import com.google.protobuf.Struct;
import io.quadrat.api.Json;
import io.quadrat.formats.Words;
import io.quadrat.index.collider.Fields;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Placement;
import io.quadrat.v1.Rect;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Vector;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Results as text for people, or as JSON. */
public record Printer(PrintWriter out) {
  /** In bytes of the message: a point or sphere of the most dimensions. */
  private static final int LONGEST_SHAPE = 150;

  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\u2028\\u2029]");

  /** Users' text must not steer the terminal. */
  public static String safe(String text) {
    return CONTROL.matcher(text).replaceAll(" ");
  }

  public void line(String text) {
    out.println(safe(text));
    out.flush();
  }

  public void json(MessageOrBuilder message) {
    out.println(Json.print(message));
    out.flush();
  }

  /** Aligned columns under a header. */
  public void table(List<String> header, Stream<List<String>> body) {
    List<List<String>> rows = Stream.concat(Stream.of(header), body).toList();
    int[] widths = new int[header.size()];
    Arrays.setAll(
        widths, column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0));
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        line.append(row.get(column))
            .append(
                column == widths.length - 1
                    ? ""
                    : " ".repeat(widths[column] - row.get(column).length() + 2));
      }
      out.println(safe(line.toString().stripTrailing()));
    }
    out.flush();
  }

  void hits(List<Hit> hits) {
    table(
        List.of("ID", "DISTANCE", "SHAPE", "PROPERTIES"),
        hits.stream()
            .map(
                hit ->
                    List.of(
                        Words.name(hit.getCollider()),
                        String.format(Locale.ROOT, "%.1f", hit.getDistance()),
                        shape(hit.getCollider()),
                        properties(hit.getCollider().getProperties()))));
  }

  /** The hits of a cast. */
  void impacts(List<Hit> hits, int dimensions) {
    table(
        List.of("ID", "DISTANCE", "POINT", "NORMAL", "SHAPE", "PROPERTIES"),
        hits.stream()
            .map(
                hit ->
                    List.of(
                        Words.name(hit.getCollider()),
                        rounded(hit.getDistance()),
                        vector(hit.getPoint(), dimensions),
                        vector(hit.getNormal(), dimensions),
                        word(hit.getCollider().getShape().getKindCase())
                            + (hit.hasTriangle() ? " triangle " + hit.getTriangle() : "")
                            + (hit.hasPart() ? " part " + hit.getPart() : ""),
                        properties(hit.getCollider().getProperties()))));
  }

  @SuppressWarnings("SystemConsoleNull") // Only JDK 22 to 24 have a console for pipes too.
  static boolean isTerminal() {
    return System.console() != null;
  }

  /** Draws a bar over the last one, and wipes it at the end. */
  void progress(double share) {
    int filled = (int) (share * 30);
    out.print(
        share >= 1
            ? "\r" + " ".repeat(40) + "\r"
            : "\r["
                + "#".repeat(filled)
                + " ".repeat(30 - filled)
                + "] "
                + (int) (share * 100)
                + "%");
    out.flush();
  }

  /** What has too many numbers for a line is only named. */
  static String shape(Collider collider) {
    Shape shape = collider.getShape();
    if (collider.hasPlacement()) {
      Placement where = collider.getPlacement();
      boolean solid =
          where.getMin().getZ() != 0
              || where.getMax().getZ() != 0
              || shape.hasMesh()
              || shape.hasHull();
      return word(shape.getKindCase()) + " around " + vector(where.getCenter(), solid ? 3 : 2);
    }
    if (!shape.hasPolygon() && shape.getSerializedSize() > LONGEST_SHAPE) {
      return word(shape.getKindCase());
    }
    return shape.hasPoint() && shape.getPoint().getHigherCount() == 0
        ? Fields.text(shape.getPoint().getX()) + "," + Fields.text(shape.getPoint().getY())
        : Json.print(shape);
  }

  private static String vector(Vector vector, int dimensions) {
    return DoubleStream.of(vector.getX(), vector.getY(), vector.getZ())
        .limit(Math.max(2, dimensions))
        .mapToObj(Printer::rounded)
        .collect(Collectors.joining(","));
  }

  private static String rounded(double number) {
    return BigDecimal.valueOf(number)
        .setScale(4, RoundingMode.HALF_EVEN)
        .stripTrailingZeros()
        .toPlainString();
  }

  static String word(Enum<?> value) {
    return value.name().replaceFirst(".*_", "").toLowerCase(Locale.ROOT);
  }

  static String rect(Rect rect) {
    return DoubleStream.of(rect.getMinX(), rect.getMinY(), rect.getMaxX(), rect.getMaxY())
        .mapToObj(Fields::text)
        .collect(Collectors.joining(","));
  }

  private static String properties(Struct properties) {
    return properties.getFieldsMap().entrySet().stream()
        .map(field -> field.getKey() + "=" + Words.text(field.getValue()))
        .collect(Collectors.joining("  "));
  }
}
