package io.quadrat.server.convert;

import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.ConvexPart;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.parts.Mesh;
import io.quadrat.geometry.parts.Part;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.geometry.solid.Cuboid;
import io.quadrat.geometry.solid.Hull;
import io.quadrat.geometry.solid.SolidCapsule;
import io.quadrat.grid.core.Limits;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** Checks and converts the shapes of three and more dimensions. */
record SolidReader(ShapeReader numbers) {
  Shape read(io.quadrat.v1.Shape shape) {
    BadField.unless(
        numbers.dimensions() == 3 || shape.hasPoint() || shape.hasCircle(),
        "",
        "a world of more than three dimensions takes only points and circles");
    return switch (shape.getKindCase()) {
      case HULL, MESH ->
          Figures.shapeOf(
              new Figure(
                  shape.hasHull() ? ShapeKind.HULL : ShapeKind.MESH,
                  false,
                  List.of(part(shape)),
                  null));
      case COMPOUND ->
          Figures.shapeOf(numbers.compound(shape.getCompound(), part -> List.of(part(part))));
      default -> convex(shape);
    };
  }

  Ball point(io.quadrat.v1.Point point) {
    return ball(point.getX(), point.getY(), point.getHigherCount(), point::getHigher, 0);
  }

  private Part part(io.quadrat.v1.Shape shape) {
    return shape.hasMesh() ? mesh(shape.getMesh()) : new ConvexPart(convex(shape));
  }

  private Shape convex(io.quadrat.v1.Shape shape) {
    return switch (shape.getKindCase()) {
      case POINT -> point(shape.getPoint());
      case CIRCLE -> {
        io.quadrat.v1.Circle circle = shape.getCircle();
        yield ball(
            circle.getX(),
            circle.getY(),
            circle.getHigherCount(),
            circle::getHigher,
            circle.getRadius());
      }
      case CAPSULE -> capsule(shape.getCapsule());
      case CUBOID -> cuboid(shape.getCuboid());
      case HULL -> hull(shape.getHull());
      default ->
          throw new BadField(
              "",
              "a world of three dimensions takes a point, circle, capsule, cuboid, hull, mesh or compound");
    };
  }

  private Ball ball(double x, double y, int count, IntToDoubleFunction higher, double radius) {
    numbers.checkDimensions(count);
    double[] centre = new double[2 + count];
    centre[0] = numbers.number("x", x);
    centre[1] = numbers.number("y", y);
    System.arraycopy(numbers.coordinates("higher", count, higher), 0, centre, 2, count);
    return new Ball(numbers.axes().swap(centre), numbers.size("radius", radius));
  }

  private SolidCapsule capsule(io.quadrat.v1.Capsule capsule) {
    return new SolidCapsule(
        numbers
            .axes()
            .swap(
                new Vec(
                    numbers.number("x1", capsule.getX1()),
                    numbers.number("y1", capsule.getY1()),
                    numbers.number("z1", capsule.getZ1()))),
        numbers
            .axes()
            .swap(
                new Vec(
                    numbers.number("x2", capsule.getX2()),
                    numbers.number("y2", capsule.getY2()),
                    numbers.number("z2", capsule.getZ2()))),
        numbers.size("radius", capsule.getRadius()));
  }

  private Cuboid cuboid(io.quadrat.v1.Cuboid cuboid) {
    io.quadrat.v1.Vector half = cuboid.getHalfExtents();
    io.quadrat.v1.Quaternion turn = cuboid.getRotation();
    return new Cuboid(
        numbers.vector("center", cuboid.getCenter()),
        numbers
            .axes()
            .swap(
                new Vec(
                    numbers.size("half_extents.x", half.getX()),
                    numbers.size("half_extents.y", half.getY()),
                    numbers.size("half_extents.z", half.getZ()))),
        numbers
            .axes()
            .swap(
                Quaternion.of(
                    numbers.number("rotation.x", turn.getX()),
                    numbers.number("rotation.y", turn.getY()),
                    numbers.number("rotation.z", turn.getZ()),
                    numbers.number("rotation.w", turn.getW()))));
  }

  private Hull hull(io.quadrat.v1.Hull hull) {
    if (hull.getXyzCount() / 3 > numbers.limits().hullPoints()) {
      throw new BadField(
          "xyz",
          hull.getXyzCount() / 3
              + " points are "
              + Limits.past("hull-points", numbers.limits().hullPoints()));
    }
    return new Hull(vertices(hull.getXyzCount(), hull::getXyz));
  }

  private Mesh mesh(io.quadrat.v1.Mesh mesh) {
    double[] xyz = vertices(mesh.getXyzCount(), mesh::getXyz);
    int[] triangles = new int[mesh.getTrianglesCount()];
    BadField.unless(
        triangles.length > 0 && triangles.length % 3 == 0,
        "triangles",
        "must hold three indices for each of at least 1 triangle");
    for (int i = 0; i < triangles.length; i++) {
      triangles[i] = mesh.getTriangles(i);
      if (triangles[i] < 0 || triangles[i] >= xyz.length / 3) {
        throw new BadField(
            "triangles[" + i + "]",
            "is "
                + Integer.toUnsignedString(triangles[i])
                + ", and the mesh has only "
                + xyz.length / 3
                + " vertices");
      }
    }
    return new Mesh(xyz, triangles);
  }

  private double[] vertices(int count, IntToDoubleFunction source) {
    BadField.unless(
        count > 0 && count % 3 == 0, "xyz", "must hold x, y and z for each of at least 1 point");
    return numbers.axes().swap(numbers.coordinates("xyz", count, source));
  }
}
