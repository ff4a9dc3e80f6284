package io.quadrat.server.convert;

import com.google.protobuf.Descriptors.FieldDescriptor;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.ConvexPart;
import io.quadrat.geometry.parts.Mesh;
import io.quadrat.geometry.parts.Part;
import io.quadrat.geometry.plane.Box;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.plane.Rings;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.geometry.solid.Cuboid;
import io.quadrat.geometry.solid.Hull;
import io.quadrat.geometry.solid.Solid;
import io.quadrat.geometry.solid.SolidCapsule;
import io.quadrat.v1.Placement;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Shapes as messages, as they now lie. */
public record ShapeWriter(Axes axes) {
  public io.quadrat.v1.Shape write(Shape shape) {
    Composite composite = Figures.compositeOf(shape);
    if (composite == null) {
      return (shape instanceof Solid solid ? solid(solid) : flat(shape)).build();
    }
    List<io.quadrat.v1.Shape.Builder> parts = new ArrayList<>();
    composite.figure().parts().forEach(part -> add(part, composite.pose(), parts));
    if (shape.kind() != ShapeKind.COMPOUND) {
      return parts.get(0).build();
    }
    io.quadrat.v1.Compound.Builder compound = io.quadrat.v1.Compound.newBuilder();
    parts.forEach(compound::addParts);
    return io.quadrat.v1.Shape.newBuilder().setCompound(compound).build();
  }

  /** Only the kind of a shape of many parts. */
  static io.quadrat.v1.Shape empty(ShapeKind kind) {
    FieldDescriptor field =
        io.quadrat.v1.Shape.getDescriptor().findFieldByName(kind.name().toLowerCase(Locale.ROOT));
    io.quadrat.v1.Shape.Builder message = io.quadrat.v1.Shape.newBuilder();
    return message.setField(field, message.getField(field)).build();
  }

  Placement placement(Composite composite) {
    boolean solid = composite.isSolid();
    Placement.Builder placement =
        Placement.newBuilder()
            .setCenter(axes.write(composite.centre()))
            .setRotation(composite.pose().angle())
            .setMin(
                axes.write(
                    new Vec(composite.minX(), composite.minY(), solid ? composite.minZ() : 0)))
            .setMax(
                axes.write(
                    new Vec(composite.maxX(), composite.maxY(), solid ? composite.maxZ() : 0)));
    return (solid
            ? placement.setOrientation(axes.write(composite.pose().orientation()))
            : placement)
        .build();
  }

  private void add(Part part, Pose pose, List<io.quadrat.v1.Shape.Builder> parts) {
    io.quadrat.v1.Shape.Builder message = io.quadrat.v1.Shape.newBuilder();
    if (part instanceof ConvexPart convex) {
      parts.add(write(convex.posed(pose)).toBuilder());
    } else if (part instanceof Mesh mesh) {
      Arrays.stream(axes.swap(pose.apply(mesh.xyz(), 3))).forEach(message.getMeshBuilder()::addXyz);
      Arrays.stream(mesh.triangles()).forEach(message.getMeshBuilder()::addTriangles);
      parts.add(message);
    } else if (((Chain) part).form() == Chain.Form.MORE_AREA) {
      chain((Chain) part, pose, parts.get(parts.size() - 1));
    } else {
      parts.add(chain((Chain) part, pose, message));
    }
  }

  private static io.quadrat.v1.Shape.Builder chain(
      Chain chain, Pose pose, io.quadrat.v1.Shape.Builder message) {
    List<double[]> rings = chain.rings(pose);
    double[] xy = rings.get(0);
    switch (chain.form()) {
      case POINT -> message.getPointBuilder().setX(Sphere.wrap(xy[0])).setY(xy[1]);
      case CIRCLE ->
          message.getCircleBuilder().setX(Sphere.wrap(xy[0])).setY(xy[1]).setRadius(chain.radius());
      case PATH ->
          Arrays.stream(xy).forEach(message.getPathBuilder().setRadius(chain.radius())::addXy);
      case POLYGON -> message.setPolygon(ring(xy));
      case RECT -> {
        if (pose.isTurned()) {
          message.setPolygon(ring(xy));
        } else {
          message.setRect(Replies.rect(Rings.bounds(xy)));
        }
      }
      case AREA, MORE_AREA ->
          message
              .getAreaBuilder()
              .addPartsBuilder()
              .setOutline(ring(xy))
              .addAllHoles(rings.stream().skip(1).map(ShapeWriter::ring).toList());
    }
    return message;
  }

  private static io.quadrat.v1.Polygon ring(double[] xy) {
    io.quadrat.v1.Polygon.Builder ring = io.quadrat.v1.Polygon.newBuilder();
    Arrays.stream(xy).forEach(ring::addXy);
    return ring.build();
  }

  private static io.quadrat.v1.Shape.Builder flat(Shape shape) {
    var message = io.quadrat.v1.Shape.newBuilder();
    if (shape instanceof Point point) {
      message.setPoint(io.quadrat.v1.Point.newBuilder().setX(point.x()).setY(point.y()));
    } else if (shape instanceof Circle circle) {
      message.setCircle(
          io.quadrat.v1.Circle.newBuilder()
              .setX(circle.x())
              .setY(circle.y())
              .setRadius(circle.radius()));
    } else if (shape instanceof Cap cap) {
      message.getCircleBuilder().setX(cap.x()).setY(cap.y()).setRadius(cap.radius());
    } else if (shape instanceof Rect rect) {
      message.setRect(Replies.rect(rect));
    } else if (shape instanceof GeoRect rect) {
      message.setRect(Replies.rect(new Rect(rect.west(), rect.minY(), rect.east(), rect.maxY())));
    } else if (shape instanceof Box box) {
      message
          .getBoxBuilder()
          .setX(box.x())
          .setY(box.y())
          .setAxisX(box.axisX())
          .setAxisY(box.axisY())
          .setHalfWidth(box.halfWidth())
          .setHalfHeight(box.halfHeight());
    } else if (shape instanceof Capsule capsule) {
      message
          .getCapsuleBuilder()
          .setX1(capsule.x1())
          .setY1(capsule.y1())
          .setX2(capsule.x2())
          .setY2(capsule.y2())
          .setRadius(capsule.radius());
    } else {
      message.setPolygon(ring(((Polygon) shape).xy()));
    }
    return message;
  }

  private io.quadrat.v1.Shape.Builder solid(Solid shape) {
    var message = io.quadrat.v1.Shape.newBuilder();
    if (shape instanceof Ball ball) {
      double[] at = axes.swap(ball.coordinates());
      List<Double> higher = DoubleArrayList.wrap(at).subList(2, at.length);
      if (ball.radius() == 0) {
        message.getPointBuilder().setX(at[0]).setY(at[1]).addAllHigher(higher);
      } else {
        message
            .getCircleBuilder()
            .setX(at[0])
            .setY(at[1])
            .setRadius(ball.radius())
            .addAllHigher(higher);
      }
    } else if (shape instanceof SolidCapsule capsule) {
      Vec a = axes.swap(capsule.first());
      Vec b = axes.swap(capsule.second());
      message
          .getCapsuleBuilder()
          .setX1(a.x())
          .setY1(a.y())
          .setZ1(a.z())
          .setX2(b.x())
          .setY2(b.y())
          .setZ2(b.z())
          .setRadius(capsule.radius());
    } else if (shape instanceof Cuboid cuboid) {
      message
          .getCuboidBuilder()
          .setCenter(axes.write(cuboid.centre()))
          .setHalfExtents(axes.write(cuboid.half()))
          .setRotation(axes.write(cuboid.orientation()));
    } else {
      Arrays.stream(axes.swap(((Hull) shape).xyz())).forEach(message.getHullBuilder()::addXyz);
    }
    return message;
  }
}
