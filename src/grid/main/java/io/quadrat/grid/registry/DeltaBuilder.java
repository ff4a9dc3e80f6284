package io.quadrat.grid.registry;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.query.Regions;
import io.quadrat.grid.cell.Cell;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Versions;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.BriefDeltas;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.RegistryProtocol.Slice;
import io.quadrat.grid.store.Claim;
import io.quadrat.index.cell.Snapshot;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.tree.Layout;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a registry's changes into one delta for each cell concerned, and cuts slices for cells that
 * load.
 */
final class DeltaBuilder {
  private static final int NOWHERE = -1;
  private static final int SEVERAL = -2;

  final CellCopies copies;

  private final int registry;
  private final ColliderTable table;
  private final Colliders all;
  private final long firstVersion;
  private final long run = ThreadLocalRandom.current().nextLong();
  private final IntArrayList drafted = new IntArrayList();
  private final IntArrayList from = new IntArrayList();
  private final IntArrayList to = new IntArrayList();
  private WorldSpec spec;
  private Layout layout;
  private @Nullable CellOutbox[] outboxes;
  private long version;
  private int origin = NOWHERE;

  DeltaBuilder(int registry, Claim claim) {
    this.registry = registry;
    table = claim.table();
    all = table.rows();
    spec = claim.spec();
    layout = spec.layout();
    copies = new CellCopies(table, layout);
    outboxes = new CellOutbox[layout.size()];
    firstVersion = Versions.first(claim.incarnation());
    version = firstVersion;
  }

  WorldSpec spec() {
    return spec;
  }

  Rect bounds() {
    return layout.bounds();
  }

  Layout layout() {
    return layout;
  }

  long version() {
    return version;
  }

  /** Switches layout between rounds. Cells that stay keep their outboxes. */
  void adopt(WorldSpec next) {
    Layout nextLayout = next.layout();
    @Nullable CellOutbox[] kept = new CellOutbox[nextLayout.size()];
    for (int cell = 0; next.epoch() == spec.epoch() && cell < kept.length; cell++) {
      int old = layout.indexOf(nextLayout.path(cell));
      kept[cell] = old < 0 ? null : outboxes[old];
    }
    spec = next;
    layout = nextLayout;
    outboxes = kept;
  }

  /** Call before a put or move, with the collider's row, or -1 if it is new. */
  void before(int row) {
    int home = row >= 0 && all.body(row) != null ? layout.cellAt(all.x(row), all.y(row)) : NOWHERE;
    origin = row < 0 || staysIn(home, row) ? home : locate(row, from);
    if (origin == SEVERAL) {
      copies.count(row, -from.size());
    }
  }

  /** Call after a put or move. Returns whether the collider is within the bounds. */
  boolean after(int row, boolean onlyMoved) {
    int target = staysIn(origin, row) ? origin : locate(row, to);
    if (target >= 0 && target == origin) {
      CellOutbox.Draft draft = draft(target);
      if (onlyMoved && !spec.isSmall() && BriefDeltas.gains(all, row)) {
        draft.moved.set(draft.put.size());
      }
      draft.put.add(all, row);
      return true;
    }
    if (target == SEVERAL) {
      copies.count(row, to.size());
    }
    listCells(origin, from);
    listCells(target, to);
    for (int i = 0; i < to.size(); i++) {
      CellOutbox.Draft draft = draft(to.getInt(i));
      draft.put.add(all, row);
      draft.crossing = true;
      // With a shape in several cells, any move can change which of them reports it.
      if (origin != NOWHERE) {
        draft.arrived.add(all.id(row));
      }
    }
    leave(all.id(row));
    return target != NOWHERE;
  }

  /** Call before a removal. */
  void removing(int row) {
    before(row);
    listCells(origin, from);
    to.clear();
    leave(all.id(row));
  }

  /** Ends the round, and gives its deltas by cell. */
  Map<Address.OfCell, Delta> finish() {
    Map<Address.OfCell, Delta> deltas = new HashMap<>();
    if (!drafted.isEmpty()) {
      version++;
    }
    drafted.forEach(
        cell ->
            deltas.put(
                spec.cell(cell),
                outbox(cell).finish(registry, run, version, id -> isIn(id, cell))));
    drafted.clear();
    return deltas;
  }

  /**
   * Makes the next round reach every cell, so that those filled by an earlier incarnation reload.
   */
  void announce() {
    for (int cell = 0; cell < layout.size(); cell++) {
      draft(cell).crossing = true;
    }
  }

  boolean has(long epoch, int path) {
    return epoch == spec.epoch() && layout.indexOf(path) >= 0;
  }

  /** Cuts the slices of many cells in one pass, by path. */
  Map<Integer, Slice> slices(Collection<Integer> paths) {
    Map<Integer, Slice> slices = new HashMap<>();
    @Nullable Colliders[] wanted = new Colliders[layout.size()];
    for (int path : paths) {
      Slice slice =
          new Slice(version, new Colliders(), layout.territoryOf(path), spec.settings(), run);
      slices.put(path, slice);
      wanted[layout.indexOf(path)] = slice.colliders();
    }
    table
        .allRows()
        .forEach(
            row -> {
              listCells(locate(row, to), to);
              for (int i = 0; i < to.size(); i++) {
                Colliders slice = wanted[to.getInt(i)];
                if (slice != null) {
                  slice.add(all, row);
                }
              }
            });
    return slices;
  }

  /** Fills a small world's only cell, which goes on sharing what the registry shares. */
  void fill(Cell cell) {
    ColliderTable inside = table.copier().get();
    boolean sharedAreInside =
        !(table.base() instanceof Snapshot snapshot) || snapshot.isWithin(bounds());
    (sharedAreInside ? IntStream.range(0, table.size()) : table.allRows())
        .filter(row -> locate(row, to) == NOWHERE)
        .forEach(row -> inside.remove(inside.find(all.id(row))));
    cell.load(
        new Slice(version, new Colliders(0), layout.territoryOf(1), spec.settings(), run), inside);
  }

  /** The colliders that entered the cells after those were read. */
  Colliders latecomers(int[] cells, long[] versions) {
    LongSet ids = new LongOpenHashSet();
    for (int i = 0; i < cells.length; i++) {
      long read = versions[i];
      if (read > version || !outbox(cells[i]).arrivedAfter(read, ids)) {
        throw Refusal.stale();
      }
    }
    Colliders latecomers = new Colliders(ids.size());
    ids.forEach(
        id -> {
          int row = table.find(id);
          if (row >= 0 && locate(row, to) != NOWHERE) {
            latecomers.add(all, row);
          }
        });
    return latecomers;
  }

  void forgetOldArrivals() {
    Arrays.stream(outboxes).filter(Objects::nonNull).forEach(CellOutbox::forget);
  }

  /** A short cut for the usual move, which keeps a collider within its cell. */
  private boolean staysIn(int cell, int row) {
    return cell >= 0 && all.isInside(row, outbox(cell).area());
  }

  /** The one cell of a row, or NOWHERE, or SEVERAL with the list filled. */
  private int locate(int row, IntArrayList cells) {
    Shape body = all.body(row);
    Rect bounds = layout.bounds();
    if (body == null) {
      return bounds.holds(all.x(row), all.y(row)) ? layout.cellAt(all.x(row), all.y(row)) : NOWHERE;
    }
    if (!Regions.reaches(body, bounds)) {
      return NOWHERE;
    }
    int low = layout.cellAt(body.minX(), body.minY());
    if (low == layout.cellAt(body.maxX(), body.maxY())) {
      return low;
    }
    cells.clear();
    layout.cellsOf(body, cells);
    return SEVERAL;
  }

  private static void listCells(int located, IntArrayList cells) {
    if (located != SEVERAL) {
      cells.clear();
    }
    if (located >= 0) {
      cells.add(located);
    }
  }

  private void leave(long id) {
    for (int i = 0; i < from.size(); i++) {
      if (Arrays.binarySearch(to.elements(), 0, to.size(), from.getInt(i)) < 0) {
        CellOutbox.Draft draft = draft(from.getInt(i));
        draft.removed.add(id);
        draft.crossing = true;
      }
    }
  }

  private boolean isIn(long id, int cell) {
    int row = table.find(id);
    listCells(row < 0 ? NOWHERE : locate(row, to), to);
    return to.contains(cell);
  }

  private CellOutbox.Draft draft(int cell) {
    CellOutbox outbox = outbox(cell);
    CellOutbox.Draft draft = outbox.draft();
    if (draft != null) {
      return draft;
    }
    drafted.add(cell);
    return outbox.begin();
  }

  private CellOutbox outbox(int cell) {
    CellOutbox outbox = outboxes[cell];
    if (outbox == null) {
      outbox = new CellOutbox(layout.boundsOf(layout.path(cell)), firstVersion);
      outboxes[cell] = outbox;
    }
    return outbox;
  }
}
