package io.quadrat.grid.registry;

import io.quadrat.geometry.Shape;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.store.Claim;
import io.quadrat.grid.store.Journal;
import io.quadrat.grid.store.Save;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Knows what a registry has not saved yet. A save holds only the latest state of what changed. Once
 * the stored pages would hold half as much again as the live data, the save holds everything and
 * replaces them, so that storage follows the data and not its history.
 */
final class UnsavedChanges {
  private static final int SLACK_ENTRIES = 256;

  /** A page costs about as much as this many entries. */
  private static final int ENTRIES_A_PAGE = 2;

  /** More would keep the saves of other worlds waiting. */
  private static final int ENTRIES_A_STEP = 100_000;

  /** More pages than any save has. */
  private static final long PAGES_IN_DOUBT = 1 << 20;

  final WriterFences fences;
  final UnsavedTrails trails;

  private final Address.OfRegistry registry;
  private final long incarnation;
  private final ColliderTable table;
  private final Colliders all;
  private final BitSet changed = new BitSet();

  /** The large shapes that have been put since the last save. The others' vertices are stored. */
  private final LongSet reshaped = new LongOpenHashSet(0);

  private LongOpenHashSet removed = new LongOpenHashSet(0);
  private long nextPage;
  private long storedEntries;
  private boolean lastFailed;
  private boolean inDoubt;

  /**
   * A world in memory tracks no changes. Its first marks the stored pages as out of date, and its
   * last save holds all.
   */
  private boolean onlyInMemory;

  private boolean touched;
  private boolean marked;
  private boolean markStored;

  UnsavedChanges(Address.OfRegistry registry, Claim claim) {
    this.registry = registry;
    incarnation = claim.incarnation();
    fences = new WriterFences(claim.fences());
    trails = new UnsavedTrails(claim);
    table = claim.table();
    all = table.rows();
    onlyInMemory = claim.spec().settings().keeping().inMemory();
    nextPage = claim.nextPage();
    storedEntries = claim.entries();
  }

  boolean isClean() {
    if (onlyInMemory) {
      return !touched || (marked && !lastFailed && !inDoubt);
    }
    return changed.isEmpty()
        && removed.isEmpty()
        && fences.isClean()
        && trails.isClean()
        && !lastFailed
        && !inDoubt;
  }

  void doubt() {
    inDoubt = true;
  }

  /** Whether a successor might still take the stored pages for the whole of a world in memory. */
  boolean lacksMark() {
    return onlyInMemory && !markStored;
  }

  /** A write is about to be applied. */
  void writing() {
    touched = true;
  }

  /** No write will follow, and the next save is for a successor. */
  void handOver() {
    lastFailed |= onlyInMemory && touched;
    inDoubt &= !onlyInMemory;
    onlyInMemory = false;
  }

  void changed(int row) {
    if (!onlyInMemory) {
      changed.set(row);
    }
  }

  /** A put or a patch has given a collider a shape, or none. */
  void put(long id, @Nullable Shape now) {
    if (!onlyInMemory && Save.entriesOf(now) > 0 && reshaped.add(id)) {
      storedEntries += Save.entriesOf(now);
    }
  }

  /** The table is about to remove this row, and move its last one there. */
  void removing(int row) {
    int last = all.size() - 1;

    if (!lastFailed && !onlyInMemory) {
      removed.add(all.id(row));
    }
    changed.set(row, changed.get(last));
    changed.clear(last);
  }

  /**
   * Copies out what is to be saved. {@link #saved} or {@link #failed} must follow before the next.
   */
  Save take() {
    if (onlyInMemory) {
      marked = true;
      lastFailed = false;
      inDoubt = false;
      return Save.marking(registry, incarnation, nextPage);
    }
    long live =
        all.size()
            + table.hiddenCount()
            + trails.entries()
            + table.vertexBytes() / Save.BYTES_AN_ENTRY;
    storedEntries += changed.cardinality() + removed.size() + ENTRIES_A_PAGE;
    Save save;
    if (!lastFailed && storedEntries <= (double) live * 1.5 + SLACK_ENTRIES) {
      save = changes();
      storedEntries += save.journal().rows();
    } else {
      boolean inTwo = !lastFailed && trails.needsOneStep() && live > ENTRIES_A_STEP;
      save =
          inTwo
              ? changes().followedBy(everything(trails.all(all)))
              : everything(trails.take(nextPage, true, all));
      storedEntries = live;
    }
    reshaped.clear();
    changed.clear();
    removed = new LongOpenHashSet(0);
    lastFailed = false;
    inDoubt = false;
    return save;
  }

  private Save everything(Journal journal) {
    return new Save(
        registry,
        incarnation,
        nextPage,
        true,
        table.removedIds(),
        all.copy(),
        fences.take(lastFailed),
        new BitSet(),
        false,
        journal,
        null);
  }

  private Save changes() {
    Colliders put = new Colliders(changed.cardinality());
    BitSet posed = new BitSet();
    for (int row = changed.nextSetBit(0); row >= 0; row = changed.nextSetBit(row + 1)) {
      if (table.vertexBytes() > 0
          && Save.entriesOf(all.body(row)) > 0
          && !reshaped.contains(all.id(row))) {
        posed.set(put.size());
      }
      put.add(all, row);
    }
    return new Save(
        registry,
        incarnation,
        nextPage,
        false,
        removed.toLongArray(),
        put,
        fences.take(false),
        posed,
        false,
        trails.take(nextPage, false, put),
        null);
  }

  void saved(Save.Outcome outcome) {
    nextPage += outcome.pages();
    markStored |= marked;
    trails.saved();
  }

  /**
   * Whether that save was committed is unknown, so the next one replaces everything. Its pages get
   * later numbers, which then tell the store whose events it has.
   */
  void failed() {
    lastFailed = true;
    nextPage += PAGES_IN_DOUBT;
  }
}
