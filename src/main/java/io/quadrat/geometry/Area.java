package io.quadrat.geometry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Location;

/**
 * Polygons with holes whose edges are straight in longitude and latitude, as in GeoJSON.
 * Thread-safe.
 */
public final class Area implements GeoRegion {
  private static final GeometryFactory FACTORY = new GeometryFactory();

  private final List<List<double[]>> parts;
  private final List<Indexed> indexed = new ArrayList<>();
  private final GeoRect extent;

  private record Indexed(Rect bounds, IndexedPointInAreaLocator locator) {}

  /** Each part is its outline, then its holes. A ring is x0, y0, x1, y1, ..., closed or not. */
  public Area(List<List<double[]>> parts) {
    this.parts = parts;
    Rect all = Polygon.boundsOf(parts.get(0).get(0));
    for (List<double[]> rings : parts) {
      LinearRing[] holes = rings.stream().skip(1).map(Area::ring).toArray(LinearRing[]::new);
      Rect bounds = Polygon.boundsOf(rings.get(0));
      indexed.add(
          new Indexed(
              bounds,
              new IndexedPointInAreaLocator(FACTORY.createPolygon(ring(rings.get(0)), holes))));
      all = all.union(bounds);
    }
    extent = GeoRect.of(all.minX(), all.minY(), all.maxX(), all.maxY());
  }

  public List<List<double[]>> parts() {
    return parts;
  }

  @Override
  public List<Rect> boxes() {
    return extent.boxes();
  }

  @Override
  public double x() {
    return extent.x();
  }

  @Override
  public double y() {
    return extent.y();
  }

  @Override
  public boolean holds(double x, double y) {
    return holdsAsDrawn(x, y) || holdsAsDrawn(x + 360, y) || holdsAsDrawn(x - 360, y);
  }

  private boolean holdsAsDrawn(double x, double y) {
    for (Indexed part : indexed) {
      if (part.bounds.holds(x, y)
          && part.locator.locate(new Coordinate(x, y)) != Location.EXTERIOR) {
        return true;
      }
    }
    return false;
  }

  private static LinearRing ring(double[] xy) {
    Coordinate[] closed = new Coordinate[xy.length / 2 + 1];
    Arrays.setAll(closed, i -> new Coordinate(xy[2 * i % xy.length], xy[(2 * i + 1) % xy.length]));
    return FACTORY.createLinearRing(closed);
  }
}
