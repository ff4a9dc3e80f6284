package io.quadrat.index.collider;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.query.Regions;
import io.quadrat.work.Deadline;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The colliders in a region that pass a filter.
 *
 * @param region null for all of the world, with what lies outside its bounds
 */
public record Selection(@Nullable Region region, Filter filter) {
  public static final Selection ALL = new Selection(null, Filter.NONE);

  /** Tests rows one by one, with the same outcome as a query. */
  public IntPredicate over(Colliders all, Rect bounds) {
    Region within = region;
    if (within == null) {
      return row -> filter.keeps(all, row);
    }
    boolean reaches = Regions.reaches(within, bounds);
    List<Rect> boxes = within.boxes();
    return row ->
        reaches
            && inBoxes(boxes, all, row)
            && touches(within, all, row)
            && touches(bounds, all, row)
            && filter.keeps(all, row);
  }

  public static boolean touches(Region region, Colliders all, int row) {
    Deadline.checkpoint();
    Shape body = all.body(row);
    return body == null ? region.holds(all.x(row), all.y(row)) : Regions.touches(region, body);
  }

  public static boolean inBoxes(List<Rect> boxes, Colliders all, int row) {
    for (int i = 0; i < boxes.size(); i++) {
      if (all.overlaps(row, boxes.get(i))) {
        return true;
      }
    }
    return false;
  }
}
