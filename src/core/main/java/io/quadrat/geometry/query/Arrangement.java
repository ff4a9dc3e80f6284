package io.quadrat.geometry.query;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.PartsTouch;
import io.quadrat.geometry.parts.PieceSearch;
import java.util.ArrayList;
import java.util.List;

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

  private Arrangement(List<Composite> regions, Shape shape) {
    this.regions = regions;
    this.shape = shape;
    hair = 1e-9 * shape.size() + 0.1 * Convex.graze(shape, shape);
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
        && regions.stream().noneMatch(region -> PieceSearch.any(region, shape, all::opensGap));
  }

  /** Whether the border of one of the shape's pieces leaves the regions. */
  private boolean sticksOut(Shape piece) {
    List<Border> others = bordersNear(piece, regions);
    return Border.of(piece).stream()
        .anyMatch(border -> border.middles(others).anyMatch(at -> isOutside(border.point(at))));
  }

  /** Whether some of the shape is outside the regions, just beside one of their pieces. */
  private boolean opensGap(Shape piece) {
    if (!Touch.test(shape, piece)) {
      return false;
    }
    List<Border> others = bordersNear(piece, regions);
    others.addAll(bordersNear(piece, List.of(shape)));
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
