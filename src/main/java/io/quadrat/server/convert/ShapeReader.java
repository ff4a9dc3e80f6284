package io.quadrat.server.convert;

import io.quadrat.geometry.Area;
import io.quadrat.geometry.Ball;
import io.quadrat.geometry.Box;
import io.quadrat.geometry.Cap;
import io.quadrat.geometry.Capsule;
import io.quadrat.geometry.Circle;
import io.quadrat.geometry.GeoRect;
import io.quadrat.geometry.Point;
import io.quadrat.geometry.Polygon;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Sphere;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.v1.Shape.KindCase;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;

/** Checks shapes against a world's space, and converts them. */
public record ShapeReader(boolean geographic, int dimensions, Limits limits) {
  public ShapeReader(WorldSettings world, Limits limits) {
    this(world.geographic(), world.dimensions(), limits);
  }

  /** The shape of a collider. */
  public Shape shape(io.quadrat.v1.Shape shape) {
    KindCase kind = shape.getKindCase();
    BadField.unless(kind != KindCase.KIND_NOT_SET, "", "is missing");
    try {
      BadField.unless(
          !geographic || kind == KindCase.POINT, "", "a geographic world holds only points");
      BadField.unless(
          dimensions == 2 || kind == KindCase.POINT || kind == KindCase.CIRCLE,
          "",
          "a world of more than two dimensions takes only points and circles");
      return switch (kind) {
        case POINT -> point(shape.getPoint());
        case CIRCLE -> circle(shape.getCircle());
        case RECT -> rect(shape.getRect());
        case BOX -> box(shape.getBox());
        case CAPSULE -> capsule(shape.getCapsule());
        case POLYGON -> polygon(shape.getPolygon());
        default -> throw new BadField("", "is only for regions in a geographic world");
      };
    } catch (BadField e) {
      throw e.inside(kind.name().toLowerCase(Locale.ROOT));
    }
  }

  /** The shape of a query. */
  public Region region(io.quadrat.v1.Shape shape) {
    KindCase kind = shape.getKindCase();
    if (!geographic || kind == KindCase.KIND_NOT_SET) {
      return shape(shape);
    }
    try {
      return switch (kind) {
        case POINT -> origin(shape.getPoint());
        case CIRCLE -> cap(shape.getCircle());
        case RECT -> viewport(shape.getRect());
        case POLYGON -> area(List.of(List.of(ring(shape.getPolygon()))));
        case AREA -> area(BadField.each("parts", shape.getArea().getPartsList(), this::part));
        default ->
            throw new BadField("", "a geographic region is a point, circle, rect, polygon or area");
      };
    } catch (BadField e) {
      throw e.inside(kind.name().toLowerCase(Locale.ROOT));
    }
  }

  /** Refuses a feature that needs a two-dimensional planar world. */
  public void requirePlane(String feature) {
    if (geographic || dimensions != 2) {
      throw Refusal.precondition(
          feature
              + " need a two-dimensional planar world, and this one "
              + (geographic ? "is geographic" : "has " + dimensions + " dimensions"));
    }
  }

  /** A point to measure from. */
  public Region origin(io.quadrat.v1.Point point) {
    checkDimensions(point.getHigherCount());
    return geographic
        ? new Cap(Sphere.wrap(number("x", point.getX())), y("y", point.getY()), 0)
        : point(point);
  }

  /** A rect that may cross the antimeridian in a geographic world. */
  public Region viewport(io.quadrat.v1.Rect rect) {
    if (!geographic) {
      return rect(rect);
    }
    BadField.unless(
        number("min_y", rect.getMinY()) <= number("max_y", rect.getMaxY()),
        "min_y",
        "is above max_y");
    return GeoRect.of(
        number("min_x", rect.getMinX()),
        rect.getMinY(),
        number("max_x", rect.getMaxX()),
        rect.getMaxY());
  }

  /** A stored rect, or a world's bounds. */
  public Rect rect(io.quadrat.v1.Rect rect) {
    BadField.unless(
        x("min_x", rect.getMinX()) <= x("max_x", rect.getMaxX()), "min_x", "is above max_x");
    BadField.unless(
        y("min_y", rect.getMinY()) <= y("max_y", rect.getMaxY()), "min_y", "is above max_y");
    return new Rect(rect.getMinX(), rect.getMinY(), rect.getMaxX(), rect.getMaxY());
  }

  /** The coordinates of a batch of centres. */
  public double[] coordinates(String field, int count, IntToDoubleFunction source) {
    double[] values = new double[count];
    double mostX = geographic ? 180 : limits.coordinate();
    double mostY = geographic ? 90 : limits.coordinate();
    for (int i = 0; i < count; i++) {
      values[i] = source.applyAsDouble(i);
      if (!(Math.abs(values[i]) <= (i % 2 == 0 ? mostX : mostY))) {
        String name = field + "[" + i + "]";
        values[i] = i % 2 == 0 ? x(name, values[i]) : y(name, values[i]);
      }
    }
    return values;
  }

  public double number(String field, double value) {
    if (!(Math.abs(value) <= limits.coordinate())) {
      throw new BadField(
          field,
          Double.isFinite(value)
              ? value + " is " + Limits.past("coordinate", limits.coordinate())
              : "is " + value + ", and must be finite");
    }
    return value;
  }

  public double size(String field, double value) {
    if (number(field, value) < 0) {
      throw new BadField(field, "is " + value + ", and must not be negative");
    }
    return value;
  }

  private double x(String field, double value) {
    if (Math.abs(number(field, value)) > 180 && geographic) {
      throw new BadField(field, "the longitude " + value + " is not within -180 to 180");
    }
    return value;
  }

  private double y(String field, double value) {
    if (Math.abs(number(field, value)) > 90 && geographic) {
      throw new BadField(field, "the latitude " + value + " is not within -90 to 90");
    }
    return value;
  }

  private Shape point(io.quadrat.v1.Point point) {
    checkDimensions(point.getHigherCount());
    return dimensions > 2
        ? ball(point.getX(), point.getY(), point.getHigherList(), 0)
        : new Point(x("x", point.getX()), y("y", point.getY()));
  }

  private Shape circle(io.quadrat.v1.Circle circle) {
    checkDimensions(circle.getHigherCount());
    double radius = size("radius", circle.getRadius());
    return dimensions > 2
        ? ball(circle.getX(), circle.getY(), circle.getHigherList(), radius)
        : new Circle(number("x", circle.getX()), number("y", circle.getY()), radius);
  }

  private Ball ball(double x, double y, List<Double> higher, double radius) {
    double[] centre = new double[dimensions];
    centre[0] = number("x", x);
    centre[1] = number("y", y);
    System.arraycopy(
        coordinates("higher", higher.size(), higher::get), 0, centre, 2, higher.size());
    return new Ball(centre, radius);
  }

  private void checkDimensions(int higher) {
    if (higher + 2 != dimensions) {
      throw new BadField(
          "higher",
          "makes "
              + (higher + 2)
              + " coordinates, and the world has "
              + dimensions
              + " dimensions");
    }
  }

  private Cap cap(io.quadrat.v1.Circle circle) {
    checkDimensions(circle.getHigherCount());
    return new Cap(
        Sphere.wrap(number("x", circle.getX())),
        y("y", circle.getY()),
        size("radius", circle.getRadius()));
  }

  private Box box(io.quadrat.v1.Box box) {
    return Box.along(
        number("x", box.getX()),
        number("y", box.getY()),
        number("axis_x", box.getAxisX()),
        number("axis_y", box.getAxisY()),
        size("half_width", box.getHalfWidth()),
        size("half_height", box.getHalfHeight()));
  }

  private Capsule capsule(io.quadrat.v1.Capsule capsule) {
    return new Capsule(
        number("x1", capsule.getX1()),
        number("y1", capsule.getY1()),
        number("x2", capsule.getX2()),
        number("y2", capsule.getY2()),
        size("radius", capsule.getRadius()));
  }

  private Polygon polygon(io.quadrat.v1.Polygon polygon) {
    checkVertices(polygon);
    if (polygon.getXyCount() / 2 > limits.colliderVertices()) {
      throw new BadField(
          "xy",
          polygon.getXyCount() / 2
              + " vertices are "
              + Limits.past("collider-vertices", limits.colliderVertices()));
    }
    Polygon read = new Polygon(coordinates("xy", polygon.getXyCount(), polygon::getXy));
    BadField.unless(read.isConvex(), "xy", "is concave or crosses itself, and must be convex");
    return read;
  }

  private static void checkVertices(io.quadrat.v1.Polygon polygon) {
    BadField.unless(
        polygon.getXyCount() % 2 == 0 && polygon.getXyCount() >= 6,
        "xy",
        "must hold x and y for each of at least 3 vertices");
  }

  private List<double[]> part(io.quadrat.v1.Area.Part part) {
    List<double[]> rings = new ArrayList<>();
    rings.add(BadField.in("outline", () -> ring(part.getOutline())));
    rings.addAll(BadField.each("holes", part.getHolesList(), this::ring));
    return rings;
  }

  private double[] ring(io.quadrat.v1.Polygon ring) {
    checkVertices(ring);
    double[] xy = new double[ring.getXyCount()];
    for (int i = 0; i < xy.length; i++) {
      xy[i] = ring.getXy(i);
      if (!(Math.abs(xy[i]) <= (i % 2 == 0 ? 360 : 90))) {
        throw new BadField(
            "xy[" + i + "]",
            i % 2 == 0
                ? "the longitude " + xy[i] + " is not within -360 to 360"
                : "the latitude " + xy[i] + " is not within -90 to 90");
      }
    }
    return xy;
  }

  private Area area(List<List<double[]>> parts) {
    BadField.unless(!parts.isEmpty(), "parts", "is empty");
    long vertices = parts.stream().flatMap(List::stream).mapToLong(ring -> ring.length / 2).sum();
    if (vertices > limits.regionVertices()) {
      throw new BadField(
          "",
          vertices + " vertices are " + Limits.past("region-vertices", limits.regionVertices()));
    }
    return new Area(parts);
  }
}
