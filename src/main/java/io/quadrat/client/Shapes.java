package io.quadrat.client;

import com.google.protobuf.Struct;
import io.quadrat.index.Ids;
import io.quadrat.server.convert.Json;
import io.quadrat.v1.Box;
import io.quadrat.v1.Capsule;
import io.quadrat.v1.Cast;
import io.quadrat.v1.Circle;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.Point;
import io.quadrat.v1.Polygon;
import io.quadrat.v1.Query;
import io.quadrat.v1.Rect;
import io.quadrat.v1.Shape;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Arrays;
import java.util.Map;

/**
 * Short ways to build the API's messages. In a geographic world x is longitude and lengths are
 * metres.
 */
public final class Shapes {
  private Shapes() {}

  /** Further numbers are the third and later coordinates. */
  public static Shape point(double x, double y, double... higher) {
    return Shape.newBuilder()
        .setPoint(Point.newBuilder().setX(x).setY(y).addAllHigher(DoubleArrayList.wrap(higher)))
        .build();
  }

  public static Shape circle(double x, double y, double radius) {
    return Shape.newBuilder()
        .setCircle(Circle.newBuilder().setX(x).setY(y).setRadius(radius))
        .build();
  }

  public static Shape rect(double minX, double minY, double maxX, double maxY) {
    return Shape.newBuilder().setRect(bounds(minX, minY, maxX, maxY)).build();
  }

  /** A rectangle around (x, y), turned by an angle in radians. */
  public static Shape box(double x, double y, double halfWidth, double halfHeight, double radians) {
    return Shape.newBuilder()
        .setBox(
            Box.newBuilder()
                .setX(x)
                .setY(y)
                .setHalfWidth(halfWidth)
                .setHalfHeight(halfHeight)
                .setAxisX(Math.cos(radians))
                .setAxisY(Math.sin(radians)))
        .build();
  }

  public static Shape capsule(double x1, double y1, double x2, double y2, double radius) {
    return Shape.newBuilder()
        .setCapsule(Capsule.newBuilder().setX1(x1).setY1(y1).setX2(x2).setY2(y2).setRadius(radius))
        .build();
  }

  /** Takes x0, y0, x1, y1, ... */
  public static Shape polygon(double... xy) {
    return Shape.newBuilder()
        .setPolygon(Polygon.newBuilder().addAllXy(DoubleArrayList.wrap(xy)))
        .build();
  }

  public static Rect bounds(double minX, double minY, double maxX, double maxY) {
    return Rect.newBuilder().setMinX(minX).setMinY(minY).setMaxX(maxX).setMaxY(maxY).build();
  }

  public static Collider.Builder collider(long id, Shape shape) {
    return Collider.newBuilder().setId(id).setShape(shape);
  }

  public static Collider.Builder collider(String key, Shape shape) {
    return Collider.newBuilder().setKey(key).setShape(shape);
  }

  /** The id that results give for a key. */
  public static long idOf(String key) {
    return Ids.ofKey(key);
  }

  /** Values may be null, booleans, numbers, text, and lists and maps of these. */
  public static Struct properties(Map<String, ?> values) {
    return Json.struct(values);
  }

  public static Moves.Builder moves(long[] ids, double[] xy) {
    Moves.Builder moves = Moves.newBuilder();
    Arrays.stream(ids).forEach(moves::addIds);
    Arrays.stream(xy).forEach(moves::addXy);
    return moves;
  }

  public static Query.Builder intersect(Shape shape) {
    return Query.newBuilder().setIntersect(shape);
  }

  public static Query.Builder nearest(double x, double y, double... higher) {
    return Query.newBuilder()
        .setNearest(Nearest.newBuilder().setPoint(point(x, y, higher).getPoint()));
  }

  /** Sweeps a shape along (dx, dy). With a point it is a ray. */
  public static Query.Builder cast(Shape shape, double dx, double dy) {
    return Query.newBuilder()
        .setCast(
            Cast.newBuilder()
                .setShape(shape)
                .setMotion(io.quadrat.v1.Vector.newBuilder().setX(dx).setY(dy)))
        .setDetail(Detail.DETAIL_HITS);
  }
}
