package io.quadrat.cli;

import io.quadrat.client.Shapes;
import io.quadrat.v1.Circle;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that give a region. */
final class RegionOptions {
  @Option(
      names = "--circle",
      paramLabel = "X,Y,R",
      description = "A circle. On the globe: longitude, latitude, metres.")
  private @Nullable String circle;

  @Option(names = "--rect", paramLabel = "MIN_X,MIN_Y,MAX_X,MAX_Y", description = "A rectangle.")
  private @Nullable String rect;

  @Option(
      names = "--box",
      paramLabel = "X,Y,WIDTH,HEIGHT,DEGREES",
      description = "A rectangle around X,Y, turned.")
  private @Nullable String box;

  /** Null if none was given. */
  @Nullable Shape shape() {
    if (Stream.of(circle, rect, box).filter(Objects::nonNull).count() > 1) {
      throw new IllegalArgumentException("give only one of --circle, --rect and --box");
    }
    if (circle != null) {
      double[] n = Remote.numbers("--circle", circle, 3, 17, "X,Y,R");
      Circle.Builder sphere = Circle.newBuilder().setX(n[0]).setY(n[1]).setRadius(n[n.length - 1]);
      return Shape.newBuilder()
          .setCircle(sphere.addAllHigher(DoubleArrayList.wrap(n).subList(2, n.length - 1)))
          .build();
    }
    if (box != null) {
      double[] n = Remote.numbers("--box", box, 5, 5, "X,Y,WIDTH,HEIGHT,DEGREES");
      return Shapes.box(n[0], n[1], n[2] / 2, n[3] / 2, Math.toRadians(n[4]));
    }
    return rect == null ? null : Shape.newBuilder().setRect(Remote.rect("--rect", rect)).build();
  }

  Selection selection() {
    Shape shape = shape();
    return shape == null
        ? Selection.getDefaultInstance()
        : Selection.newBuilder().setRegion(shape).build();
  }
}
