package io.quadrat.index;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The spatial index inside a cell. Not thread-safe, even for searches.
 *
 * <p>Rows sit in packed grids, one for each size of shape. A changed row is hidden there and put on
 * a loose list that each search scans. The grids are rebuilt once those scans have cost about as
 * much as a rebuild, so a tick that moves everything pays for one rebuild, and a lone write for
 * none.
 */
public final class CellIndex {
  /** A rebuild costs about as much for each row as this many tests of a loose row. */
  private static final int REBUILD_COST = 8;

  private static final int CLASSES = 24;
  private static final byte LOOSE = -1;

  private final ColliderTable table = new ColliderTable();
  private final Colliders all = table.rows();
  private final IntArrayList loose = new IntArrayList();
  private final @Nullable SizeClass[] classes = new SizeClass[CLASSES];
  private SizeClass[] used = new SizeClass[0];

  /**
   * For each row, its size class or LOOSE, and its place in that class's grid or the loose list.
   */
  private byte[] classOf = new byte[0];

  private int[] placeOf = new int[0];

  /** So much has changed that nothing is tracked until the next rebuild. */
  private boolean outdated = true;

  private long looseTests;
  private long rebuilds;

  public Colliders rows() {
    return all;
  }

  public int size() {
    return table.size();
  }

  /** The row of an id, or -1. */
  public int find(long id) {
    return table.find(id);
  }

  /** Adds or replaces colliders. */
  public void putAll(Colliders from) {
    outdated |= loose.size() + from.size() > 16 + size() / 4;
    for (int i = 0; i < from.size(); i++) {
      int before = size();
      int row = table.put(from, i);
      if (!outdated) {
        if (row < before) {
          unlist(row);
        }
        listLoose(row);
      }
    }
  }

  public void remove(long id) {
    int row = table.find(id);
    if (row < 0) {
      return;
    }
    int last = size() - 1;
    if (!outdated) {
      unlist(row);
      if (row != last) {
        unlist(last);
        listLoose(row);
      }
      outdated = loose.size() > 16 + size() / 4;
    }
    table.remove(row);
  }

  public void removeIf(LongPredicate test) {
    for (int row = size() - 1; row >= 0; row--) {
      if (test.test(all.id(row))) {
        remove(all.id(row));
      }
    }
  }

  /** Adds the rows whose bounding boxes touch a box. They hold until the next change. */
  public void search(Rect box, Rows out) {
    prepare();
    for (SizeClass sized : used) {
      sized.search(all, box, out);
    }
    for (int i = 0; i < loose.size(); i++) {
      if (SizeClass.overlaps(all, loose.getInt(i), box)) {
        out.add(loose.getInt(i));
      }
    }
    looseTests += loose.size();
  }

  /** Roughly the box around the centres, as a hint where to look; null if unknown. */
  @Nullable Rect extent() {
    prepare();
    Rect extent = null;
    for (SizeClass sized : used) {
      extent = extent == null ? sized.grid.extent() : extent.union(sized.grid.extent());
    }
    return extent;
  }

  long rebuilds() {
    return rebuilds;
  }

  private void prepare() {
    if (outdated || looseTests > (long) REBUILD_COST * size()) {
      rebuild();
    }
  }

  private void unlist(int row) {
    if (classOf[row] != LOOSE) {
      requireNonNull(classes[classOf[row]]).grid.hide(placeOf[row]);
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
      placeOf = new int[classOf.length];
    }
    int[] counts = classify();
    List<SizeClass> built = new ArrayList<>();
    for (int number = 0; number < CLASSES; number++) {
      SizeClass sized =
          counts[number] == 0
              ? null
              : Objects.requireNonNullElseGet(classes[number], SizeClass::new);
      classes[number] = sized;
      if (sized != null) {
        sized.build(all, classOf, number, counts[number]);
        for (int place = 0; place < sized.grid.size(); place++) {
          placeOf[sized.grid.row(place)] = place;
        }
        built.add(sized);
      }
    }
    used = built.toArray(SizeClass[]::new);
    loose.clear();
    looseTests = 0;
    outdated = false;
    rebuilds++;
  }

  /** Points are class 0. Bodies go by powers of 4, down from the largest. */
  private int[] classify() {
    int[] counts = new int[CLASSES];
    if (all.onlyPoints()) {
      Arrays.fill(classOf, (byte) 0);
      counts[0] = size();
      return counts;
    }
    int largest = Double.MIN_EXPONENT - 1;
    for (int row = 0; row < size(); row++) {
      Shape body = all.body(row);
      if (body != null) {
        placeOf[row] =
            Math.getExponent(Math.max(body.maxX() - body.minX(), body.maxY() - body.minY()));
        largest = Math.max(largest, placeOf[row]);
      }
    }
    for (int row = 0; row < size(); row++) {
      classOf[row] =
          (byte)
              (all.body(row) == null ? 0 : Math.min(CLASSES - 1, 1 + (largest - placeOf[row]) / 2));
      counts[classOf[row]]++;
    }
    return counts;
  }

  /** Throws unless every row is listed exactly once, at its present position. */
  public void validate() {
    table.validate();
    if (outdated) {
      return;
    }
    long listed = loose.size();
    for (SizeClass sized : used) {
      listed +=
          IntStream.range(0, sized.grid.size())
              .filter(place -> !sized.grid.isHidden(place))
              .count();
    }
    if (listed != size() || !IntStream.range(0, size()).allMatch(this::isListed)) {
      throw new IllegalStateException("the grids and the rows disagree");
    }
  }

  private boolean isListed(int row) {
    if (classOf[row] == LOOSE) {
      return loose.getInt(placeOf[row]) == row;
    }
    PackedGrid grid = requireNonNull(classes[classOf[row]]).grid;
    return grid.row(placeOf[row]) == row && grid.isAt(placeOf[row], all.x(row), all.y(row));
  }
}
