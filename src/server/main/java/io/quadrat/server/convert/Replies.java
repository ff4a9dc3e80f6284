package io.quadrat.server.convert;

import static java.util.Objects.requireNonNull;

import io.grpc.Status;
import io.quadrat.api.Json;
import io.quadrat.geometry.Impact;
import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.character.Slide;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.query.Members;
import io.quadrat.geometry.query.Penetrations;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.grid.call.BatchCall;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.v1.Hit;
import io.quadrat.v1.QueryResult;
import io.quadrat.work.Deadline;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The model as messages, in one world's axes.
 *
 * @param flat whether the world has translation vectors
 * @param plainSpheres whether it has none between two spheres
 */
public record Replies(Axes axes, boolean flat, boolean plainSpheres) {
  public static final Replies PLANAR = new Replies(Axes.Z_UP, true, false);

  public Replies(WorldSettings world) {
    this(
        new Axes(world.yUp()),
        !world.geographic() && world.dimensions() <= 3,
        world.plainSpheres());
  }

  /** A refusal's sentence may quote the user's text, and has to fit in a header. */
  public static String sentence(Refusal refusal) {
    String message = String.valueOf(refusal.getMessage());
    return message.length() > 600
        ? message.substring(0, 300) + "..." + message.substring(message.length() - 300)
        : message;
  }

  /** The answer to the query at a place of its batch. */
  public QueryResult result(BatchCall.Results results, int place) {
    Refusal failure = results.failed().get(place);
    if (failure != null) {
      QueryResult.Builder result = QueryResult.newBuilder();
      result
          .getErrorBuilder()
          .setCode(Status.Code.valueOf(failure.code().name()).value())
          .setMessage(sentence(failure));
      return result.build();
    }
    Slide.Outcome slid = results.slid().get(place);
    return result(
        results.queries().get(place),
        results.hits().get(place),
        slid,
        slid == null ? results.landed().get(place) : slid.met().values());
  }

  /** The outcome is that of a slide. The impacts are those of the hits, if they are known. */
  private QueryResult result(
      Query query, Hits hits, Slide.@Nullable Outcome outcome, @Nullable Iterable<Impact> impacts) {
    QueryResult.Builder result = QueryResult.newBuilder();
    if (outcome != null) {
      SlideReplies.describe(result, outcome, axes);
    }
    if (query.detail() == Query.Detail.COUNT) {
      return result.setCount(hits.count()).build();
    }
    if (query.detail() == Query.Detail.ANY) {
      return result.setAny(hits.count() > 0).build();
    }
    for (long id : hits.ids()) {
      result.addIds(id);
    }
    if (hits.keys() != null) {
      result.addAllKeys(Arrays.asList(hits.keys()));
    }
    Colliders colliders = hits.colliders();
    Iterator<Impact> met = impacts == null ? null : impacts.iterator();
    for (int row = 0; colliders != null && row < colliders.size(); row++) {
      Deadline.checkpoint();
      Hit.Builder hit = Hit.newBuilder().setCollider(brief(colliders.get(row)));
      result.addHits(
          met == null ? measure(hit, query, colliders.shape(row)) : add(hit, met.next()));
    }
    return result.build();
  }

  /** Whole, however large. */
  public List<io.quadrat.v1.Collider> colliders(Colliders colliders) {
    return IntStream.range(0, colliders.size())
        .mapToObj(row -> collider(colliders.get(row), true))
        .toList();
  }

  /** Without the vertices of a large shape. */
  public io.quadrat.v1.Collider brief(Collider collider) {
    return collider(collider, false);
  }

  /** Leaves unset what has its default. */
  public io.quadrat.v1.Collider collider(Collider collider, boolean whole) {
    Attributes own = collider.attributes();
    ShapeWriter shapes = new ShapeWriter(axes);
    Composite parts = Figures.compositeOf(collider.shape());
    boolean large = parts != null && parts.figure().isLarge();
    var message =
        io.quadrat.v1.Collider.newBuilder()
            .setId(collider.id())
            .setShape(
                large && !whole
                    ? ShapeWriter.empty(collider.shape().kind())
                    : shapes.write(collider.shape()))
            .setPriority(own.priority())
            .setKey(own.key())
            .setGroup(own.group())
            .setTtlSeconds(own.ttlMillis() / 1e3);
    if (parts != null && large) {
      message.setPlacement(shapes.placement(parts));
    }
    if (own.layers() != Attributes.DEFAULT.layers()) {
      message.setLayers(own.layers());
    }
    if (own.mask() != Attributes.DEFAULT.mask()) {
      message.setMask(own.mask());
    }
    if (own.weight() != Attributes.DEFAULT.weight()) {
      message.setWeight(own.weight());
    }
    if (own.oneWay() != null) {
      message.setOneWay(axes.write(own.oneWay()));
    }
    if (!own.properties().isEmpty()) {
      message.setProperties(Json.struct(own.properties()));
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

  private Hit.Builder measure(Hit.Builder hit, Query query, Shape shape) {
    if (query.region() instanceof Sweep sweep) {
      return add(hit, requireNonNull(sweep.impact(shape)));
    }
    boolean plain = plainSpheres && shape instanceof Ball && query.region() instanceof Ball;
    if (flat && !plain && query.mode() == Query.Mode.EXACT) {
      Penetration way = Penetrations.of((Shape) query.region(), shape);
      hit.setMtv(axes.write(way.normal().times(way.depth())))
          .setNormal(axes.write(way.normal()))
          .setDepth(way.depth());
    }
    int part = partOf(query, shape);
    return (part < 0 ? hit : hit.setPart(part))
        .setDistance(Regions.distance(query.region(), shape));
  }

  /** The globe has no depth, so there an intersection names the nearest part that it touches. */
  private int partOf(Query query, Shape shape) {
    Region region = query.region();
    return switch (query.mode()) {
      case EXACT ->
          flat
              ? Members.deepest((Shape) region, shape)
              : Members.nearest(region, shape, part -> Regions.touches(region, part));
      case NEAREST -> Members.nearest(region, shape, part -> true);
      case BOUNDING_BOXES, WITHIN -> -1;
    };
  }

  private Hit.Builder add(Hit.Builder hit, Impact impact) {
    hit.setDistance(impact.distance())
        .setPoint(axes.write(impact.point()))
        .setNormal(axes.write(impact.normal()));
    if (impact.part() >= 0) {
      hit.setPart(impact.part());
    }
    return impact.triangle() < 0 ? hit : hit.setTriangle(impact.triangle());
  }
}
