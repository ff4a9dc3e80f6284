package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.api.PlaneShapes;
import io.quadrat.formats.json.JsonText;
import io.quadrat.v1.Shape;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.util.AffineTransformation;

/** The shapes of Tiled's objects. Its y runs down, so its clockwise is our positive turn. */
final class TiledObjects {
  private static final int SIDES = 48;

  private TiledObjects() {}

  /**
   * Null for one without a shape.
   *
   * @param own from the object's own coordinates, whose origin is its top left corner, to the
   *     world's
   */
  static @Nullable Shape shape(JsonNode object, AffineTransformation own) {
    double[] m = own.getMatrixEntries();
    double width = number(object, "width");
    double height = number(object, "height");
    double across = Math.hypot(m[0], m[3]);
    double down = Math.hypot(m[1], m[4]);
    boolean square = Math.abs(m[0] * m[1] + m[3] * m[4]) < 1e-9 * across * down;
    double[] centre = moved(m, width / 2, height / 2);
    if (object.has("unknown")) {
      throw new IllegalArgumentException(
          "<" + object.get("unknown").asText() + "> is not a known shape");
    }
    if (object.has("text")) {
      return null;
    }
    if (object.has("polygon") || object.has("polyline")) {
      double[] xy =
          moved(
              m,
              object
                  .path(object.has("polygon") ? "polygon" : "polyline")
                  .valueStream()
                  .flatMapToDouble(
                      at ->
                          DoubleStream.of(
                              JsonText.number("x", at.path("x")),
                              JsonText.number("y", at.path("y"))))
                  .toArray());
      return object.has("polygon") && xy.length >= 6
          ? PlaneShapes.polygon(xy)
          : PlaneShapes.path(0, xy);
    }
    if (object.path("point").asBoolean() || (width == 0 && height == 0)) {
      return PlaneShapes.point(m[2], m[5]);
    }
    if (object.path("capsule").asBoolean() && width != height) {
      double end = Math.min(width, height) / 2;
      double[] ends = moved(m, end, end, width - end, height - end);
      return square && Math.abs(across - down) < 1e-9
          ? PlaneShapes.capsule(ends[0], ends[1], ends[2], ends[3], end * across)
          : PlaneShapes.polygon(moved(m, capsule(width, height)));
    }
    if (object.path("ellipse").asBoolean() || object.path("capsule").asBoolean()) {
      return square && Math.abs(width * across - height * down) < 1e-9
          ? PlaneShapes.circle(centre[0], centre[1], width * across / 2)
          : PlaneShapes.polygon(
              moved(
                  m,
                  IntStream.range(0, SIDES)
                      .mapToDouble(side -> 2 * Math.PI * side / SIDES)
                      .flatMap(
                          turn ->
                              DoubleStream.of(
                                  width / 2 * (1 + Math.cos(turn)),
                                  height / 2 * (1 + Math.sin(turn))))
                      .toArray()));
    }
    double[] xy = moved(m, 0, 0, width, 0, width, height, 0, height);
    if ((m[1] == 0 && m[3] == 0) || (m[0] == 0 && m[4] == 0)) {
      return PlaneShapes.rect(
          Math.min(xy[0], xy[4]),
          Math.min(xy[1], xy[5]),
          Math.max(xy[0], xy[4]),
          Math.max(xy[1], xy[5]));
    }
    return square
        ? PlaneShapes.box(
            centre[0], centre[1], width * across / 2, height * down / 2, Math.atan2(m[3], m[0]))
        : PlaneShapes.polygon(xy);
  }

  /** The outline of one that is stretched, and so is a capsule no more. */
  private static double[] capsule(double width, double height) {
    double end = Math.min(width, height) / 2;
    DoubleStream.Builder xy = DoubleStream.builder();
    for (int half = 0; half < 2; half++) {
      for (int step = 0; step <= SIDES / 2; step++) {
        double turn = Math.PI * (2.0 * step / SIDES + half - (width > height ? 0.5 : 0));
        xy.add((half == 0 ? width - end : end) + end * Math.cos(turn));
        xy.add((half == 0 ? height - end : end) + end * Math.sin(turn));
      }
    }
    return xy.build().toArray();
  }

  /** Right angles are exact. */
  static AffineTransformation turn(double degrees) {
    DoubleUnaryOperator exact = value -> degrees % 90 == 0 ? Math.rint(value) + 0.0 : value;
    return AffineTransformation.rotationInstance(
        exact.applyAsDouble(Math.sin(Math.toRadians(degrees))),
        exact.applyAsDouble(Math.cos(Math.toRadians(degrees))));
  }

  /** Its custom properties, as a list or, in early versions, an object. */
  static Map<String, @Nullable Object> properties(JsonNode owner) {
    Map<String, @Nullable Object> all = JsonText.members(owner.path("properties"));
    if (owner.path("properties").isArray()) {
      owner
          .get("properties")
          .forEach(
              property -> all.put(property.path("name").asText(), value(property.path("value"))));
    }
    return all;
  }

  /** Each item of a list is wrapped with its type, as a property is. */
  private static @Nullable Object value(JsonNode value) {
    if (value.isObject()) {
      Map<String, @Nullable Object> members = new LinkedHashMap<>();
      value.forEachEntry((name, member) -> members.put(name, value(member)));
      return members;
    }
    return value.isArray()
        ? value
            .valueStream()
            .map(item -> value(item.has("type") && item.has("value") ? item.get("value") : item))
            .toList()
        : JsonText.plain(value);
  }

  /** 0 if it is left out. */
  static double number(JsonNode owner, String name) {
    return owner.hasNonNull(name) ? JsonText.number(name, owner.get(name)) : 0;
  }

  private static double[] moved(double[] m, double... xy) {
    return IntStream.range(0, xy.length)
        .mapToDouble(
            i -> m[i % 2 * 3] * xy[i & ~1] + m[i % 2 * 3 + 1] * xy[i | 1] + m[i % 2 * 3 + 2] + 0.0)
        .toArray();
  }
}
