package io.quadrat.server.convert;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.parts.Part;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.ProtocolGate;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.v1.Shape.KindCase;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;

/**
 * Checks numbers and shapes against a world's space, and converts them. Each space has a reader for
 * its own shapes.
 */
public record ShapeReader(
    boolean geographic, int dimensions, Axes axes, Limits limits, ProtocolGate gate) {
  public ShapeReader(WorldSettings world, Limits limits, ProtocolGate gate) {
    this(world.geographic(), world.dimensions(), new Axes(world.yUp()), limits, gate);
  }

  public ShapeReader(WorldSettings world, Limits limits) {
    this(world, limits, ProtocolGate.OPEN);
  }

  public ShapeReader(boolean geographic, int dimensions, Axes axes, Limits limits) {
    this(geographic, dimensions, axes, limits, ProtocolGate.OPEN);
  }

  public ShapeReader(boolean geographic, int dimensions, Limits limits) {
    this(geographic, dimensions, Axes.Z_UP, limits);
  }

  /** The shape of a collider. */
  public Shape shape(io.quadrat.v1.Shape shape) {
    return read(shape, false);
  }

  /** The shape of a query. */
  public Shape region(io.quadrat.v1.Shape shape) {
    return read(shape, true);
  }

  /** Refuses a feature that worlds of many dimensions lack. */
  public void requireFewDimensions(String feature) {
    if (dimensions > 3) {
      throw Refusal.precondition(
          feature
              + " need a world of two or three dimensions, and this one has "
              + dimensions
              + " dimensions");
    }
  }

  /** Refuses a feature that the globe lacks too. */
  public void requireFlatSpace(String feature) {
    requireFewDimensions(feature);
    if (geographic) {
      throw Refusal.precondition(
          feature + " need a planar world of two or three dimensions, and this one is geographic");
    }
  }

  /** A point to measure from. */
  public Shape origin(io.quadrat.v1.Point point) {
    return geographic
        ? new GlobeReader(this, true).point(point)
        : dimensions > 2 ? new SolidReader(this).point(point) : new FlatReader(this).point(point);
  }

  /** A query's point, in a world of two dimensions. */
  Shape spot(double x, double y) {
    return geographic ? new GlobeReader(this, true).point(x, y) : new FlatReader(this).point(x, y);
  }

  /** A query's circle, in such a world. */
  Shape disc(double x, double y, double radius) {
    return geographic
        ? new GlobeReader(this, true).circle(x, y, radius)
        : new FlatReader(this).circle(x, y, radius);
  }

  /** A rect that may cross the antimeridian in a geographic world. */
  public Region viewport(io.quadrat.v1.Rect rect) {
    return geographic ? new GlobeReader(this, true).rect(rect) : rect(rect);
  }

  /** A planar rect, or a world's bounds. */
  public Rect rect(io.quadrat.v1.Rect rect) {
    BadField.unless(
        x("min_x", rect.getMinX()) <= x("max_x", rect.getMaxX()), "min_x", "is above max_x");
    BadField.unless(
        y("min_y", rect.getMinY()) <= y("max_y", rect.getMaxY()), "min_y", "is above max_y");
    return new Rect(rect.getMinX(), rect.getMinY(), rect.getMaxX(), rect.getMaxY());
  }

  /** The coordinates of a batch of centres, in the order given. */
  public double[] coordinates(String field, int count, IntToDoubleFunction source) {
    double[] values = new double[count];
    for (int i = 0; i < count; i++) {
      values[i] = source.applyAsDouble(i);
    }
    return coordinates(field, values);
  }

  /** The same, in place. */
  double[] coordinates(String field, double[] values) {
    double mostX = geographic ? 180 : limits.coordinate();
    double mostY = geographic ? 90 : limits.coordinate();
    for (int i = 0; i < values.length; i++) {
      if (!(Math.abs(values[i]) <= (i % 2 == 0 ? mostX : mostY))) {
        String name = field + "[" + i + "]";
        values[i] = i % 2 == 0 ? x(name, values[i]) : y(name, values[i]);
      }
    }
    return values;
  }

  /** Checks that a column has one vector for each of so many colliders. */
  void checkVectors(String field, int numbers, int colliders) {
    if (numbers != (long) dimensions * colliders) {
      throw new BadField(
          field,
          "has %s numbers, and must have %s for each of %s colliders"
              .formatted(numbers, dimensions, colliders));
    }
  }

  Vec vector(String field, io.quadrat.v1.Vector vector) {
    try {
      BadField.unless(
          dimensions == 3 || vector.getZ() == 0, "z", "is only for a world of three dimensions");
      return axes.swap(
          new Vec(
              number("x", vector.getX()), number("y", vector.getY()), number("z", vector.getZ())));
    } catch (BadField e) {
      throw e.inside(field);
    }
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

  double x(String field, double value) {
    if (Math.abs(number(field, value)) > 180 && geographic) {
      throw new BadField(field, "the longitude " + value + " is not within -180 to 180");
    }
    return value;
  }

  double y(String field, double value) {
    if (Math.abs(number(field, value)) > 90 && geographic) {
      throw new BadField(field, "the latitude " + value + " is not within -90 to 90");
    }
    return value;
  }

  void checkDimensions(int higher) {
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

  /** Reads the parts of a compound, each into one or more. */
  <P extends Part> Figure compound(
      io.quadrat.v1.Compound compound, Function<io.quadrat.v1.Shape, List<P>> reader) {
    BadField.unless(compound.getPartsCount() > 0, "parts", "is empty");
    if (compound.getPartsCount() > limits.compoundParts()) {
      throw new BadField(
          "parts",
          compound.getPartsCount()
              + " parts are "
              + Limits.past("compound-parts", limits.compoundParts()));
    }
    List<List<P>> parts =
        BadField.each(
            "parts",
            compound.getPartsList(),
            part ->
                named(
                    part,
                    () -> {
                      BadField.unless(
                          !part.hasCompound(), "", "is inside a compound, which does not nest");
                      return reader.apply(part);
                    }));
    return new Figure(
        ShapeKind.COMPOUND, geographic, parts.stream().flatMap(List::stream).toList(), null);
  }

  private Shape read(io.quadrat.v1.Shape shape, boolean query) {
    KindCase kind = shape.getKindCase();
    BadField.unless(kind != KindCase.KIND_NOT_SET, "", "is missing");
    try {
      if (kind != KindCase.POINT && kind != KindCase.CIRCLE) {
        checkVertices(shape, query && geographic);
      }
      return geographic
          ? new GlobeReader(this, query).read(shape)
          : dimensions > 2 ? new SolidReader(this).read(shape) : new FlatReader(this).read(shape);
    } catch (BadField e) {
      throw e.inside(kind.name().toLowerCase(Locale.ROOT));
    }
  }

  private static <T> T named(io.quadrat.v1.Shape shape, Supplier<T> reader) {
    BadField.unless(shape.getKindCase() != KindCase.KIND_NOT_SET, "", "is missing");
    return BadField.in(shape.getKindCase().name().toLowerCase(Locale.ROOT), reader);
  }

  /** Before any is read, so that a shape past the limit costs nothing. */
  private void checkVertices(io.quadrat.v1.Shape shape, boolean region) {
    long count = vertices(shape);
    int most = region ? limits.regionVertices() : limits.colliderVertices();
    if (count > most) {
      boolean triangles = shape.getMesh().getTrianglesCount() / 3 == count;
      throw new BadField(
          shape.hasPolygon() || shape.hasPath()
              ? "xy"
              : triangles ? "triangles" : shape.hasMesh() || shape.hasHull() ? "xyz" : "parts",
          count
              + (triangles ? " triangles are " : " vertices are ")
              + Limits.past(region ? "region-vertices" : "collider-vertices", most));
    }
  }

  private static long vertices(io.quadrat.v1.Shape shape) {
    return switch (shape.getKindCase()) {
      case POLYGON -> shape.getPolygon().getXyCount() / 2;
      case PATH -> shape.getPath().getXyCount() / 2;
      case AREA ->
          shape.getArea().getPartsList().stream()
                  .mapToLong(
                      part ->
                          part.getOutline().getXyCount()
                              + part.getHolesList().stream()
                                  .mapToLong(io.quadrat.v1.Polygon::getXyCount)
                                  .sum())
                  .sum()
              / 2;
      case HULL -> shape.getHull().getXyzCount() / 3;
      case MESH -> Math.max(shape.getMesh().getXyzCount(), shape.getMesh().getTrianglesCount()) / 3;
      case COMPOUND ->
          shape.getCompound().getPartsList().stream().mapToLong(ShapeReader::vertices).sum();
      default -> 1;
    };
  }
}
