package io.quadrat.formats;

import io.quadrat.api.PlaneShapes;
import io.quadrat.v1.Area;
import io.quadrat.v1.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryCollection;
import org.locationtech.jts.geom.LineString;
import org.locationtech.jts.geom.Polygon;

/** Makes one shape of the points, lines and polygons that a map format gives for a feature. */
public final class Geometries {
  /** What a node takes by default. */
  public static final int MOST_VERTICES = 500_000;

  private final List<Shape> parts = new ArrayList<>();
  private final Area.Builder area = Area.newBuilder();
  private long vertices;
  private double altitude = Double.NaN;

  public void point(double x, double y) {
    point(x, y, Double.NaN);
  }

  /** The altitude is NaN if it has none. */
  public void point(double x, double y, double z) {
    parts.add(PlaneShapes.point(x, y));
    altitude = z;
  }

  public void line(double[] xy) {
    vertices += xy.length / 2;
    checkVertices(vertices);
    if (xy.length > 0) {
      parts.add(PlaneShapes.path(0, xy));
    }
  }

  /** Takes its outline, then its holes. */
  public void polygon(List<double[]> given) {
    double[][] rings =
        given.stream()
            .filter(ring -> ring.length > 0)
            .map(Geometries::padded)
            .toArray(double[][]::new);
    vertices += Stream.of(rings).mapToLong(ring -> ring.length / 2).sum();
    checkVertices(vertices);
    if (rings.length > 0) {
      area.addAllParts(
          PlaneShapes.area(rings[0], Arrays.copyOfRange(rings, 1, rings.length))
              .getArea()
              .getPartsList());
    }
  }

  public Geometries add(Geometry geometry) {
    if (geometry instanceof GeometryCollection) {
      IntStream.range(0, geometry.getNumGeometries())
          .mapToObj(geometry::getGeometryN)
          .forEach(this::add);
    } else if (geometry instanceof Polygon polygon) {
      polygon(
          IntStream.range(-1, polygon.getNumInteriorRing())
              .mapToObj(
                  ring ->
                      flat(ring < 0 ? polygon.getExteriorRing() : polygon.getInteriorRingN(ring)))
              .toList());
    } else if (geometry instanceof LineString) {
      line(flat(geometry));
    } else if (!geometry.isEmpty()) {
      Coordinate at = geometry.getCoordinate();
      point(at.x, at.y, at.getZ());
    }
    return this;
  }

  /** The altitude of a lone point becomes a property, unless there is one of that name. */
  public Feature feature(Map<String, ?> properties) {
    Shape shape = shape();
    Feature feature = Feature.of(shape).with(properties);
    if (shape != null && shape.hasPoint() && Double.isFinite(altitude)) {
      feature.properties.putIfAbsent("altitude", altitude);
    }
    return feature;
  }

  /** Null if it has no coordinates. */
  @Nullable Shape shape() {
    List<Shape> all = new ArrayList<>(parts);
    if (area.getPartsCount() > 0) {
      boolean simple = area.getPartsCount() == 1 && area.getParts(0).getHolesCount() == 0;
      all.add(
          (simple
                  ? Shape.newBuilder().setPolygon(area.getParts(0).getOutline())
                  : Shape.newBuilder().setArea(area))
              .build());
    }
    return all.isEmpty()
        ? null
        : all.size() == 1 ? all.get(0) : PlaneShapes.compound(all.toArray(Shape[]::new));
  }

  /** Refuses a shape before all of it is held. */
  public static void checkVertices(long count) {
    if (count > MOST_VERTICES) {
      throw new IllegalArgumentException(
          "its vertices are past the limit of " + MOST_VERTICES + " (limits.collider-vertices)");
    }
  }

  public static double[] flat(Geometry line) {
    Coordinate[] points = line.getCoordinates();
    double[] xy = new double[2 * points.length];
    Arrays.setAll(xy, i -> points[i / 2].getOrdinate(i % 2));
    return xy;
  }

  /** Simplifying leaves slivers of one or two vertices, which are kept with no inside. */
  private static double[] padded(double[] xy) {
    return xy.length >= 6
        ? xy
        : IntStream.range(0, 6).mapToDouble(i -> xy[i % xy.length]).toArray();
  }
}
