package io.quadrat.index.search;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.query.Regions;
import io.quadrat.index.cell.Descent;
import io.quadrat.index.cell.PackedGrid;
import io.quadrat.index.cell.RowList;
import io.quadrat.work.Deadline;
import org.jspecify.annotations.Nullable;

/** Finds or counts the rows in a region. Only blocks on its rim are tested row by row. */
final class RegionDescent extends Descent {
  private final Matcher matcher;
  private final Region outline;
  private final double slack;
  private final int most;
  private final @Nullable RowList out;
  private int found;

  /** With no list it only counts. It stops once it has so many. */
  RegionDescent(Matcher matcher, int most, @Nullable RowList out) {
    super(matcher.outline());
    this.matcher = matcher;
    this.most = most;
    this.out = out;
    outline = matcher.outline();
    slack = Regions.slack(outline);
  }

  int found() {
    return Math.min(found, most);
  }

  @Override
  protected double rank(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
    Deadline.checkpoint();
    if (minZ - reachZ - slack > outline.maxZ() || maxZ + reachZ + slack < outline.minZ()) {
      return SKIP;
    }
    Rect centres = new Rect(minX - slack, minY - slack, maxX + slack, maxY + slack);
    Cover cover = outline.cover(centres);
    if (reachX == 0 && reachY == 0 && !hollow) {
      return cover == Cover.ALL ? WHOLE : cover == Cover.SOME ? 0 : SKIP;
    }
    Rect shapes =
        new Rect(
            centres.minX() - reachX,
            centres.minY() - reachY,
            centres.maxX() + reachX,
            centres.maxY() + reachY);
    if (cover == Cover.ALL) {
      // A convex shape holds its own centre, so that much of it is in the region.
      boolean sure = !(hollow || matcher.wantsWhole()) || outline.cover(shapes) == Cover.ALL;
      return sure && matcher.reportsAllIn(shapes) ? WHOLE : 0;
    }
    return cover == Cover.SOME || outline.cover(shapes) != Cover.NONE ? 0 : SKIP;
  }

  @Override
  protected boolean wants(double rank) {
    return rank != SKIP && found < most;
  }

  @Override
  protected void offer(int row, double x, double y, double z) {
    if (found < most && matcher.isHit(row, x, y)) {
      add(row);
    }
  }

  @Override
  protected void offerWhole(PackedGrid grid, int from, int to) {
    if (out == null && !matcher.isFiltered()) {
      found += grid.shown(from, to);
      return;
    }
    for (int place = from; place < to && found < most; place++) {
      steps++;
      if (!grid.isHidden(place) && matcher.passes(grid.row(place))) {
        add(grid.row(place));
      }
    }
  }

  private void add(int row) {
    found++;
    if (out != null) {
      out.add(row);
    }
  }
}
