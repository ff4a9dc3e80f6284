package io.quadrat.cli;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.JsonFormat;
import io.quadrat.client.Shapes;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.globe.GeoRings;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.v1.Circle;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that give a region. */
final class RegionOptions {
  static final String NAMES =
      "--circle, --rect, --box, --point, --polygon, --path, --region and --shape";

  /** The vertices for each side of a box on the globe, whose sides bend. */
  private static final int STEPS = 16;

  @Option(
      names = "--circle",
      paramLabel = "X,Y,R",
      description =
          "A circle, or with Z a sphere. On the globe: longitude, latitude, and metres or a length such as 30km.")
  private @Nullable String circle;

  @Option(
      names = "--rect",
      paramLabel = "MIN_X,MIN_Y,MAX_X,MAX_Y",
      description = "A rectangle. In 3-D each corner has a Z.")
  private @Nullable String rect;

  @Option(
      names = "--box",
      paramLabel = "X,Y,WIDTH,HEIGHT,DEGREES",
      description = "A rectangle around X,Y, turned.")
  private @Nullable String box;

  @Option(names = "--point", paramLabel = "X,Y", description = "A point.")
  private @Nullable String point;

  @Option(
      names = "--polygon",
      paramLabel = "X,Y,X,Y,...",
      description = "A polygon, which may be concave.")
  private @Nullable String polygon;

  @Option(names = "--path", paramLabel = "X,Y,X,Y,...", description = "A line through points.")
  private @Nullable String path;

  @Option(
      names = "--region",
      paramLabel = "FILE",
      description = "All the geometry in a GeoJSON file.")
  private @Nullable Path file;

  @Option(
      names = "--buffer",
      paramLabel = "LENGTH",
      description = "Widens --path or --region by so much on each side.")
  private @Nullable String buffer;

  @Option(names = "--shape", paramLabel = "JSON", description = "Any shape, as the API has it.")
  private @Nullable String json;

  /** Null if none was given. */
  @Nullable Shape shape(Lengths lengths) throws IOException {
    if (Stream.of(circle, rect, box, point, polygon, path, file, json)
            .filter(Objects::nonNull)
            .count()
        > 1) {
      throw new IllegalArgumentException("give only one of " + NAMES);
    }
    if (buffer != null && path == null && file == null) {
      throw new IllegalArgumentException("--buffer needs --path or --region");
    }
    double radius = buffer == null ? 0 : lengths.read("--buffer", buffer);
    if (radius < 0) {
      throw new IllegalArgumentException("--buffer must not be negative");
    }
    if (circle != null) {
      double[] n = lengths.readAmong("--circle", circle, 3, 17, "X,Y,R", 1);
      Circle.Builder sphere = Circle.newBuilder().setX(n[0]).setY(n[1]).setRadius(n[n.length - 1]);
      return Shape.newBuilder()
          .setCircle(sphere.addAllHigher(DoubleArrayList.wrap(n).subList(2, n.length - 1)))
          .build();
    }
    if (rect != null) {
      return lengths.world().getDimensions() == 3
          ? cuboid(rect)
          : Shape.newBuilder().setRect(Remote.rect("--rect", rect)).build();
    }
    if (box != null) {
      double[] n = lengths.readAmong("--box", box, 5, 5, "X,Y,WIDTH,HEIGHT,DEGREES", 2, 3);
      return lengths.onGlobe()
          ? boxOnGlobe(n[0], n[1], n[2] / 2, n[3] / 2, Math.toRadians(n[4]))
          : Shapes.box(n[0], n[1], n[2] / 2, n[3] / 2, Math.toRadians(n[4]));
    }
    if (point != null) {
      int axes = Math.max(2, lengths.world().getDimensions());
      double[] n =
          Remote.numbers(
              "--point",
              point,
              axes,
              axes,
              axes == 2 ? "X,Y" : axes + " coordinates in this world");
      return Shapes.point(n[0], n[1], Arrays.copyOfRange(n, 2, n.length));
    }
    if (polygon != null) {
      return Shapes.polygon(
          Remote.numbers(
              "--polygon", polygon, 6, Integer.MAX_VALUE, "X,Y for three or more vertices"));
    }
    if (path != null) {
      return Shapes.path(
          radius,
          Remote.numbers("--path", path, 4, Integer.MAX_VALUE, "X,Y for two or more points"));
    }
    if (file != null) {
      return new RegionFile(lengths.onGlobe(), radius).read(file);
    }
    return json == null ? null : parse(json);
  }

  Selection selection(Lengths lengths, FilterOptions filter) throws IOException {
    Shape shape = shape(lengths);
    Selection.Builder selection = Selection.newBuilder().setFilter(filter.filter());
    return (shape == null ? selection : selection.setRegion(shape)).build();
  }

  private static Shape cuboid(String text) {
    double[] n =
        Remote.numbers("--rect", text, 6, 6, "MIN_X,MIN_Y,MIN_Z,MAX_X,MAX_Y,MAX_Z in a 3-D world");
    if (n[0] > n[3] || n[1] > n[4] || n[2] > n[5]) {
      throw new IllegalArgumentException("--rect takes its least corner first");
    }
    return Shapes.cuboid(
        Shapes.vector((n[0] + n[3]) / 2, (n[1] + n[4]) / 2, (n[2] + n[5]) / 2),
        Shapes.vector((n[3] - n[0]) / 2, (n[4] - n[1]) / 2, (n[5] - n[2]) / 2));
  }

  /** Each vertex has the distance and bearing from the middle that it would have on the plane. */
  private static Shape boxOnGlobe(
      double x, double y, double halfWidth, double halfHeight, double radians) {
    if (!(Math.min(halfWidth, halfHeight) >= 0
        && Math.hypot(halfWidth, halfHeight) < 90 * Sphere.METRES_PER_DEGREE
        && Math.abs(y) <= 90)) {
      throw new IllegalArgumentException(
          "on the globe, --box takes a latitude within -90 to 90, and a size from 0 to a diagonal of 20,000km");
    }
    int[] signs = {1, 1, -1, -1, 1, 1};
    double[] ring = new double[8 * STEPS];
    for (int i = 0; i < 4 * STEPS; i++) {
      int side = i / STEPS;
      double share = (double) (i % STEPS) / STEPS;
      double along = halfWidth * (signs[side] + share * (signs[side + 1] - signs[side]));
      double across = halfHeight * (signs[side + 1] + share * (signs[side + 2] - signs[side + 1]));
      Vec vertex =
          Sphere.destination(x, y, Math.atan2(along, across) - radians, Math.hypot(along, across));
      ring[2 * i] = vertex.x();
      ring[2 * i + 1] = vertex.y();
    }
    return Shapes.polygon(GeoRings.unwrapped(ring));
  }

  private static Shape parse(String json) {
    try {
      Shape.Builder shape = Shape.newBuilder();
      JsonFormat.parser().merge(json, shape);
      return shape.build();
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException("--shape cannot be read: " + e.getMessage(), e);
    }
  }
}
