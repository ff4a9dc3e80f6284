package io.quadrat.api;

import com.google.common.primitives.Doubles;
import io.quadrat.v1.Area;
import io.quadrat.v1.Box;
import io.quadrat.v1.Capsule;
import io.quadrat.v1.Circle;
import io.quadrat.v1.Compound;
import io.quadrat.v1.Path;
import io.quadrat.v1.Point;
import io.quadrat.v1.Polygon;
import io.quadrat.v1.Rect;
import io.quadrat.v1.Shape;
import java.util.Arrays;
import java.util.List;

/** Builds the messages of shapes on the plane and the globe. */
public final class PlaneShapes {
  private PlaneShapes() {}

  /** Further numbers are the third and later coordinates. */
  public static Shape point(double x, double y, double... higher) {
    return Shape.newBuilder()
        .setPoint(Point.newBuilder().setX(x).setY(y).addAllHigher(Doubles.asList(higher)))
        .build();
  }

  public static Shape circle(double x, double y, double radius) {
    return Shape.newBuilder()
        .setCircle(Circle.newBuilder().setX(x).setY(y).setRadius(radius))
        .build();
  }

  public static Shape rect(double minX, double minY, double maxX, double maxY) {
    return Shape.newBuilder().setRect(bounds(minX, minY, maxX, maxY)).build();
  }

  /** A rectangle around (x, y), turned by an angle in radians. */
  public static Shape box(double x, double y, double halfWidth, double halfHeight, double radians) {
    return Shape.newBuilder()
        .setBox(
            Box.newBuilder()
                .setX(x)
                .setY(y)
                .setHalfWidth(halfWidth)
                .setHalfHeight(halfHeight)
                .setAxisX(Math.cos(radians))
                .setAxisY(Math.sin(radians)))
        .build();
  }

  public static Shape capsule(double x1, double y1, double x2, double y2, double radius) {
    return Shape.newBuilder()
        .setCapsule(Capsule.newBuilder().setX1(x1).setY1(y1).setX2(x2).setY2(y2).setRadius(radius))
        .build();
  }

  /** Takes x0, y0, x1, y1, ... */
  public static Shape polygon(double... xy) {
    return Shape.newBuilder().setPolygon(Polygon.newBuilder().addAllXy(Doubles.asList(xy))).build();
  }

  /** All within a radius of a line through x0, y0, x1, y1, ... */
  public static Shape path(double radius, double... xy) {
    return Shape.newBuilder()
        .setPath(Path.newBuilder().setRadius(radius).addAllXy(Doubles.asList(xy)))
        .build();
  }

  /** One polygon with holes. */
  public static Shape area(double[] outline, double[]... holes) {
    Area.Part.Builder part = Area.Part.newBuilder().setOutline(polygon(outline).getPolygon());
    Arrays.stream(holes).forEach(hole -> part.addHoles(polygon(hole).getPolygon()));
    return Shape.newBuilder().setArea(Area.newBuilder().addParts(part)).build();
  }

  public static Shape compound(Shape... parts) {
    return Shape.newBuilder()
        .setCompound(Compound.newBuilder().addAllParts(List.of(parts)))
        .build();
  }

  public static Rect bounds(double minX, double minY, double maxX, double maxY) {
    return Rect.newBuilder().setMinX(minX).setMinY(minY).setMaxX(maxX).setMaxY(maxY).build();
  }
}
