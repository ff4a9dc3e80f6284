package io.quadrat.testing;

import io.quadrat.client.Shapes;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Vector;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Random shapes of every kind on the plane or in space, with their centres in a square. */
public record AnyShapes(Random random, int dimensions, double from, double to) {
  public Shape next(double size) {
    Vector at = place();
    return random.nextInt(7) == 0
        ? Shapes.compound(part(at, size), part(near(at, size), size / 2))
        : part(at, size);
  }

  public Vector place() {
    return Shapes.vector(
        random.nextDouble(from, to),
        random.nextDouble(from, to),
        dimensions == 2 ? 0 : from + random.nextDouble(10));
  }

  public Vector motion(double most) {
    return near(Vector.getDefaultInstance(), most);
  }

  public Vector near(Vector at, double most) {
    return Shapes.vector(
        at.getX() + random.nextDouble(-most, most),
        at.getY() + random.nextDouble(-most, most),
        dimensions == 2 ? 0 : at.getZ() + random.nextDouble(-most, most) / 3);
  }

  public double[] coordinates(Vector at) {
    return Arrays.copyOf(new double[] {at.getX(), at.getY(), at.getZ()}, dimensions);
  }

  public Shape point(Vector at) {
    return Shapes.point(at.getX(), at.getY(), Arrays.copyOfRange(coordinates(at), 2, dimensions));
  }

  /** A concave ring whose vertices lie from half the radius to all of it. */
  public double[] star(Vector at, double radius, int vertices) {
    double[] xy = new double[2 * vertices];
    for (int i = 0; i < vertices; i++) {
      double reach = radius * random.nextDouble(0.5, 1);
      xy[2 * i] = at.getX() + reach * Math.cos(2 * Math.PI * i / vertices);
      xy[2 * i + 1] = at.getY() + reach * Math.sin(2 * Math.PI * i / vertices);
    }
    return xy;
  }

  private Shape part(Vector at, double size) {
    double radius = random.nextBoolean() ? 0 : random.nextDouble(size / 4);
    if (dimensions == 2) {
      return switch (random.nextInt(6)) {
        case 0 -> point(at);
        case 1 -> Shapes.circle(at.getX(), at.getY(), radius);
        case 2 ->
            Shapes.box(
                at.getX(),
                at.getY(),
                random.nextDouble(size),
                random.nextDouble(size / 2),
                random.nextDouble(7));
        case 3 -> Shapes.polygon(star(at, size, random.nextInt(4, 14)));
        case 4 -> Shapes.area(star(at, size, 12), star(at, 0.4 * size, 5));
        default -> Shapes.path(radius, cloud(at, size, random.nextInt(2, 6)));
      };
    }
    return switch (random.nextInt(5)) {
      case 0 -> Shapes.sphere(at, radius);
      case 1 -> Shapes.capsule(near(at, size), near(at, size), radius);
      case 2 ->
          Shapes.cuboid(
              at,
              Shapes.vector(random.nextDouble(size), random.nextDouble(size / 2), radius),
              Shapes.rotation(motion(1), random.nextDouble(7)));
      case 3 -> Shapes.hull(cloud(at, size, random.nextInt(1, 7)));
      // The last triangle has no area.
      default -> Shapes.mesh(cloud(at, size, 5), new int[] {0, 1, 2, 1, 2, 3, 2, 3, 4, 0, 4, 4});
    };
  }

  private double[] cloud(Vector at, double size, int count) {
    return Stream.generate(() -> coordinates(near(at, size)))
        .limit(count)
        .flatMapToDouble(DoubleStream::of)
        .toArray();
  }
}
