package io.quadrat.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Ints;
import com.google.common.primitives.Longs;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import io.quadrat.api.Json;
import io.quadrat.api.PlaneShapes;
import io.quadrat.v1.Capsule;
import io.quadrat.v1.Cast;
import io.quadrat.v1.Circle;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.Cuboid;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Hull;
import io.quadrat.v1.Mesh;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.Patch;
import io.quadrat.v1.Quaternion;
import io.quadrat.v1.Query;
import io.quadrat.v1.Rect;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Sight;
import io.quadrat.v1.Slide;
import io.quadrat.v1.Vector;
import io.quadrat.v1.Walked;
import io.quadrat.v1.Walks;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Short ways to build the API's messages. In a geographic world x is longitude and lengths are
 * metres.
 */
public final class Shapes {
  private Shapes() {}

  /** Further numbers are the third and later coordinates. */
  public static Shape point(double x, double y, double... higher) {
    return PlaneShapes.point(x, y, higher);
  }

  public static Shape circle(double x, double y, double radius) {
    return PlaneShapes.circle(x, y, radius);
  }

  public static Shape rect(double minX, double minY, double maxX, double maxY) {
    return PlaneShapes.rect(minX, minY, maxX, maxY);
  }

  /** A rectangle around (x, y), turned by an angle in radians. */
  public static Shape box(double x, double y, double halfWidth, double halfHeight, double radians) {
    return PlaneShapes.box(x, y, halfWidth, halfHeight, radians);
  }

  public static Shape capsule(double x1, double y1, double x2, double y2, double radius) {
    return PlaneShapes.capsule(x1, y1, x2, y2, radius);
  }

  /** Takes x0, y0, x1, y1, ... */
  public static Shape polygon(double... xy) {
    return PlaneShapes.polygon(xy);
  }

  /** All within a radius of a line through x0, y0, x1, y1, ... */
  public static Shape path(double radius, double... xy) {
    return PlaneShapes.path(radius, xy);
  }

  /** One polygon with holes. */
  public static Shape area(double[] outline, double[]... holes) {
    return PlaneShapes.area(outline, holes);
  }

  public static Shape compound(Shape... parts) {
    return PlaneShapes.compound(parts);
  }

  public static Vector vector(double x, double y, double z) {
    return Vector.newBuilder().setX(x).setY(y).setZ(z).build();
  }

  /** A turn about an axis of any length. */
  public static Quaternion rotation(Vector axis, double radians) {
    double sine =
        Math.sin(radians / 2)
            / Math.sqrt(
                axis.getX() * axis.getX() + axis.getY() * axis.getY() + axis.getZ() * axis.getZ());
    return Quaternion.newBuilder()
        .setX(axis.getX() * sine)
        .setY(axis.getY() * sine)
        .setZ(axis.getZ() * sine)
        .setW(Math.cos(radians / 2))
        .build();
  }

  public static Shape sphere(Vector center, double radius) {
    return Shape.newBuilder()
        .setCircle(
            Circle.newBuilder()
                .setX(center.getX())
                .setY(center.getY())
                .addHigher(center.getZ())
                .setRadius(radius))
        .build();
  }

  public static Shape capsule(Vector from, Vector to, double radius) {
    return Shape.newBuilder()
        .setCapsule(
            Capsule.newBuilder()
                .setX1(from.getX())
                .setY1(from.getY())
                .setZ1(from.getZ())
                .setX2(to.getX())
                .setY2(to.getY())
                .setZ2(to.getZ())
                .setRadius(radius))
        .build();
  }

  public static Shape cuboid(Vector center, Vector halfExtents) {
    return cuboid(center, halfExtents, Quaternion.getDefaultInstance());
  }

  public static Shape cuboid(Vector center, Vector halfExtents, Quaternion rotation) {
    return Shape.newBuilder()
        .setCuboid(
            Cuboid.newBuilder().setCenter(center).setHalfExtents(halfExtents).setRotation(rotation))
        .build();
  }

  /** The convex hull of x0, y0, z0, x1, ... */
  public static Shape hull(double... xyz) {
    return Shape.newBuilder().setHull(Hull.newBuilder().addAllXyz(Doubles.asList(xyz))).build();
  }

  /** Takes three numbers for each vertex, and three vertices for each triangle. */
  public static Shape mesh(double[] xyz, int[] triangles) {
    return Shape.newBuilder()
        .setMesh(
            Mesh.newBuilder()
                .addAllXyz(Doubles.asList(xyz))
                .addAllTriangles(Ints.asList(triangles)))
        .build();
  }

  public static Rect bounds(double minX, double minY, double maxX, double maxY) {
    return PlaneShapes.bounds(minX, minY, maxX, maxY);
  }

  public static Collider.Builder collider(long id, Shape shape) {
    return Collider.newBuilder().setId(id).setShape(shape);
  }

  public static Collider.Builder collider(String key, Shape shape) {
    return Collider.newBuilder().setKey(key).setShape(shape);
  }

  /** The id that results give for a key. */
  public static long idOf(String key) {
    return Long.reverseBytes(Hashing.sha256().hashBytes(key.getBytes(UTF_8)).asLong());
  }

  /** Values may be null, booleans, numbers, text, and lists and maps of these. */
  public static Struct properties(Map<String, ?> values) {
    return Json.struct(values);
  }

  /** One property's value, as a filter's tests take it. */
  public static Value value(@Nullable Object plain) {
    return Json.value(plain);
  }

  /** Names a stored collider, for a query about it or a watch that follows it. */
  public static ColliderRef ref(long id) {
    return ColliderRef.newBuilder().setId(id).build();
  }

  public static ColliderRef ref(String key) {
    return ColliderRef.newBuilder().setKey(key).build();
  }

  public static Moves.Builder moves(long[] ids, double[] xy) {
    Moves.Builder moves = Moves.newBuilder();
    Arrays.stream(ids).forEach(moves::addIds);
    Arrays.stream(xy).forEach(moves::addXy);
    return moves;
  }

  public static Moves.Builder moves(List<String> keys, double[] xy) {
    Moves.Builder moves = Moves.newBuilder().addAllKeys(keys);
    Arrays.stream(xy).forEach(moves::addXy);
    return moves;
  }

  /** Sets top-level properties. What it expects, and its other changes, are yours to add. */
  public static Patch.Builder patch(long id, Map<String, ?> set) {
    return Patch.newBuilder().setCollider(ref(id)).setSet(properties(set));
  }

  public static Patch.Builder patch(String key, Map<String, ?> set) {
    return Patch.newBuilder().setCollider(ref(key)).setSet(properties(set));
  }

  /** Takes a centre and a motion for each id. Their settings are yours to add. */
  public static Walks.Builder walks(long[] ids, double[] from, double[] motions) {
    return walks(from, motions).addAllIds(Longs.asList(ids));
  }

  public static Walks.Builder walks(List<String> keys, double[] from, double[] motions) {
    return walks(from, motions).addAllKeys(keys);
  }

  private static Walks.Builder walks(double[] from, double[] motions) {
    Walks.Builder walks = Walks.newBuilder();
    Arrays.stream(from).forEach(walks::addFrom);
    Arrays.stream(motions).forEach(walks::addMotions);
    return walks;
  }

  /** Where walks ended, as the next ones take it. */
  public static double[] ends(Walked walked) {
    double[] to = new double[walked.getToCount()];
    Arrays.setAll(to, walked::getTo);
    return to;
  }

  /** A view all around, which these layers block. */
  public static Sight sight(int blockers) {
    return Sight.newBuilder().setBlockers(blockers).build();
  }

  /** The same within an angle of a direction, in radians. */
  public static Sight sight(int blockers, Vector facing, double halfAngle) {
    return sight(blockers).toBuilder().setFacing(facing).setHalfAngle(halfAngle).build();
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
    return cast(shape, vector(dx, dy, 0));
  }

  public static Query.Builder cast(Shape shape, Vector motion) {
    return Query.newBuilder()
        .setCast(Cast.newBuilder().setShape(shape).setMotion(motion))
        .setDetail(Detail.DETAIL_HITS);
  }

  /** Its settings, such as the way up and the step height, are yours to add. */
  public static Slide.Builder slide(Shape shape, Vector motion) {
    return Slide.newBuilder().setShape(shape).setMotion(motion);
  }

  /** The same for a stored collider, which is not in its own way. */
  public static Slide.Builder slide(ColliderRef mover, Vector motion) {
    return Slide.newBuilder().setCollider(mover).setMotion(motion);
  }
}
