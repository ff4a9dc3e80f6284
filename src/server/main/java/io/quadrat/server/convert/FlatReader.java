package io.quadrat.server.convert;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.ConvexPart;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.parts.Part;
import io.quadrat.geometry.plane.Box;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.geometry.query.Figures;
import java.util.List;

/** Checks and converts the shapes of the plane. */
record FlatReader(ShapeReader numbers) {
  Shape read(io.quadrat.v1.Shape shape) {
    return switch (shape.getKindCase()) {
      case POINT -> point(shape.getPoint());
      case CIRCLE -> circle(shape.getCircle());
      case RECT -> numbers.rect(shape.getRect());
      case BOX -> box(shape.getBox());
      case CAPSULE -> capsule(shape.getCapsule());
      case POLYGON -> polygon(shape.getPolygon());
      case AREA ->
          Figures.shapeOf(
              new Figure(
                  ShapeKind.AREA, false, new ChainReader(numbers).area(shape.getArea()), null));
      case PATH ->
          Figures.shapeOf(
              new Figure(
                  ShapeKind.PATH,
                  false,
                  List.of(new ChainReader(numbers).path(shape.getPath())),
                  null));
      case COMPOUND -> Figures.shapeOf(numbers.compound(shape.getCompound(), this::parts));
      default -> throw new BadField("", "needs a world of three dimensions");
    };
  }

  Point point(io.quadrat.v1.Point point) {
    numbers.checkDimensions(point.getHigherCount());
    return point(point.getX(), point.getY());
  }

  Point point(double x, double y) {
    return new Point(numbers.number("x", x), numbers.number("y", y));
  }

  Circle circle(double x, double y, double radius) {
    numbers.size("radius", radius);
    return new Circle(numbers.number("x", x), numbers.number("y", y), radius);
  }

  private List<Part> parts(io.quadrat.v1.Shape part) {
    Shape shape = read(part);
    return shape instanceof Composite composite
        ? composite.figure().parts()
        : List.of(new ConvexPart(shape));
  }

  private Circle circle(io.quadrat.v1.Circle circle) {
    numbers.checkDimensions(circle.getHigherCount());
    return circle(circle.getX(), circle.getY(), circle.getRadius());
  }

  private Box box(io.quadrat.v1.Box box) {
    return Box.along(
        numbers.number("x", box.getX()),
        numbers.number("y", box.getY()),
        numbers.number("axis_x", box.getAxisX()),
        numbers.number("axis_y", box.getAxisY()),
        numbers.size("half_width", box.getHalfWidth()),
        numbers.size("half_height", box.getHalfHeight()));
  }

  private Capsule capsule(io.quadrat.v1.Capsule capsule) {
    BadField.unless(
        capsule.getZ1() == 0 && capsule.getZ2() == 0,
        "z1",
        "is only for a world of three dimensions, as is z2");
    return new Capsule(
        numbers.number("x1", capsule.getX1()),
        numbers.number("y1", capsule.getY1()),
        numbers.number("x2", capsule.getX2()),
        numbers.number("y2", capsule.getY2()),
        numbers.size("radius", capsule.getRadius()));
  }

  private Shape polygon(io.quadrat.v1.Polygon polygon) {
    ChainReader chains = new ChainReader(numbers);
    double[] xy = chains.ring(polygon);
    return xy.length / 2 <= Polygon.MOST_VERTICES && Rings.isConvex(xy)
        ? new Polygon(xy)
        : Figures.shapeOf(
            new Figure(ShapeKind.POLYGON, false, List.of(chains.polygon(xy)), Rings.centre(xy)));
  }
}
