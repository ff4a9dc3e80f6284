package io.quadrat.index.cell;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.index.collider.BodyBounds;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Keys;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The spatial index over a table of colliders. Not thread-safe, even for searches. */
public final class CellIndex {
  private final ColliderTable table;
  private final Colliders all;
  private final SortedRows own;
  private final SizeClass[] shared;
  private long steps;

  public CellIndex() {
    this(new ColliderTable());
  }

  /** Whoever else changes the table must call {@link #changed} and {@link #removing}. */
  public CellIndex(ColliderTable table) {
    this.table = table;
    all = table.rows();
    own = new SortedRows(all);
    shared = table.base() instanceof Snapshot snapshot ? snapshot.grids : new SizeClass[0];
  }

  public Colliders rows() {
    return all;
  }

  /** The keys of those that it has. */
  public Keys keysOf(long[] ids) {
    return Keys.from(table, ids);
  }

  /** Its own rows, which are numbered from 0. */
  public int size() {
    return table.size();
  }

  /** With those that it shares, which searches find too. */
  public int count() {
    return table.count();
  }

  public IntStream allRows() {
    return table.allRows();
  }

  /** Gives a way to make an equal index later, on any thread. */
  public Supplier<CellIndex> copier() {
    Supplier<ColliderTable> copy = table.copier();
    return () -> new CellIndex(copy.get());
  }

  /**
   * Its grids, with the row numbers that they have in the tables over its own. This ends its use.
   */
  SizeClass[] gridsToShare() {
    own.prepare();
    for (SizeClass sized : own.used()) {
      for (int place = 0; place < sized.grid.size(); place++) {
        sized.grid.renumber(place, Colliders.SHARED + sized.grid.row(place));
      }
    }
    return own.used();
  }

  /** The heap of the rows' shapes and attributes, without the vertices of large shapes. */
  public long objectBytes() {
    return table.objectBytes();
  }

  /** The row of an id, or -1. */
  public int find(long id) {
    return table.find(id);
  }

  /** The entries and blocks that it has looked at or sorted so far, as a measure of its work. */
  public long steps() {
    return steps + own.steps();
  }

  /** Adds or replaces colliders. */
  public void putAll(Colliders from) {
    own.expect(from.size());
    for (int i = 0; i < from.size(); i++) {
      int before = size();
      int row = table.put(from, i);
      own.changed(row, row == before);
    }
  }

  /** A row has been added or changed. */
  public void changed(int row, boolean added) {
    own.changed(row, added);
  }

  public void remove(long id) {
    int row = table.find(id);
    if (row >= 0) {
      removing(row);
      table.remove(row);
    }
  }

  /** The table is about to remove this row, and move its last one there. */
  public void removing(int row) {
    own.removing(row);
  }

  /** Those whose ids pass a test become these. */
  public void replace(LongPredicate test, Colliders with) {
    int before = size();
    BitSet kept = new BitSet(before);
    own.outdate();
    if (with.size() > before / 2) {
      table.beginFilling();
    }
    for (int i = 0; i < with.size(); i++) {
      kept.set(table.put(with, i));
    }
    for (int row = kept.previousClearBit(before - 1);
        row >= 0;
        row = kept.previousClearBit(row - 1)) {
      if (test.test(all.id(row))) {
        table.remove(row);
      }
    }
    table.endFilling();
  }

  /** Adds the rows whose bounding boxes touch a box. They hold until the next change. */
  public void search(Shape box, RowList out) {
    own.prepare();
    out.budget = Integer.MAX_VALUE;
    scan(box.bounds(), box.minZ(), box.maxZ(), out);
    steps += Integer.MAX_VALUE - out.budget;
  }

  /**
   * The same for the boxes of a region. It gives up, with false, where that means more entries than
   * so many.
   */
  public boolean scan(List<Rect> boxes, Region region, int most, RowList out) {
    own.prepare();
    out.budget = most;
    for (int i = 0; i < boxes.size(); i++) {
      int from = out.size;
      scan(boxes.get(i), region.minZ(), region.maxZ(), out);
      if (i > 0 && !all.onlyPoints()) {
        dropSeen(boxes.get(0), from, out);
      }
    }
    steps += most - out.budget;
    return out.budget >= 0;
  }

  /** The same for the body of a row, with no list of boxes unless it may have two. */
  public boolean scanAround(Shape body, int most, RowList out) {
    if (body instanceof GeoShape onGlobe) {
      return scan(onGlobe.boxes(), onGlobe, most, out);
    }
    own.prepare();
    out.budget = most;
    scan(BodyBounds.of(body), BodyBounds.minZ(body), BodyBounds.maxZ(body), out);
    steps += most - out.budget;
    return out.budget >= 0;
  }

  /** The same among the shared rows alone, which costs no sorting of its own. Not for the globe. */
  public boolean scanSharedAround(Shape body, int most, RowList out) {
    out.budget = most;
    scanShared(BodyBounds.of(body), BodyBounds.minZ(body), BodyBounds.maxZ(body), out);
    steps += most - out.budget;
    return out.budget >= 0;
  }

  public void walk(Descent walk) {
    own.prepare();
    for (SizeClass sized : own.used()) {
      sized.walk(walk);
    }
    walkShared(walk);
    for (int i = 0; i < own.loose.size(); i++) {
      int row = own.loose.getInt(i);
      Shape shape = all.shape(row);
      walk.reach(
          SizeClass.reachX(shape, all.x(row)),
          SizeClass.reachY(shape, all.y(row)),
          SizeClass.reachZ(shape));
      walk.offer(row, all.x(row), all.y(row), shape.isSolid() ? shape.z() : 0);
    }
    own.scannedLoose(4);
    steps += walk.steps + own.loose.size();
  }

  /** The same among the shared rows alone, which costs no sorting of its own. */
  public void walkShared(Descent walk) {
    walk.hiding = table.hidesAny() ? table : null;
    for (SizeClass sized : shared) {
      sized.walk(walk);
    }
    walk.hiding = null;
  }

  public long rebuilds() {
    return own.rebuilds();
  }

  /** A shape may reach both sides of the antimeridian. */
  private void dropSeen(Rect earlier, int from, RowList out) {
    int kept = from;
    for (int i = from; i < out.size; i++) {
      out.items[kept] = out.items[i];
      kept += all.overlaps(out.items[i], earlier) ? 0 : 1;
    }
    out.size = kept;
  }

  private void dropHidden(int from, RowList out) {
    int kept = from;
    for (int i = from; i < out.size; i++) {
      out.items[kept] = out.items[i];
      kept += table.shows(out.items[i]) ? 1 : 0;
    }
    out.sure = kept == out.size ? out.sure : 0;
    out.size = kept;
  }

  private void scanShared(Rect box, double floor, double roof, RowList out) {
    int first = out.size;
    for (SizeClass sized : shared) {
      sized.search(all, box, floor, roof, out);
    }
    if (out.size > first && table.hidesAny()) {
      dropHidden(first, out);
    }
  }

  private void scan(Rect box, double floor, double roof, RowList out) {
    scanShared(box, floor, roof, out);
    for (SizeClass sized : own.used()) {
      sized.search(all, box, floor, roof, out);
    }
    for (int i = 0; i < own.loose.size() && out.budget >= 0; i++) {
      if (SizeClass.overlaps(all, own.loose.getInt(i), box, floor, roof)) {
        out.add(own.loose.getInt(i));
      }
    }
    own.scannedLoose(1);
    steps += own.loose.size();
  }

  /** Throws unless every row is listed exactly once, at its present position. */
  public void validate() {
    table.validate();
    own.validate();
  }
}
