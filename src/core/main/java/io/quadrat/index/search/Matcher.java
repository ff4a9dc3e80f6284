package io.quadrat.index.search;

import io.quadrat.geometry.Ellipse;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.plane.Point;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;
import java.util.List;

/** Tests rows against one intersection, for one territory. */
final class Matcher {
  private final Colliders all;
  private final Query query;
  private final Region region;
  private final List<Rect> boxes;
  private final Filter filter;
  private final Territory territory;
  private final boolean exact;
  private final boolean filtered;

  Matcher(Colliders all, Query query, Territory territory) {
    this.all = all;
    this.territory = query.followsOutline() ? Territory.EVERYWHERE : territory;
    this.query = query;
    region = query.region();
    boxes = region.boxes();
    filter = query.filter();
    exact = query.mode() != Query.Mode.BOUNDING_BOXES;
    filtered = !filter.keepsAll() || query.sight() != null;
  }

  boolean isFiltered() {
    return filtered;
  }

  /** The region within which the hits lie. */
  Region outline() {
    if (exact) {
      return region;
    }
    return region instanceof GeoShape
        ? new GeoRect(boxes)
        : Convex.boxAround((Shape) region, (Shape) region, 0);
  }

  /** Whether a hit must lie wholly within the region. */
  boolean wantsWhole() {
    return query.mode() == Query.Mode.WITHIN;
  }

  boolean passes(int row) {
    return !filtered || (query.faces(all, row) && filter.keeps(all, row));
  }

  /** Whether this territory reports every hit whose bounding box lies within a box. */
  boolean reportsAllIn(Rect shapes) {
    Rect box = boxes.get(0);
    return boxes.size() == 1
        && territory.reports(box, shapes)
        && territory.reports(box, new Point(shapes.maxX(), shapes.maxY()));
  }

  /** For any row, given its centre. */
  boolean isHit(int row, double x, double y) {
    Shape body = all.body(row);
    if (body != null) {
      return (all.overlaps(row, boxes.get(0))
              || (boxes.size() > 1 && all.overlaps(row, boxes.get(1))))
          && passes(row)
          && isHit(row, body);
    }
    return (boxes.get(0).holds(x, y) || (boxes.size() > 1 && boxes.get(1).holds(x, y)))
        && (!exact || region.holds(x, y))
        && passes(row);
  }

  /** Scans the bounding boxes for up to so many hits, or gives up after so many entries. */
  boolean scan(CellIndex index, int entries, int most, RowList rows) {
    Ellipse ellipse = exact && !filtered && all.onlyPoints() ? region.ellipse() : null;
    rows.clear();
    rows.ellipse = ellipse;
    rows.sure = 0;
    boolean whole = index.scan(boxes, region, entries, rows);
    rows.ellipse = null;
    if (whole && ellipse == null) {
      keepHits(rows, most);
    } else if (whole && rows.sure < rows.size) {
      keepInDoubt(rows);
    }
    rows.size = Math.min(rows.size, most);
    return whole;
  }

  private void keepInDoubt(RowList rows) {
    int kept = 0;
    for (int i = 0; i < rows.size; i++) {
      int row = rows.items[i];
      rows.items[kept] = row;
      kept += isHit(row, all.x(row), all.y(row)) ? 1 : 0;
    }
    rows.size = kept;
  }

  /** Leaves up to so many hits, of rows whose bounding boxes are known to touch the boxes. */
  private void keepHits(RowList rows, int most) {
    int[] items = rows.items;
    int kept = 0;
    for (int i = 0; i < rows.size && kept < most; i++) {
      int row = items[i];
      Shape body = all.body(row);
      boolean hit =
          body == null
              ? (!exact || region.holds(all.x(row), all.y(row))) && passes(row)
              : passes(row) && isHit(row, body);
      items[kept] = row;
      kept += hit ? 1 : 0;
    }
    rows.size = kept;
  }

  private boolean isHit(int row, Shape body) {
    Deadline.checkpoint();
    Rect box = boxes.size() == 1 || all.overlaps(row, boxes.get(0)) ? boxes.get(0) : boxes.get(1);
    return territory.reports(box, body) && query.matches(body);
  }
}
