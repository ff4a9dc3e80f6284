package io.quadrat.geometry.draw;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.globe.GeoRings;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.ConvexPart;
import io.quadrat.geometry.parts.Part;
import io.quadrat.geometry.plane.Box;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.geometry.query.Figures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A shape as map formats know them: points, lines, and polygons with holes, each as x0, y0, x1, y1,
 * ... Outlines run counter-clockwise and holes clockwise, and no ring repeats its first vertex.
 */
public record Drawing(List<double[]> points, List<double[]> lines, List<List<double[]>> polygons) {
  private static final int SIDES = 48;

  /** A circle is a polygon if it should be round, and else its centre. A line has no width. */
  public static Drawing of(Shape shape, boolean round) {
    Drawing drawing = new Drawing(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    Composite parts = Figures.compositeOf(shape);
    if (parts == null || shape.isSolid()) {
      drawing.add(shape, round);
      return drawing;
    }
    for (Part part : parts.figure().parts()) {
      if (part instanceof Chain chain) {
        chain.polygons(parts.pose()).forEach(rings -> drawing.add(chain, rings, round));
      } else {
        drawing.add(((ConvexPart) part).posed(parts.pose()), round);
      }
    }
    return drawing;
  }

  private void add(Chain chain, List<double[]> rings, boolean round) {
    double[] xy = rings.get(0);
    if (chain.isFilled()) {
      addPolygon(rings);
    } else if (xy.length > 2) {
      lines.add(xy);
    } else {
      add(
          chain.form() == Chain.Form.CIRCLE
              ? new Cap(xy[0], xy[1], chain.radius())
              : new Point(xy[0], xy[1]),
          round);
    }
  }

  private void add(Shape shape, boolean round) {
    if (shape instanceof GeoRect rect) {
      rect.boxes().stream()
          .filter(box -> box.width() > 0 || box.equals(rect.boxes().get(0)))
          .forEach(box -> add(box, round));
    } else if (shape instanceof Polygon polygon) {
      addPolygon(List.of(polygon.xy()));
    } else if (shape instanceof Rect || (round && shape instanceof Box)) {
      addPolygon(List.of(flat(Convex.corners(shape).stream())));
    } else if (round && shape instanceof Capsule capsule) {
      lines.add(new double[] {capsule.x1(), capsule.y1(), capsule.x2(), capsule.y2()});
    } else if (round && shape instanceof Circle circle) {
      addPolygon(
          List.of(
              around(
                  turn ->
                      circle
                          .centre()
                          .plus(new Vec(Math.cos(turn), Math.sin(turn), 0), circle.radius()))));
    } else if (round && shape instanceof Cap cap) {
      addPolygon(rings(cap));
    } else {
      points.add(new double[] {shape.x(), shape.y()});
    }
  }

  /** More than half of the globe is all of it but a smaller circle on the far side. */
  private static List<double[]> rings(Cap cap) {
    double rest = Math.max(0, Math.PI * Sphere.RADIUS - cap.radius());
    if (cap.radius() <= rest) {
      return List.of(
          GeoRings.unwrapped(
              around(turn -> Sphere.destination(cap.x(), cap.y(), turn, cap.radius()))));
    }
    double[] hole = rings(new Cap(Sphere.wrap(cap.x() + 180), -cap.y(), rest)).get(0);
    double middle = Rings.bounds(hole).x();
    return List.of(flat(Convex.corners(Sphere.GLOBE.movedTo(middle, 0)).stream()), hole);
  }

  private void addPolygon(List<double[]> rings) {
    polygons.add(
        IntStream.range(0, rings.size())
            .mapToObj(ring -> wound(rings.get(ring), ring == 0))
            .toList());
  }

  private static double[] wound(double[] ring, boolean counterClockwise) {
    int last = ring.length - 2;
    int size = last > 4 && ring[0] == ring[last] && ring[1] == ring[last + 1] ? last : ring.length;
    boolean reverse = Rings.area(ring) > 0 != counterClockwise;
    double[] xy = new double[size];
    Arrays.setAll(xy, i -> ring[reverse ? (size - i / 2 * 2) % size + i % 2 : i]);
    return xy;
  }

  private static double[] around(DoubleFunction<Vec> corner) {
    return flat(
        IntStream.range(0, SIDES).mapToObj(side -> corner.apply(2 * Math.PI * side / SIDES)));
  }

  private static double[] flat(Stream<Vec> corners) {
    return corners.flatMapToDouble(corner -> DoubleStream.of(corner.x(), corner.y())).toArray();
  }
}
