package io.quadrat.grid.codec;

import io.quadrat.geometry.Area;
import io.quadrat.geometry.Ball;
import io.quadrat.geometry.Box;
import io.quadrat.geometry.Cap;
import io.quadrat.geometry.Capsule;
import io.quadrat.geometry.Circle;
import io.quadrat.geometry.GeoRect;
import io.quadrat.geometry.Point;
import io.quadrat.geometry.Polygon;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Sweep;
import java.util.List;

/** Shapes and regions as a tag and their numbers. The shapes are part of the storage format. */
public final class RegionCodec {
  private static final int POINT = 0;
  private static final int CIRCLE = 1;
  private static final int RECT = 2;
  private static final int BOX = 3;
  private static final int CAPSULE = 4;
  private static final int POLYGON = 5;
  private static final int BALL = 6;
  private static final int CAP = 7;
  private static final int GEO_RECT = 8;
  private static final int AREA = 9;
  private static final int SWEEP = 10;

  private RegionCodec() {}

  public static void write(Output out, Region region) {
    if (region instanceof Cap cap) {
      out.putByte(CAP).putDouble(cap.x()).putDouble(cap.y()).putDouble(cap.radius());
    } else if (region instanceof Circle circle) {
      out.putByte(CIRCLE).putDouble(circle.x()).putDouble(circle.y()).putDouble(circle.radius());
    } else if (region instanceof Point point) {
      out.putByte(POINT).putDouble(point.x()).putDouble(point.y());
    } else if (region instanceof Rect rect) {
      out.putByte(RECT)
          .putDouble(rect.minX())
          .putDouble(rect.minY())
          .putDouble(rect.maxX())
          .putDouble(rect.maxY());
    } else if (region instanceof Box box) {
      out.putByte(BOX)
          .putDouble(box.x())
          .putDouble(box.y())
          .putDouble(box.axisX())
          .putDouble(box.axisY())
          .putDouble(box.halfWidth())
          .putDouble(box.halfHeight());
    } else if (region instanceof Capsule capsule) {
      out.putByte(CAPSULE)
          .putDouble(capsule.x1())
          .putDouble(capsule.y1())
          .putDouble(capsule.x2())
          .putDouble(capsule.y2())
          .putDouble(capsule.radius());
    } else if (region instanceof Polygon polygon) {
      out.putByte(POLYGON)
          .putDoubles(polygon.original())
          .putDouble(polygon.x())
          .putDouble(polygon.y())
          .putDouble(polygon.angle());
    } else if (region instanceof Ball ball) {
      out.putByte(BALL).putDoubles(ball.centre()).putDouble(ball.radius());
    } else if (region instanceof Sweep sweep) {
      write(out.putByte(SWEEP), sweep.shape());
      out.putDouble(sweep.dx()).putDouble(sweep.dy());
    } else if (region instanceof GeoRect rect) {
      out.putByte(GEO_RECT).putInt(rect.boxes().size());
      rect.boxes().forEach(box -> write(out, box));
    } else {
      List<List<double[]>> parts = ((Area) region).parts();
      out.putByte(AREA).putInt(parts.size());
      for (List<double[]> rings : parts) {
        out.putInt(rings.size());
        rings.forEach(out::putDoubles);
      }
    }
  }

  public static Region read(Input in) {
    int tag = in.getByte();
    return switch (tag) {
      case POINT -> new Point(in.getDouble(), in.getDouble());
      case CIRCLE -> new Circle(in.getDouble(), in.getDouble(), in.getDouble());
      case RECT -> new Rect(in.getDouble(), in.getDouble(), in.getDouble(), in.getDouble());
      case BOX ->
          new Box(
              in.getDouble(),
              in.getDouble(),
              in.getDouble(),
              in.getDouble(),
              in.getDouble(),
              in.getDouble());
      case CAPSULE ->
          new Capsule(
              in.getDouble(), in.getDouble(), in.getDouble(), in.getDouble(), in.getDouble());
      case POLYGON -> new Polygon(in.getDoubles(), in.getDouble(), in.getDouble(), in.getDouble());
      case BALL -> new Ball(in.getDoubles(), in.getDouble());
      case CAP -> new Cap(in.getDouble(), in.getDouble(), in.getDouble());
      case GEO_RECT -> new GeoRect(in.getList(() -> (Rect) read(in)));
      case SWEEP -> new Sweep((Shape) read(in), in.getDouble(), in.getDouble());
      case AREA -> new Area(in.getList(() -> in.getList(in::getDoubles)));
      default -> throw new IllegalArgumentException("unknown kind of shape " + tag);
    };
  }
}
