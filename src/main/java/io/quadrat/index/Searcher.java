package io.quadrat.index;

import io.quadrat.geometry.Ball;
import io.quadrat.geometry.Point;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Regions;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Sweep;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Answers queries from one index, for one territory. It holds scratch space, so use one for a
 * batch.
 */
public final class Searcher {
  private final CellIndex index;
  private final Colliders all;
  private final Territory territory;
  private final Rows rows = new Rows();

  public Searcher(CellIndex index, Territory territory) {
    this.index = index;
    this.all = index.rows();
    this.territory = territory;
  }

  /** This index's part of the answer, for {@link Hits#finish}. */
  public Hits answer(Query query) {
    if (query.mode() == Query.Mode.NEAREST) {
      return nearest(query);
    }
    boolean anyWillDo = query.onlyCounts() || !query.ordered();
    match(query, anyWillDo ? query.limit() : Query.NO_LIMIT);
    if (query.onlyCounts()) {
      return Hits.counted(rows.size);
    }
    double[] ranks = null;
    boolean cast = query.region() instanceof Sweep;
    if (query.ordered() && (cast || !all.onlyDefaults())) {
      ranks = new double[rows.size];
      for (int i = 0; i < rows.size; i++) {
        ranks[i] =
            cast
                ? query.region().distanceTo(all.shape(rows.get(i)))
                : -(double) all.attributes(rows.get(i)).priority();
      }
    }
    Hits hits = gather(query, ranks);
    return hits.count() > query.limit() ? hits.finish(query, false) : hits;
  }

  /** Leaves in rows the hits that this territory reports, up to so many. */
  private void match(Query query, int most) {
    // A few candidates usually settle a small limit. Where they do not, it takes more.
    long candidates = 16 + 2L * most;
    do {
      rows.enough = (int) Math.min(Integer.MAX_VALUE, candidates);
      rows.cut = false;
      refine(query, most);
      candidates *= 8;
    } while (rows.cut && rows.size < most);
    rows.enough = Integer.MAX_VALUE;
  }

  private void refine(Query query, int most) {
    Region region = query.region();
    List<Rect> boxes = region.boxes();
    rows.clear();
    for (int i = 0; i < boxes.size(); i++) {
      index.search(boxes.get(i), rows);
    }
    boolean exact = query.mode() == Query.Mode.EXACT;
    boolean filtered = !query.filter().keepsAll();
    if (exact && !filtered && all.onlyPoints()) {
      keepPointsIn(region, most);
      return;
    }
    int[] items = rows.items;
    int kept = 0;
    for (int i = 0; i < rows.size && kept < most; i++) {
      int row = items[i];
      Shape body = all.body(row);
      boolean hit =
          body == null
              ? !exact || region.holds(all.x(row), all.y(row))
              : territory.reports(boxes.get(0), body)
                  && (exact ? region.touches(body) : overlapsBeyondPlane(region, body));
      items[kept] = row;
      kept += (filtered ? hit && query.filter().keeps(all, row) : hit) ? 1 : 0;
    }
    rows.size = kept;
  }

  /** The usual case, in a loop small enough to be compiled early and well. */
  private void keepPointsIn(Region region, int most) {
    int[] items = rows.items;
    int kept = 0;
    for (int i = 0; i < rows.size; i++) {
      int row = items[i];
      items[kept] = row;
      kept += region.count(all.x(row), all.y(row));
    }
    rows.size = Math.min(kept, most);
  }

  private static boolean overlapsBeyondPlane(Region region, Shape body) {
    return !(region instanceof Ball ball && body instanceof Ball other) || ball.overlaps(other);
  }

  /** Searches a box that grows until it is sure to hold the nearest. */
  private Hits nearest(Query query) {
    Region origin = query.region();
    double radius = Math.min(query.reach(), firstRadius(origin, query.limit()));
    while (true) {
      rows.clear();
      Regions.reach(origin, radius).forEach(box -> index.search(box, rows));
      boolean last = rows.size == index.size() || radius >= query.reach();
      Hits best = closest(query);
      boolean full = best.count() == query.limit();
      if (last || (full && best.rank(best.count() - 1) <= radius)) {
        return best;
      }
      radius = Math.min(query.reach(), full ? best.rank(best.count() - 1) : radius * 3);
    }
  }

  private double firstRadius(Region origin, int count) {
    Rect extent = index.extent();
    if (extent == null) {
      return Double.POSITIVE_INFINITY;
    }
    double gap = new Point(origin.x(), origin.y()).distanceTo(extent);
    double spacing =
        Math.max(extent.width(), extent.height()) * Math.sqrt((double) count / (index.size() + 1));
    return Math.max(1e-9, (gap + spacing / 2) * Regions.unit(origin));
  }

  private Hits closest(Query query) {
    double[] distances = new double[rows.size];
    int kept = 0;
    for (int i = 0; i < rows.size; i++) {
      int row = rows.get(i);
      if (query.filter().keeps(all, row)) {
        distances[kept] = query.region().distanceTo(all.shape(row));
        rows.items[kept] = row;
        kept += distances[kept] <= query.reach() ? 1 : 0;
      }
    }
    rows.size = kept;
    return gather(query, distances).finish(query, false);
  }

  private Hits gather(Query query, double @Nullable [] ranks) {
    if (rows.size == 0) {
      return Hits.NONE;
    }
    long[] ids = new long[rows.size];
    for (int i = 0; i < ids.length; i++) {
      ids[i] = all.id(rows.items[i]);
    }
    Colliders colliders = null;
    if (query.detail() == Query.Detail.COLLIDERS) {
      colliders = new Colliders(ids.length);
      for (int i = 0; i < ids.length; i++) {
        colliders.add(all, rows.items[i]);
      }
    }
    return new Hits(ids.length, ids, ranks, colliders);
  }
}
