package io.quadrat.server.convert;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Ball;
import io.quadrat.geometry.Box;
import io.quadrat.geometry.Capsule;
import io.quadrat.geometry.Circle;
import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Point;
import io.quadrat.geometry.Polygon;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Sweep;
import io.quadrat.grid.protocol.Report;
import io.quadrat.index.Attributes;
import io.quadrat.index.Collider;
import io.quadrat.index.Colliders;
import io.quadrat.index.Hits;
import io.quadrat.index.Query;
import io.quadrat.v1.Hit;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.WriteReport;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The model as messages. */
public final class Replies {
  private Replies() {}

  public static WriteReport report(Report report) {
    WriteReport.Builder message =
        WriteReport.newBuilder()
            .setRemovedCount(report.removed())
            .setOutsideCount(report.outside());
    Arrays.stream(report.unknown()).forEach(message::addUnknownIds);
    return message.build();
  }

  public static QueryResult result(Query query, Hits hits) {
    QueryResult.Builder result = QueryResult.newBuilder();
    if (query.detail() == Query.Detail.COUNT) {
      return result.setCount(hits.count()).build();
    }
    if (query.detail() == Query.Detail.ANY) {
      return result.setAny(hits.count() > 0).build();
    }
    for (long id : hits.ids()) {
      result.addIds(id);
    }
    Colliders colliders = hits.colliders();
    for (int row = 0; colliders != null && row < colliders.size(); row++) {
      result.addHits(hit(query, colliders.get(row)));
    }
    return result.build();
  }

  private static Hit hit(Query query, Collider collider) {
    Hit.Builder hit = Hit.newBuilder().setCollider(collider(collider));
    if (query.region() instanceof Sweep sweep) {
      Sweep.Impact impact = requireNonNull(sweep.impact(collider.shape()));
      return hit.setDistance(impact.distance())
          .setPoint(vector(impact.x(), impact.y()))
          .setNormal(vector(impact.normalX(), impact.normalY()))
          .build();
    }
    if (query.mode() == Query.Mode.EXACT
        && query.region() instanceof Shape shape
        && !(shape instanceof Ball)) {
      Penetration way = Penetration.of(shape, collider.shape());
      hit.setMtv(vector(way.normalX() * way.depth(), way.normalY() * way.depth()))
          .setNormal(vector(way.normalX(), way.normalY()))
          .setDepth(way.depth());
    }
    return hit.setDistance(query.region().distanceTo(collider.shape())).build();
  }

  /** Adding 0 turns -0 into 0. */
  private static io.quadrat.v1.Vector vector(double x, double y) {
    return io.quadrat.v1.Vector.newBuilder().setX(x + 0.0).setY(y + 0.0).build();
  }

  public static List<io.quadrat.v1.Collider> colliders(Colliders colliders) {
    return IntStream.range(0, colliders.size())
        .mapToObj(row -> collider(colliders.get(row)))
        .toList();
  }

  /** Leaves unset what has its default. */
  public static io.quadrat.v1.Collider collider(Collider collider) {
    Attributes own = collider.attributes();
    var message =
        io.quadrat.v1.Collider.newBuilder()
            .setId(collider.id())
            .setShape(shape(collider.shape()))
            .setPriority(own.priority())
            .setKey(own.key())
            .setTtlSeconds(own.ttlMillis() / 1e3);
    if (own.layers() != Attributes.DEFAULT.layers()) {
      message.setLayers(own.layers());
    }
    if (own.mask() != Attributes.DEFAULT.mask()) {
      message.setMask(own.mask());
    }
    if (own.weight() != Attributes.DEFAULT.weight()) {
      message.setWeight(own.weight());
    }
    if (!own.properties().isEmpty()) {
      message.setProperties(Json.struct(own.properties()));
    }
    return message.build();
  }

  public static io.quadrat.v1.Shape shape(Shape shape) {
    var message = io.quadrat.v1.Shape.newBuilder();
    if (shape instanceof Point point) {
      message.setPoint(io.quadrat.v1.Point.newBuilder().setX(point.x()).setY(point.y()));
    } else if (shape instanceof Circle circle) {
      message.setCircle(
          io.quadrat.v1.Circle.newBuilder()
              .setX(circle.x())
              .setY(circle.y())
              .setRadius(circle.radius()));
    } else if (shape instanceof Rect rect) {
      message.setRect(rect(rect));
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
    } else if (shape instanceof Polygon polygon) {
      message.getPolygonBuilder().addAllXy(DoubleArrayList.wrap(polygon.xy()));
    } else if (shape instanceof Ball ball) {
      List<Double> higher = DoubleArrayList.wrap(ball.centre()).subList(2, ball.centre().length);
      if (ball.radius() == 0) {
        message.getPointBuilder().setX(ball.x()).setY(ball.y()).addAllHigher(higher);
      } else {
        message
            .getCircleBuilder()
            .setX(ball.x())
            .setY(ball.y())
            .setRadius(ball.radius())
            .addAllHigher(higher);
      }
    }
    return message.build();
  }

  public static io.quadrat.v1.Rect rect(Rect rect) {
    return io.quadrat.v1.Rect.newBuilder()
        .setMinX(rect.minX())
        .setMinY(rect.minY())
        .setMaxX(rect.maxX())
        .setMaxY(rect.maxY())
        .build();
  }
}
