package io.quadrat.server.convert;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.globe.Zone;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.geometry.query.Figures;
import java.util.List;

/**
 * Checks and converts the shapes of the globe.
 *
 * @param query whether it is a region, whose longitudes wrap and whose viewports are clamped
 */
record GlobeReader(ShapeReader numbers, boolean query) {
  Shape read(io.quadrat.v1.Shape shape) {
    return switch (shape.getKindCase()) {
      case POINT -> point(shape.getPoint());
      case CIRCLE -> circle(shape.getCircle());
      case RECT -> rect(shape.getRect());
      case POLYGON -> {
        List<Chain> ring = parts(shape);
        // A hit's distance is measured from the middle of a region's box.
        yield Figures.shapeOf(
            new Figure(
                ShapeKind.POLYGON, true, ring, query ? null : Rings.centre(ring.get(0).xy())));
      }
      case COMPOUND -> Zone.of(numbers.compound(shape.getCompound(), this::parts));
      default ->
          Zone.of(
              new Figure(
                  shape.hasPath() ? ShapeKind.PATH : ShapeKind.AREA, true, parts(shape), null));
    };
  }

  Shape point(io.quadrat.v1.Point point) {
    numbers.checkDimensions(point.getHigherCount());
    return point(point.getX(), point.getY());
  }

  Shape point(double x, double y) {
    return query ? circle(x, y, 0) : new Point(longitude(x), numbers.y("y", y));
  }

  Cap circle(double x, double y, double radius) {
    return new Cap(longitude(x), numbers.y("y", y), numbers.size("radius", radius));
  }

  GeoRect rect(io.quadrat.v1.Rect rect) {
    BadField.unless(
        latitude("min_y", rect.getMinY()) <= latitude("max_y", rect.getMaxY()),
        "min_y",
        "is above max_y");
    return GeoRect.of(
        numbers.number("min_x", rect.getMinX()),
        rect.getMinY(),
        numbers.number("max_x", rect.getMaxX()),
        rect.getMaxY());
  }

  private List<Chain> parts(io.quadrat.v1.Shape shape) {
    ChainReader chains = new ChainReader(numbers);
    return switch (shape.getKindCase()) {
      case POINT -> List.of(spot(Chain.Form.POINT, point(shape.getPoint()), 0));
      case CIRCLE ->
          List.of(
              spot(Chain.Form.CIRCLE, circle(shape.getCircle()), shape.getCircle().getRadius()));
      case RECT -> List.of(rect(shape.getRect()).ring());
      case POLYGON -> List.of(chains.polygon(chains.ring(shape.getPolygon())));
      case AREA -> chains.area(shape.getArea());
      case PATH -> List.of(chains.path(shape.getPath()));
      default ->
          throw new BadField(
              "",
              "a geographic world takes a point, circle, rect, polygon, area, path or compound");
    };
  }

  private Cap circle(io.quadrat.v1.Circle circle) {
    numbers.checkDimensions(circle.getHigherCount());
    return circle(circle.getX(), circle.getY(), circle.getRadius());
  }

  private static Chain spot(Chain.Form form, Shape centre, double radius) {
    return Chain.of(form, new double[] {centre.x(), centre.y()}, radius, true);
  }

  private double longitude(double x) {
    return query ? Sphere.wrap(numbers.number("x", x)) : numbers.x("x", x);
  }

  private double latitude(String field, double y) {
    return query ? numbers.number(field, y) : numbers.y(field, y);
  }
}
