package io.quadrat.index.cell;

import static java.util.Objects.requireNonNull;

import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a table's own rows ready to be searched, while they change. Not thread-safe.
 *
 * <p>Rows sit in packed grids, one for each size and slant of shape. A changed row is hidden there
 * and put on a loose list that each search scans. Once those scans have cost about as much as
 * sorting would, the changed rows get a second set of grids, and once they are a quarter of all
 * rows, everything is sorted again. So the work follows what has changed, and a lone write causes
 * none.
 */
final class SortedRows {
  /** Sorting a row costs about as much as this many tests of a loose one. */
  private static final int SORT_COST = 8;

  /** The classes of the rows that have changed lately come after those of the rest. */
  private static final int RECENT = SizeClass.COUNT;

  private static final byte LOOSE = -1;
  private static final int[] NO_PLACES = {};

  private final Colliders all;
  final IntArrayList loose = new IntArrayList();
  private final @Nullable SizeClass[] classes = new SizeClass[2 * RECENT];
  private SizeClass[] used = new SizeClass[0];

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

  SortedRows(Colliders all) {
    this.all = all;
  }

  /** The classes that have rows. With the loose list, they hold all once it has been prepared. */
  SizeClass[] used() {
    return used;
  }

  long rebuilds() {
    return rebuilds;
  }

  /** The rows that it has sorted so far. */
  long steps() {
    return steps;
  }

  /** So many rows are about to be put. */
  void expect(int puts) {
    // Where all rows move in each tick, the first part of a tick need not be tracked either.
    outdated |= puts > (turnsOver ? 16 + size() / 64 : mostDrift());
    unsearched += outdated && unsearched > size() ? 0 : puts;
  }

  /** Any row may change now, without a word. */
  void outdate() {
    outdated = true;
  }

  /** A search has gone through the loose list, at the cost of so many tests for each row. */
  void scannedLoose(int tests) {
    looseTests += (long) tests * loose.size();
  }

  /** A row has been added or changed. */
  void changed(int row, boolean added) {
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

  /** The table is about to remove this row, and move its last one there. */
  void removing(int row) {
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

  /** Call before each search. */
  void prepare() {
    if (outdated) {
      rebuild();
    } else if (looseTests > SORT_COST * (64L + recent + loose.size())) {
      sortRecent();
    }
    unsearched = 0;
  }

  /** Throws unless every row is listed exactly once, at its present position. */
  void validate() {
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

  private int size() {
    return all.size();
  }

  private int mostDrift() {
    return 16 + size() / 4;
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

  private boolean isListed(int row) {
    if (classOf[row] == LOOSE) {
      return loose.getInt(placeOf[row]) == row;
    }
    return gridOf(row).row(placeOf[row]) == row
        && gridOf(row).isAt(placeOf[row], all.x(row), all.y(row));
  }
}
