package io.quadrat.geometry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Location;
import org.locationtech.jts.index.strtree.STRtree;

/**
 * Polygons with holes whose edges are straight in longitude and latitude, as in GeoJSON.
 * Thread-safe.
 */
public final class Area implements GeoRegion {
  private static final GeometryFactory FACTORY = new GeometryFactory();

  private final List<List<double[]>> parts;
  private final List<Indexed> indexed = new ArrayList<>();
  private final GeoRect extent;
  private volatile @Nullable STRtree edges;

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

  /** A box that no edge touches is all inside or all outside. */
  @Override
  public Cover cover(Rect box) {
    if (extent.cover(box) == Cover.NONE) {
      return Cover.NONE;
    }
    for (int turn = -360; turn <= 360; turn += 360) {
      Rect drawn = new Rect(box.minX() + turn, box.minY(), box.maxX() + turn, box.maxY());
      for (Object edge : edges().query(envelopeOf(drawn))) {
        if (((Capsule) edge).touches(drawn)) {
          return Cover.SOME;
        }
      }
    }
    return holds(box.x(), box.y()) ? Cover.of(true, extent.cover(box) == Cover.ALL) : Cover.NONE;
  }

  private STRtree edges() {
    STRtree tree = edges;
    if (tree == null) {
      tree = new STRtree();
      for (double[] xy : parts.stream().flatMap(List::stream).toList()) {
        for (int i = 0; i < xy.length; i += 2) {
          int next = (i + 2) % xy.length;
          Capsule edge = new Capsule(xy[i], xy[i + 1], xy[next], xy[next + 1], 0);
          tree.insert(envelopeOf(edge), edge);
        }
      }
      tree.build();
      edges = tree;
    }
    return tree;
  }

  private static Envelope envelopeOf(Shape shape) {
    return new Envelope(shape.minX(), shape.maxX(), shape.minY(), shape.maxY());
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
