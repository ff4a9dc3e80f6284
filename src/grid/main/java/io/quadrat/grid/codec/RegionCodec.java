package io.quadrat.grid.codec;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.plane.Box;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.geometry.solid.Block;
import io.quadrat.geometry.solid.Cuboid;
import io.quadrat.geometry.solid.Hull;
import io.quadrat.geometry.solid.SolidCapsule;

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

  private static final int SWEEP = 10;

  /** From here on they are new in storage format 2. */
  private static final int RING = 11;

  private static final int COMPOSITE = 12;
  private static final int SOLID_CAPSULE = 13;
  private static final int CUBOID = 14;
  private static final int HULL = 15;
  private static final int BLOCK = 16;

  private RegionCodec() {}

  /** Whether storage format 1 has a tag for it. */
  public static boolean isInFirstFormat(Shape shape) {
    return shape instanceof Polygon polygon
        ? polygon.isOnPlainMean()
        : shape instanceof Ball
            || !(shape.isSolid() || shape instanceof GeoShape || shape instanceof Composite);
  }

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
      out.putByte(polygon.isOnPlainMean() ? POLYGON : RING)
          .putDoubles(polygon.original())
          .putDouble(polygon.x())
          .putDouble(polygon.y())
          .putDouble(polygon.angle());
    } else if (region instanceof Ball ball) {
      out.putByte(BALL).putDoubles(ball.coordinates()).putDouble(ball.radius());
    } else if (region instanceof Sweep sweep) {
      write(out.putByte(SWEEP), sweep.shape());
      FigureCodec.write(out, sweep.motion()).putBoolean(sweep.isBlocking());
    } else if (region instanceof GeoRect rect) {
      out.putByte(GEO_RECT).putInt(rect.boxes().size());
      rect.boxes().forEach(box -> write(out, box));
    } else {
      writeRest(out, (Shape) region);
    }
  }

  private static void writeRest(Output out, Shape shape) {
    if (shape instanceof SolidCapsule capsule) {
      out.putByte(SOLID_CAPSULE);
      FigureCodec.write(FigureCodec.write(out, capsule.first()), capsule.second())
          .putDouble(capsule.radius());
      FigureCodec.write(
          FigureCodec.write(out, capsule.axis().given()), capsule.axis().orientation());
    } else if (shape instanceof Cuboid cuboid) {
      FigureCodec.write(
          FigureCodec.write(FigureCodec.write(out.putByte(CUBOID), cuboid.centre()), cuboid.half()),
          cuboid.orientation());
    } else if (shape instanceof Hull hull) {
      out.putByte(HULL).putDoubles(hull.xyz());
    } else if (shape instanceof Block) {
      out.putByte(BLOCK)
          .putDoubles(
              new double[] {
                shape.minX(), shape.minY(), shape.minZ(), shape.maxX(), shape.maxY(), shape.maxZ()
              });
    } else {
      Composite parts = requireNonNull(Figures.compositeOf(shape));
      FigureCodec.writeOrAttach(out.putByte(COMPOSITE), parts.figure());
      FigureCodec.Placement.of(parts.pose()).write(out);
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
      case POLYGON, RING ->
          Polygon.posed(
              in.getDoubles(), tag == POLYGON, in.getDouble(), in.getDouble(), in.getDouble());
      case BALL -> new Ball(in.getDoubles(), in.getDouble());
      case CAP -> new Cap(in.getDouble(), in.getDouble(), in.getDouble());
      case GEO_RECT -> new GeoRect(in.getList(() -> (Rect) read(in)));
      case SWEEP -> new Sweep((Shape) read(in), FigureCodec.vec(in), in.getBoolean());
      case SOLID_CAPSULE ->
          new SolidCapsule(
              FigureCodec.vec(in),
              FigureCodec.vec(in),
              in.getDouble(),
              SolidCapsule.Axis.of(FigureCodec.vec(in), FigureCodec.quaternion(in)));
      case CUBOID ->
          new Cuboid(FigureCodec.vec(in), FigureCodec.vec(in), FigureCodec.quaternion(in));
      case HULL -> new Hull(in.getDoubles());
      case BLOCK -> Block.around(in.getDoubles());
      case COMPOSITE -> {
        Figure figure = FigureCodec.readOrFind(in);
        yield FigureCodec.Placement.read(in).put(figure);
      }
      default -> throw new IllegalArgumentException("unknown kind of shape " + tag);
    };
  }
}
