package io.quadrat.index.cell;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.index.collider.BodyBounds;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Keys;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The spatial index over a table of colliders. Not thread-safe, even for searches.
 *
 * <p>Rows sit in packed grids, one for each size and slant of shape. A changed row is hidden there
 * and put on a loose list that each search scans. Once those scans have cost about as much as
 * sorting would, the changed rows get a second set of grids, and once they are a quarter of all
 * rows, everything is sorted again. So the work follows what has changed, and a lone write causes
 * none.
 */
public final class CellIndex {
  /** Sorting a row costs about as much as this many tests of a loose one. */
  private static final int SORT_COST = 8;

  /** The classes of the rows that have changed lately come after those of the rest. */
  private static final int RECENT = SizeClass.COUNT;

  private static final byte LOOSE = -1;
  private static final int[] NO_PLACES = {};

  private final ColliderTable table;
  private final Colliders all;
  private final IntArrayList loose = new IntArrayList();
  private final @Nullable SizeClass[] classes = new SizeClass[2 * RECENT];
  private SizeClass[] used = new SizeClass[0];
  private final SizeClass[] shared;

  /** For each row, its class or LOOSE. */
  private byte[] classOf = new byte[0];

  /**
   * Its place in that class's grid or the loose list. Only a change needs these, and fills them in.
   */
  private int[] placeOf = NO_PLACES;

  private boolean placed;

  /** So much has changed that nothing is tracked until the next rebuild. */
  private boolean outdated = true;

  /** The entries that have been hidden or added since the last rebuild. */
  private int drift;

  /**
   * The rows put since the last search, and whether those before the last rebuild were enough for
   * one.
   */
  private int unsearched;

  private boolean turnsOver;

  private int recent;
  private long looseTests;
  private long rebuilds;
  private long steps;

  public CellIndex() {
    this(new ColliderTable());
  }

  /** Whoever else changes the table must call {@link #changed} and {@link #removing}. */
  public CellIndex(ColliderTable table) {
    this.table = table;
    all = table.rows();
    shared = table.base() instanceof Snapshot snapshot ? snapshot.grids : used;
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
    prepare();
    for (SizeClass sized : used) {
      for (int place = 0; place < sized.grid.size(); place++) {
        sized.grid.renumber(place, Colliders.SHARED + sized.grid.row(place));
      }
    }
    return used;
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
    return steps;
  }

  /** Adds or replaces colliders. */
  public void putAll(Colliders from) {
    // Where all rows move in each tick, the first part of a tick need not be tracked either.
    outdated |= from.size() > (turnsOver ? 16 + size() / 64 : mostDrift());
    unsearched += outdated && unsearched > size() ? 0 : from.size();
    for (int i = 0; i < from.size(); i++) {
      int before = size();
      int row = table.put(from, i);
      if (!outdated) {
        changed(row, row == before);
      }
    }
  }

  /** A row has been added or changed. */
  public void changed(int row, boolean added) {
    if (!outdated) {
      place();
      if (added) {
        drift++;
      } else {
        unlist(row);
      }
      listLoose(row);
      outdated = drift > mostDrift();
    }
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
    if (outdated || row >= Colliders.SHARED) {
      return;
    }
    place();
    unlist(row);
    int last = size() - 1;
    if (row != last) {
      classOf[row] = classOf[last];
      placeOf[row] = placeOf[last];
      if (classOf[row] == LOOSE) {
        loose.set(placeOf[row], row);
      } else {
        gridOf(row).renumber(placeOf[row], row);
      }
    }
    outdated = drift > mostDrift();
  }

  /** Those whose ids pass a test become these. */
  public void replace(LongPredicate test, Colliders with) {
    int before = size();
    BitSet kept = new BitSet(before);
    outdated = true;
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
    prepare();
    out.budget = Integer.MAX_VALUE;
    scan(box.bounds(), box.minZ(), box.maxZ(), out);
    steps += Integer.MAX_VALUE - out.budget;
  }

  /**
   * The same for the boxes of a region. It gives up, with false, where that means more entries than
   * so many.
   */
  public boolean scan(List<Rect> boxes, Region region, int most, RowList out) {
    prepare();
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
    prepare();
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
    prepare();
    for (SizeClass sized : used) {
      sized.walk(walk);
    }
    walkShared(walk);
    for (int i = 0; i < loose.size(); i++) {
      int row = loose.getInt(i);
      Shape shape = all.shape(row);
      walk.reach(
          SizeClass.reachX(shape, all.x(row)),
          SizeClass.reachY(shape, all.y(row)),
          SizeClass.reachZ(shape));
      walk.offer(row, all.x(row), all.y(row), shape.isSolid() ? shape.z() : 0);
    }
    looseTests += 4L * loose.size();
    steps += walk.steps + loose.size();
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
    return rebuilds;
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
    for (SizeClass sized : used) {
      sized.search(all, box, floor, roof, out);
    }
    for (int i = 0; i < loose.size() && out.budget >= 0; i++) {
      if (SizeClass.overlaps(all, loose.getInt(i), box, floor, roof)) {
        out.add(loose.getInt(i));
      }
    }
    looseTests += loose.size();
    steps += loose.size();
  }

  private int mostDrift() {
    return 16 + size() / 4;
  }

  private void prepare() {
    if (outdated) {
      rebuild();
    } else if (looseTests > SORT_COST * (64L + recent + loose.size())) {
      sortRecent();
    }
    unsearched = 0;
  }

  private void place() {
    if (!placed) {
      placed = true;
      placeOf = placeOf.length == classOf.length ? placeOf : new int[classOf.length];
      for (SizeClass sized : used) {
        place(sized.grid);
      }
    }
  }

  private void place(PackedGrid grid) {
    for (int place = 0; place < grid.size(); place++) {
      placeOf[grid.row(place)] = place;
    }
  }

  private PackedGrid gridOf(int row) {
    return requireNonNull(classes[classOf[row]]).grid;
  }

  private void unlist(int row) {
    if (classOf[row] != LOOSE) {
      drift += classOf[row] < RECENT ? 1 : 0;
      gridOf(row).hide(placeOf[row]);
      return;
    }
    int last = loose.popInt();
    if (last != row) {
      loose.set(placeOf[row], last);
      placeOf[last] = placeOf[row];
    }
  }

  private void listLoose(int row) {
    if (row >= classOf.length) {
      classOf = Arrays.copyOf(classOf, row + 8 + row / 8);
      placeOf = Arrays.copyOf(placeOf, classOf.length);
    }
    classOf[row] = LOOSE;
    placeOf[row] = loose.size();
    loose.add(row);
  }

  private void rebuild() {
    if (classOf.length < size() || classOf.length > 2 * size() + 64) {
      classOf = new byte[size() + size() / 16];
    }
    placeOf = placed ? placeOf : NO_PLACES;
    placed = false;
    turnsOver = unsearched > mostDrift();
    Arrays.fill(classes, RECENT, classes.length, null);
    sort(null, size(), 0);
    drift = 0;
    recent = 0;
    outdated = false;
    rebuilds++;
  }

  private void sortRecent() {
    for (int number = RECENT; number < classes.length; number++) {
      SizeClass sized = classes[number];
      for (int place = 0; sized != null && place < sized.grid.size(); place++) {
        if (!sized.grid.isHidden(place)) {
          loose.add(sized.grid.row(place));
        }
      }
    }
    recent = loose.size();
    sort(loose.elements(), recent, RECENT);
  }

  /** Sorts the listed rows, or with null all, into the classes from a first one on. */
  private void sort(int @Nullable [] rows, int count, int first) {
    int[] counts = SizeClass.classify(all, rows, count, first, classOf);
    for (int number = first; number < first + SizeClass.COUNT; number++) {
      SizeClass sized =
          counts[number - first] == 0
              ? null
              : Objects.requireNonNullElseGet(classes[number], SizeClass::new);
      classes[number] = sized;
      if (sized != null) {
        sized.build(all, rows, count, classOf, number, counts[number - first]);
        if (placed) {
          place(sized.grid);
        }
      }
    }
    List<SizeClass> built = new ArrayList<>(2);
    for (SizeClass sized : classes) {
      if (sized != null) {
        built.add(sized);
      }
    }
    // The costly shapes come when the others have given a search its bound.
    built.sort(Comparator.comparingDouble(SizeClass::costliness));
    used = built.toArray(SizeClass[]::new);
    loose.clear();
    looseTests = 0;
    steps += count;
  }

  /** Throws unless every row is listed exactly once, at its present position. */
  public void validate() {
    table.validate();
    if (outdated) {
      return;
    }
    place();
    long listed = loose.size();
    for (SizeClass sized : used) {
      listed += sized.grid.shown(0, sized.grid.size());
    }
    if (listed != size() || !IntStream.range(0, size()).allMatch(this::isListed)) {
      throw new IllegalStateException("the grids and the rows disagree");
    }
  }

  private boolean isListed(int row) {
    if (classOf[row] == LOOSE) {
      return loose.getInt(placeOf[row]) == row;
    }
    return gridOf(row).row(placeOf[row]) == row
        && gridOf(row).isAt(placeOf[row], all.x(row), all.y(row));
  }
}
