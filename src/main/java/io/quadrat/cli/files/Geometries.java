package io.quadrat.cli.files;

import io.quadrat.client.Shapes;
import io.quadrat.geometry.globe.Outlines;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.v1.Area;
import io.quadrat.v1.Shape;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Makes one shape of the points, lines and polygons that a map format gives for a feature. */
final class Geometries {
  private final boolean onGlobe;
  private final List<Shape> parts = new ArrayList<>();
  private final Area.Builder area = Area.newBuilder();

  Geometries(boolean onGlobe) {
    this.onGlobe = onGlobe;
  }

  boolean isEmpty() {
    return parts.isEmpty() && area.getPartsCount() == 0;
  }

  void point(double x, double y) {
    parts.add(Shapes.point(x, y));
  }

  void line(double[] xy) {
    if (xy.length > 0) {
      parts.add(Shapes.path(0, xy));
    }
  }

  /** Takes its outline, then its holes. */
  void polygon(List<double[]> given) {
    // On a sphere either ring of a band around a pole can be given as the outline.
    List<double[]> rings =
        new ArrayList<>(given.stream().filter(ring -> ring.length > 0).map(this::ring).toList());
    if (rings.size() > 1 && Rings.bounds(rings.get(0)).width() == 360 && onGlobe) {
      rings.sort(Comparator.comparingDouble(ring -> -Math.abs(Rings.area(ring))));
    }
    if (!rings.isEmpty()) {
      double middle = Rings.bounds(rings.get(0)).x();
      double[][] holes =
          rings.stream()
              .skip(1)
              .map(hole -> onGlobe ? Outlines.near(hole, middle) : hole)
              .toArray(double[][]::new);
      area.addAllParts(Shapes.area(rings.get(0), holes).getArea().getPartsList());
    }
  }

  Shape shape() {
    List<Shape> all = new ArrayList<>(parts);
    if (area.getPartsCount() > 0) {
      boolean simple = area.getPartsCount() == 1 && area.getParts(0).getHolesCount() == 0;
      all.add(
          (simple
                  ? Shape.newBuilder().setPolygon(area.getParts(0).getOutline())
                  : Shape.newBuilder().setArea(area))
              .build());
    }
    if (all.isEmpty()) {
      throw new IllegalArgumentException("its geometry has no coordinates");
    }
    return all.size() == 1 ? all.get(0) : Shapes.compound(all.toArray(Shape[]::new));
  }

  /** Simplifying leaves slivers of one or two vertices, which are kept with no inside. */
  private double[] ring(double[] xy) {
    double[] padded =
        xy.length >= 6 ? xy : IntStream.range(0, 6).mapToDouble(i -> xy[i % xy.length]).toArray();
    return onGlobe ? Outlines.unwrapped(padded) : padded;
  }
}
