package io.quadrat.formats;

import com.google.common.primitives.Doubles;
import io.quadrat.api.PlaneShapes;
import io.quadrat.geometry.globe.GeoRings;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.v1.Area;
import io.quadrat.v1.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Changes the vertices of the flat shapes that files give. */
public final class Vertices {
  private Vertices() {}

  /** The change takes x0, y0, x1, y1, ... A rect becomes a polygon if its sides leave the axes. */
  public static Shape changed(Shape shape, UnaryOperator<double[]> change) {
    return switch (shape.getKindCase()) {
      case POINT -> {
        double[] at = change.apply(new double[] {shape.getPoint().getX(), shape.getPoint().getY()});
        yield PlaneShapes.point(at[0], at[1]);
      }
      case CIRCLE -> {
        double[] at =
            change.apply(new double[] {shape.getCircle().getX(), shape.getCircle().getY()});
        yield PlaneShapes.circle(at[0], at[1], shape.getCircle().getRadius());
      }
      case RECT -> rect(shape.getRect(), change);
      case PATH ->
          PlaneShapes.path(
              shape.getPath().getRadius(),
              change.apply(Doubles.toArray(shape.getPath().getXyList())));
      case POLYGON, AREA -> polygons(shape, rings -> rings.stream().map(change).toList());
      case COMPOUND -> parts(shape, part -> changed(part, change));
      default ->
          throw new IllegalArgumentException(
              "its coordinates cannot be converted; load it without --crs and --swap");
    };
  }

  /** Redraws outlines that jump the antimeridian or go around a pole. */
  public static Shape unwrapped(Shape shape) {
    return switch (shape.getKindCase()) {
      case POLYGON, AREA -> polygons(shape, Vertices::unwrapped);
      case COMPOUND -> parts(shape, Vertices::unwrapped);
      default -> shape;
    };
  }

  /** The greatest size of any coordinate. */
  public static double reach(Shape shape) {
    double[] most = {0};
    changed(
        shape,
        xy -> {
          Arrays.stream(xy).forEach(value -> most[0] = Math.max(most[0], Math.abs(value)));
          return xy;
        });
    return most[0];
  }

  private static List<double[]> unwrapped(List<double[]> given) {
    List<double[]> rings = new ArrayList<>(given.stream().map(GeoRings::unwrapped).toList());
    // On a sphere either ring of a band around a pole can be given as the outline.
    if (rings.size() > 1 && Rings.bounds(rings.get(0)).width() == 360) {
      rings.sort(Comparator.comparingDouble(ring -> -Math.abs(Rings.area(ring))));
    }
    double middle = Rings.bounds(rings.get(0)).x();
    rings.subList(1, rings.size()).replaceAll(hole -> GeoRings.near(hole, middle));
    return rings;
  }

  private static Shape rect(io.quadrat.v1.Rect rect, UnaryOperator<double[]> change) {
    double[] xy =
        change.apply(
            new double[] {
              rect.getMinX(),
              rect.getMinY(),
              rect.getMaxX(),
              rect.getMinY(),
              rect.getMaxX(),
              rect.getMaxY(),
              rect.getMinX(),
              rect.getMaxY()
            });
    return (xy[0] == xy[6] && xy[1] == xy[3]) || (xy[0] == xy[2] && xy[1] == xy[7])
        ? PlaneShapes.rect(xy[0], xy[1], xy[4], xy[5])
        : PlaneShapes.polygon(xy);
  }

  private static Shape polygons(Shape shape, UnaryOperator<List<double[]>> change) {
    if (shape.hasPolygon()) {
      return PlaneShapes.polygon(
          change.apply(List.of(Doubles.toArray(shape.getPolygon().getXyList()))).get(0));
    }
    Area.Builder area = Area.newBuilder();
    for (Area.Part part : shape.getArea().getPartsList()) {
      List<double[]> rings =
          change.apply(
              Stream.concat(Stream.of(part.getOutline()), part.getHolesList().stream())
                  .map(ring -> Doubles.toArray(ring.getXyList()))
                  .toList());
      area.mergeFrom(
          PlaneShapes.area(rings.get(0), rings.stream().skip(1).toArray(double[][]::new))
              .getArea());
    }
    return Shape.newBuilder().setArea(area).build();
  }

  private static Shape parts(Shape compound, UnaryOperator<Shape> change) {
    return PlaneShapes.compound(
        compound.getCompound().getPartsList().stream().map(change).toArray(Shape[]::new));
  }
}
