package io.quadrat.geometry.parts;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Box;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.solid.Hull;

/** A part that is one piece. */
public record ConvexPart(Shape shape) implements Part {
  public Shape posed(Pose pose) {
    if (pose.isTurned() && shape instanceof Rect rect) {
      return new Box(rect.x(), rect.y(), 1, 0, rect.width() / 2, rect.height() / 2).posed(pose);
    }
    return pose.isStill() ? shape : shape.posed(pose);
  }

  @Override
  public Shape box() {
    return shape;
  }

  @Override
  public int vertices() {
    return shape instanceof Polygon polygon
        ? polygon.xy().length / 2
        : shape instanceof Hull hull ? hull.xyz().length / 3 : 1;
  }

  @Override
  public double radius() {
    return Convex.radius(shape);
  }

  @Override
  public long bytes() {
    return (shape.isSolid() ? 160 : 120) + 24L * vertices();
  }

  @Override
  public void search(Pose pose, PieceSearch search) {
    search.consider(posed(pose));
  }

  @Override
  public Vec point(Pose pose) {
    return Convex.corners(posed(pose)).get(0);
  }
}
