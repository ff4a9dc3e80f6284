package io.quadrat.formats.maps;

import io.quadrat.formats.Geometries;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.plane.Rings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.locationtech.jts.algorithm.locate.IndexedPointInAreaLocator;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.Location;
import org.locationtech.jts.index.strtree.STRtree;

/**
 * Sorts rings as Esri lists them into polygons: outlines run clockwise, holes the other way, and
 * their order means nothing.
 */
public final class EsriRings {
  private final List<double[]> rings = new ArrayList<>();
  private final double area;
  private @Nullable IndexedPointInAreaLocator inside;

  private EsriRings(double[] outline) {
    // Turned counter-clockwise, which tells a wide outline from one that jumps the antimeridian.
    rings.add(
        Rings.area(outline) > 0
            ? outline
            : IntStream.range(0, outline.length)
                .mapToDouble(i -> outline[(outline.length - 1 - i) ^ 1])
                .toArray());
    area = Math.abs(Rings.area(outline));
  }

  /** A hole that lies in no outline is an outline that was wound wrongly. */
  public static void add(List<double[]> given, Geometries all) {
    List<double[]> whole = new ArrayList<>();
    for (double[] ring : given) {
      if (ring.length >= 6 && Arrays.stream(ring).allMatch(Double::isFinite)) {
        whole.add(ring);
      } else {
        all.polygon(List.of(ring));
      }
    }
    List<EsriRings> polygons = new ArrayList<>();
    STRtree outlines = new STRtree();
    for (double[] ring : whole) {
      if (Rings.area(ring) <= 0) {
        polygons.add(new EsriRings(ring));
        outlines.insert(box(ring), polygons.get(polygons.size() - 1));
      }
    }
    for (double[] ring : whole) {
      if (Rings.area(ring) > 0) {
        List<?> near = outlines.query(box(ring));
        near.stream()
            .map(EsriRings.class::cast)
            .filter(outline -> outline.holds(ring))
            .min(Comparator.comparingDouble(outline -> outline.area))
            .ifPresentOrElse(
                outline -> outline.rings.add(ring), () -> polygons.add(new EsriRings(ring)));
      }
    }
    polygons.forEach(polygon -> all.polygon(polygon.rings));
  }

  private boolean holds(double[] hole) {
    if (inside == null) {
      double[] xy = rings.get(0);
      inside =
          new IndexedPointInAreaLocator(
              new GeometryFactory()
                  .createPolygon(
                      IntStream.rangeClosed(0, xy.length / 2)
                          .map(i -> 2 * i % xy.length)
                          .mapToObj(i -> new Coordinate(xy[i], xy[i + 1]))
                          .toArray(Coordinate[]::new)));
    }
    int where = Location.BOUNDARY;
    for (int i = 0; i < hole.length && where == Location.BOUNDARY; i += 2) {
      where = inside.locate(new Coordinate(hole[i], hole[i + 1]));
    }
    return where != Location.EXTERIOR && Rings.area(hole) <= area;
  }

  private static Envelope box(double[] ring) {
    Rect box = Rings.bounds(ring);
    return new Envelope(box.minX(), box.maxX(), box.minY(), box.maxY());
  }
}
