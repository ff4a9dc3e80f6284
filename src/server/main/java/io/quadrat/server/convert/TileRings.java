package io.quadrat.server.convert;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.locationtech.jts.algorithm.Area;
import org.locationtech.jts.algorithm.InteriorPoint;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.LinearRing;
import org.locationtech.jts.geom.Location;
import org.locationtech.jts.geom.MultiPolygon;
import org.locationtech.jts.geom.Polygon;
import org.locationtech.jts.geom.PrecisionModel;
import org.locationtech.jts.geom.util.PolygonExtracter;
import org.locationtech.jts.operation.overlayng.CoverageUnion;
import org.locationtech.jts.operation.overlayng.OverlayNG;
import org.locationtech.jts.operation.polygonize.Polygonizer;

/** Makes the polygons of a feature on a tile's grid into the rings that the format wants. */
final class TileRings {
  /** Untangling costs the square of this at worst. Renderers cope with the larger tangles. */
  private static final int MOST_UNTANGLED = 256;

  private static final GeometryFactory GRID = new GeometryFactory(new PrecisionModel(1));

  private TileRings() {}

  /** Each is a closed outline and its holes, any of which may have shrunk to nothing. */
  static List<int[]> of(List<List<int[]>> given) {
    MultiPolygon whole =
        GRID.createMultiPolygon(
            given.stream()
                .filter(rings -> isRing(rings.get(0)))
                .map(TileRings::polygon)
                .toArray(Polygon[]::new));
    List<int[]> rings = new ArrayList<>();
    for (Polygon each :
        polygons(
            whole.getNumPoints() > MOST_UNTANGLED || whole.isValid() ? whole : untangled(whole))) {
      if (add(each.getExteriorRing(), true, rings)) {
        IntStream.range(0, each.getNumInteriorRing())
            .forEach(hole -> add(each.getInteriorRingN(hole), false, rings));
      }
    }
    return rings;
  }

  private static Polygon polygon(List<int[]> rings) {
    return GRID.createPolygon(
        ring(rings.get(0)),
        rings.stream()
            .skip(1)
            .filter(TileRings::isRing)
            .map(TileRings::ring)
            .toArray(LinearRing[]::new));
  }

  private static boolean isRing(int[] xy) {
    return xy.length >= 8;
  }

  private static LinearRing ring(int[] xy) {
    return GRID.createLinearRing(
        IntStream.range(0, xy.length / 2)
            .mapToObj(i -> new Coordinate(xy[2 * i], xy[2 * i + 1]))
            .toArray(Coordinate[]::new));
  }

  /** What is inside any part by the even-odd rule, as queries see it. */
  private static Geometry untangled(MultiPolygon tangle) {
    Polygonizer faces = new Polygonizer();
    faces.add(
        OverlayNG.overlay(
            tangle.getBoundary(),
            GRID.createLineString(),
            OverlayNG.UNION,
            GRID.getPrecisionModel()));
    List<IndexedPointInAreaLocator> parts =
        polygons(tangle).stream().map(IndexedPointInAreaLocator::new).toList();
    Predicate<Coordinate> isInside =
        at -> parts.stream().anyMatch(part -> part.locate(at) == Location.INTERIOR);
    Geometry inside =
        GRID.buildGeometry(
            polygons(faces.getGeometry()).stream()
                .filter(face -> isInside.test(InteriorPoint.getInteriorPoint(face)))
                .toList());
    // JTS starts its rings at any vertex, and the same tile should have the same bytes.
    return (inside.getNumGeometries() < 2 ? inside : CoverageUnion.union(inside)).norm();
  }

  private static List<Polygon> polygons(Geometry all) {
    Collection<?> found = PolygonExtracter.getPolygons(all);
    return found.stream().map(Polygon.class::cast).toList();
  }

  /**
   * An outline gets a positive area on the tile's axes, a hole a negative one, and neither a
   * closing vertex.
   */
  private static boolean add(LinearRing ring, boolean outline, List<int[]> rings) {
    double area = -Area.ofRingSigned(ring.getCoordinates());
    return area != 0
        && rings.add(
            Arrays.stream(((area > 0) == outline ? ring : ring.reverse()).getCoordinates())
                .limit(ring.getNumPoints() - 1L)
                .flatMapToInt(corner -> IntStream.of((int) corner.x, (int) corner.y))
                .toArray());
  }
}
