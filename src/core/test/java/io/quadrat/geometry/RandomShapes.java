package io.quadrat.geometry;

import io.quadrat.geometry.plane.Box;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.geometry.solid.Cuboid;
import io.quadrat.geometry.solid.SolidCapsule;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Random shapes of every kind on the plane or in space, with their centres in a square. */
public record RandomShapes(Random random, int dimensions, double from, double to) {
  /** A flat convex shape on whole numbers, so that many only touch or lie on split lines. */
  public static Shape onLattice(Random random, int span, int size) {
    double x = random.nextInt(0, span);
    double y = random.nextInt(0, span);
    double w = random.nextInt(size + 1);
    double h = random.nextInt(size + 1);
    return switch (random.nextInt(6)) {
      case 0 -> new Point(x, y);
      case 1 -> new Circle(x, y, w);
      case 2 -> new Rect(x, y, x + w, y + h);
      case 3 ->
          random.nextBoolean()
              ? box(x, y, w, h, 0)
              : box(x, y, w + 0.5, h + 0.5, random.nextDouble(7));
      case 4 -> new Capsule(x, y, x + w, y + h - random.nextInt(size + 1), random.nextInt(3));
      default ->
          random.nextBoolean()
              ? TestShapes.polygon(x, y, x + w + 1, y, x, y + h + 1)
              : TestShapes.polygon(x - w, y, x, y + h, x + w, y, x, y - h);
    };
  }

  public Shape next(double size) {
    Vec at =
        new Vec(
            random.nextDouble(from, to),
            random.nextDouble(from, to),
            dimensions == 2 ? 0 : from + random.nextDouble(10));
    return random.nextInt(7) == 0
        ? TestShapes.compound(part(at, size), part(near(at, size), size / 2))
        : part(at, size);
  }

  private Shape part(Vec at, double size) {
    double radius = random.nextBoolean() ? 0 : random.nextDouble(size / 4);
    return dimensions == 2 ? flat(at, size, radius) : solid(at, size, radius);
  }

  private Shape flat(Vec at, double size, double radius) {
    return switch (random.nextInt(6)) {
      case 0 -> new Point(at.x(), at.y());
      case 1 -> new Circle(at.x(), at.y(), radius);
      case 2 ->
          box(
              at.x(),
              at.y(),
              random.nextDouble(size),
              random.nextDouble(size / 2),
              random.nextDouble(7));
      case 3 -> TestShapes.polygon(star(at, size, random.nextInt(4, 14)));
      case 4 -> TestShapes.area(star(at, size, 12), star(at, 0.4 * size, 5));
      default -> TestShapes.path(radius, cloud(at, size, random.nextInt(2, 6)));
    };
  }

  private Shape solid(Vec at, double size, double radius) {
    return switch (random.nextInt(5)) {
      case 0 -> Ball.at(at, radius);
      case 1 -> new SolidCapsule(near(at, size), near(at, size), radius);
      case 2 ->
          new Cuboid(
              at,
              new Vec(random.nextDouble(size), random.nextDouble(size / 2), radius),
              rotation());
      case 3 -> TestShapes.hull(cloud(at, size, random.nextInt(1, 7)));
      // The last triangle has no area.
      default -> TestShapes.mesh(cloud(at, size, 5), 0, 1, 2, 1, 2, 3, 2, 3, 4, 0, 4, 4);
    };
  }

  private static Box box(double x, double y, double halfWidth, double halfHeight, double angle) {
    return Box.along(x, y, Math.cos(angle), Math.sin(angle), halfWidth, halfHeight);
  }

  private Quaternion rotation() {
    return Quaternion.of(
        random.nextGaussian(), random.nextGaussian(), random.nextGaussian(), random.nextGaussian());
  }

  private Vec near(Vec at, double most) {
    return at.plus(
        new Vec(
            random.nextDouble(-most, most),
            random.nextDouble(-most, most),
            dimensions == 2 ? 0 : random.nextDouble(-most, most) / 3));
  }

  /** A concave ring whose vertices lie from half the radius to all of it. */
  private double[] star(Vec at, double radius, int vertices) {
    double[] xy = new double[2 * vertices];
    for (int i = 0; i < vertices; i++) {
      double reach = radius * random.nextDouble(0.5, 1);
      xy[2 * i] = at.x() + reach * Math.cos(2 * Math.PI * i / vertices);
      xy[2 * i + 1] = at.y() + reach * Math.sin(2 * Math.PI * i / vertices);
    }
    return xy;
  }

  private double[] cloud(Vec at, double size, int count) {
    return Stream.generate(() -> near(at, size))
        .limit(count)
        .flatMapToDouble(
            point -> DoubleStream.of(point.x(), point.y(), point.z()).limit(dimensions))
        .toArray();
  }
}
