package io.quadrat.index.search;

import io.quadrat.geometry.Region;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;
import org.jspecify.annotations.Nullable;

/**
 * Answers queries from one index, for one territory. It holds scratch space, so use one for a
 * batch.
 */
public final class Searcher {
  /** Up to so many entries, a plain scan of the bounding box beats a walk. */
  private static final int LONGEST_SCAN = 1024;

  private final CellIndex index;
  private final Colliders all;
  private final Territory territory;
  private final RowList rows = new RowList();
  private final BestRows best;

  public Searcher(CellIndex index, Territory territory) {
    this.index = index;
    this.all = index.rows();
    this.territory = territory;
    best = new BestRows(all);
  }

  /** This index's part of the answer, for {@link Hits#finish}. */
  public Hits answer(Query query) {
    return query.onlyCounts() ? count(query) : gather(query, find(query));
  }

  /** The same, as the next of a batch. */
  public void answer(Query query, HitList answers) {
    if (query.onlyCounts()) {
      answers.add(count(query));
      return;
    }
    double[] ranks = find(query);
    if (ranks == null
        && (query.detail() == Query.Detail.IDS
            || (query.detail() == Query.Detail.KEYS && all.onlyDefaults()))) {
      answers.add(all, rows);
    } else {
      answers.add(gather(query, ranks));
    }
  }

  private Hits count(Query query) {
    Deadline.checkpoint();
    return Hits.counted(match(query, query.limit(), true));
  }

  /** Leaves the hits in rows, and gives their ranks, or null if all are 0. */
  private double @Nullable [] find(Query query) {
    Deadline.checkpoint();
    if (query.isClosestFirst()) {
      best.begin(query.limit());
      index.walk(new ClosestDescent(all, query, territory, best));
      return best.drainTo(rows);
    }
    match(query, query.ordered() ? Query.NO_LIMIT : query.limit(), false);
    return query.ordered() ? ranks(query) : null;
  }

  /** The rows that touch a region, in no order. They hold until the next search or change. */
  public RowList touching(Region region) {
    Deadline.checkpoint();
    match(Query.intersect(region), Query.NO_LIMIT, false);
    return rows;
  }

  /** Counts up to so many hits that this territory reports, and leaves them in rows if wanted. */
  private int match(Query query, int most, boolean onlyCount) {
    Matcher matcher = new Matcher(all, query, territory);
    if (matcher.scan(index, (int) Math.min(LONGEST_SCAN, 64 + 16L * most), most, rows)) {
      return rows.size;
    }
    rows.clear();
    RegionDescent walk = new RegionDescent(matcher, most, onlyCount ? null : rows);
    index.walk(walk);
    return walk.found();
  }

  /** Cuts the rows at the limit, and gives their ranks, or null if all are 0. */
  private double @Nullable [] ranks(Query query) {
    boolean cast = query.region() instanceof Sweep;
    if (!cast && all.onlyDefaults() && rows.size <= query.limit()) {
      return null;
    }
    double[] ranks = new double[rows.size];
    for (int i = 0; i < ranks.length; i++) {
      Deadline.checkpoint(i);
      ranks[i] =
          cast
              ? Regions.distance(query.region(), all.shape(rows.get(i)))
              : -(double) all.attributes(rows.get(i)).priority();
    }
    if (rows.size <= query.limit()) {
      return ranks;
    }
    best.begin(query.limit());
    for (int i = 0; i < ranks.length; i++) {
      best.offer(rows.get(i), ranks[i]);
    }
    return best.drainTo(rows);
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
    if (query.wantsColliders()) {
      colliders = new Colliders(ids.length);
      for (int i = 0; i < ids.length; i++) {
        colliders.add(all, rows.items[i]);
      }
    }
    return new Hits(
        ids.length,
        ids,
        ranks,
        colliders,
        query.detail() == Query.Detail.KEYS
            ? Hits.keysOf(query, all, ids.length, rows::get)
            : null);
  }
}
