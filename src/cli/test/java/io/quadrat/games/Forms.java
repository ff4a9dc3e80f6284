package io.quadrat.games;

import io.quadrat.client.Shapes;
import io.quadrat.geometry.Vec;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Makes forms in a frame: lengths are in its units, y is up, and on the plane z is dropped.
 *
 * @param yaw how far the frame is turned about y. On the plane, only a half turn counts.
 */
record Forms(boolean flat, Vec origin, double unit, double yaw) {
  Forms at(Vec place, double turn) {
    return new Forms(flat, place(place), unit, flat ? Math.PI * Math.rint(turn / Math.PI) : turn);
  }

  Vec place(Vec own) {
    Vec turned = aboutY(own, yaw).times(unit);
    return origin.plus(flat ? new Vec(turned.x(), turned.y(), 0) : turned);
  }

  static Vec aboutY(Vec v, double angle) {
    double cos = Math.cos(angle);
    double sin = Math.sin(angle);
    return new Vec(v.x() * cos + v.z() * sin, v.y(), v.z() * cos - v.x() * sin);
  }

  Form capsule(Vec first, Vec second, double radius) {
    Vec a = place(first);
    Vec b = place(second);
    double r = radius * unit;
    Shape shape =
        a.equals(b)
            ? (flat ? Shapes.circle(a.x(), a.y(), r) : Shapes.sphere(vector(a), r))
            : (flat
                ? Shapes.capsule(a.x(), a.y(), b.x(), b.y(), r)
                : Shapes.capsule(vector(a), vector(b), r));
    return Form.of(shape, null, List.of(Facet.of(r, a, b)), false);
  }

  Form block(double left, double bottom, double back, double right, double top, double front) {
    Form prism = prism(back, front, left, bottom, right, bottom, right, top, left, top);
    Vec half = new Vec(right - left, top - bottom, front - back).times(unit / 2);
    Vec centre = prism.centre();
    Shape shape =
        flat
            ? Shapes.box(centre.x(), centre.y(), half.x(), half.y(), 0)
            : Shapes.cuboid(
                vector(centre), vector(half), Shapes.rotation(Shapes.vector(0, 1, 0), yaw));
    return Form.of(shape, centre, prism.facets(), true);
  }

  /** A ring in x and y, drawn out along z. In space it must be convex. */
  Form prism(double back, double front, double... xy) {
    List<Vec> near = profile(back, xy);
    List<Facet> facets = sides(near, profile(front, xy), near.size());
    if (flat) {
      Vec mean = near.stream().reduce(Vec.ZERO, Vec::plus).times(1.0 / near.size());
      return Form.of(Shapes.polygon(numbers(near)), mean, facets, true);
    }
    List<Vec> all = new ArrayList<>();
    for (List<Vec> cap : List.of(near, profile(front, xy))) {
      IntStream.range(2, cap.size())
          .forEach(i -> facets.add(Facet.of(0, cap.get(0), cap.get(i - 1), cap.get(i))));
      all.addAll(cap);
    }
    return Form.of(Shapes.hull(numbers(all)), null, facets, true);
  }

  /** A line in x and y with no thickness, drawn out along z. */
  Form strip(double back, double front, double... xy) {
    List<Vec> near = profile(back, xy);
    List<Facet> facets = sides(near, profile(front, xy), near.size() - 1);
    return flat ? Form.of(Shapes.path(0, numbers(near)), null, facets, false) : soup(facets);
  }

  /** Triangles, by three corners each. */
  Form mesh(List<Vec> corners) {
    return soup(
        IntStream.range(0, corners.size() / 3)
            .mapToObj(
                i ->
                    Facet.of(
                        0,
                        corners.subList(3 * i, 3 * i + 3).stream()
                            .map(this::place)
                            .toArray(Vec[]::new)))
            .toList());
  }

  static Form compound(Form... parts) {
    Shape shape = Shapes.compound(Arrays.stream(parts).map(Form::shape).toArray(Shape[]::new));
    return Form.of(
        shape, null, Arrays.stream(parts).flatMap(part -> part.facets().stream()).toList(), false);
  }

  double[] numbers(List<Vec> points) {
    return points.stream()
        .flatMapToDouble(
            p -> flat ? DoubleStream.of(p.x(), p.y()) : DoubleStream.of(p.x(), p.y(), p.z()))
        .toArray();
  }

  static Vector vector(Vec v) {
    return Shapes.vector(v.x(), v.y(), v.z());
  }

  private Form soup(List<Facet> triangles) {
    List<Vec> corners = triangles.stream().flatMap(facet -> facet.corners().stream()).toList();
    return Form.of(
        Shapes.mesh(numbers(corners), IntStream.range(0, corners.size()).toArray()),
        null,
        triangles,
        false);
  }

  private List<Vec> profile(double z, double[] xy) {
    return IntStream.range(0, xy.length / 2)
        .mapToObj(i -> place(new Vec(xy[2 * i], xy[2 * i + 1], z)))
        .toList();
  }

  private List<Facet> sides(List<Vec> near, List<Vec> far, int count) {
    List<Facet> facets = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int next = (i + 1) % near.size();
      if (flat) {
        facets.add(Facet.of(0, near.get(i), near.get(next)));
      } else {
        facets.add(Facet.of(0, near.get(i), near.get(next), far.get(i)));
        facets.add(Facet.of(0, far.get(i), near.get(next), far.get(next)));
      }
    }
    return facets;
  }
}
