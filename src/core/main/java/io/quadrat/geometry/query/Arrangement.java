package io.quadrat.geometry.query;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.PartsTouch;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.Capsule;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whether regions of many parts together cover a flat shape. The borders of all the pieces cut the
 * plane into faces, and each face lies beside some stretch of border. So it is enough to cut each
 * border where others cross it, and to try a point on each stretch. A face that is thinner than a
 * billionth of the shape does not count, which lets shapes share a border.
 */
final class Arrangement {
  private final List<Composite> regions;
  private final Shape shape;
  private final double hair;

  /** A piece of the regions that covered the last one of the shape, and so may cover the next. */
  private @Nullable Shape cover;

  /** Whether the shape has any ground that no single piece or box is known to cover. */
  private boolean inDoubt;

  private Arrangement(List<Composite> regions, Shape shape) {
    this.regions = regions;
    this.shape = shape;
    hair = 1e-9 * shape.size() + 0.1 * Convex.graze(shape, shape);
    inDoubt = !(shape instanceof Composite parts) || parts.figure().hasInside();
  }

  static boolean covers(List<Composite> regions, Shape shape) {
    if (regions.stream()
        .anyMatch(
            region ->
                region.cover(shape.bounds()) == Cover.ALL
                    || PieceSearch.any(
                        region,
                        shape,
                        piece -> Convex.radius(piece) > 0 && Within.test(piece, shape)))) {
      return true;
    }
    Arrangement all = new Arrangement(regions, shape);
    return !Within.anyUncovered(shape, regions, all::sticksOut)
        && !(all.inDoubt
            && regions.stream().anyMatch(region -> PieceSearch.any(region, shape, all::opensGap)));
  }

  /** Whether the border of one of the shape's pieces leaves the regions. */
  private boolean sticksOut(Shape piece) {
    if (isInOnePiece(piece)) {
      return false;
    }
    inDoubt = true;
    List<Border> others = bordersNear(piece, regions);
    return Border.of(piece).stream()
        .anyMatch(border -> border.middles(others).anyMatch(at -> isOutside(border.point(at))));
  }

  /** Whether some of the shape is outside the regions, just beside one of their pieces. */
  private boolean opensGap(Shape piece) {
    List<Border> others = bordersNear(piece, List.of(shape));
    if (others.isEmpty() && !PartsTouch.encloses(shape, piece)) {
      return false;
    }
    others.addAll(bordersNear(piece, regions));
    return Border.of(piece).stream()
        .anyMatch(
            border ->
                border
                    .middles(others)
                    .anyMatch(
                        at ->
                            isGap(border.point(at).plus(border.normal(at), 4 * hair))
                                || isGap(border.point(at).plus(border.normal(at), -4 * hair))));
  }

  private boolean isInOnePiece(Shape piece) {
    if (cover != null && covers(cover, piece)) {
      return true;
    }
    for (Composite region : regions) {
      if (PieceSearch.any(region, piece, own -> covers(own, piece))) {
        return true;
      }
    }
    return false;
  }

  private boolean covers(Shape own, Shape piece) {
    cover = own;
    return isSameEdge(own, piece) || (Convex.radius(own) > 0 && Within.test(own, piece));
  }

  /** As all along a shared border. The region's may be the wider. */
  private static boolean isSameEdge(Shape own, Shape piece) {
    return own instanceof Capsule a
        && piece instanceof Capsule b
        && a.radius() >= b.radius()
        && ((a.x1() == b.x1() && a.y1() == b.y1() && a.x2() == b.x2() && a.y2() == b.y2())
            || (a.x1() == b.x2() && a.y1() == b.y2() && a.x2() == b.x1() && a.y2() == b.y1()));
  }

  private List<Border> bordersNear(Shape piece, List<? extends Shape> shapes) {
    List<Border> borders = new ArrayList<>();
    shapes.forEach(
        each -> PartsTouch.anyNear(each, piece, near -> !borders.addAll(Border.of(near))));
    return borders;
  }

  private boolean isGap(Vec point) {
    return shape.holds(point.x(), point.y()) && isOutside(point);
  }

  private boolean isOutside(Vec point) {
    return regions.stream()
        .allMatch(region -> Distance.from(point.x(), point.y(), 0, region, hair) > hair);
  }
}
