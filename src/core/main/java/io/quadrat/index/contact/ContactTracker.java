package io.quadrat.index.contact;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.query.Touch;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.search.Searcher;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The contacts that one cell reports, kept up to date by looking again only at the colliders that
 * changed, or at all of a few. A short log lets several readers each catch up from their own mark.
 * Not thread-safe.
 */
public final class ContactTracker {
  /**
   * Candidates that may be tested for each contact allowed. It stops piles that masks keep apart.
   */
  private static final int TESTS_A_CONTACT = 50;

  private static final int TESTS_A_COLLIDER = 16;
  private static final int LONGEST_SCAN = 256;
  private static final int SHORTEST_LOG = 1024;

  /** With its two partners' entries and its share of the log. */
  private static final int BYTES_A_CONTACT = 130;

  private final CellIndex index;
  private final Territory territory;
  private final @Nullable Shape region;
  private final Partners partners = new Partners();
  private final PairPass pass;
  private final Searcher searcher;
  private final LongArrayList changed = new LongArrayList();
  private final Deque<long[]> log = new ArrayDeque<>();
  private final RowList near = new RowList();
  private final LongArrayList found = new LongArrayList();

  /** The pairs that are not in the log yet. */
  private LongArrayList toggled = new LongArrayList();

  /**
   * The candidates beyond each collider's own share, since the last refresh that got to its end.
   */
  private long tests;

  /** Whether a checkpoint has stopped the last refresh. */
  private boolean stopped;

  /** Counts the log's entries from a random start, so that no other tracker's mark fits. */
  private long mark = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE / 2);

  private long logged;
  private long contacts;

  /** How many colliders the region held when all were last listed. */
  private int listed;

  private boolean allChanged = true;

  /** How many colliders were shared in the last pass, or -1 while the partners have all pairs. */
  private int sharedInPass = -1;

  /**
   * Pairs as a, b, a, b, ... Each time that a pair is listed it begins, or ends if it had begun.
   *
   * @param whole whether the list starts from no contacts
   */
  public record Changes(long mark, boolean whole, long[] toggled) {}

  /** With a region, both colliders must touch it. */
  public ContactTracker(CellIndex index, Territory territory, @Nullable Shape region) {
    this.index = index;
    this.territory = territory;
    this.region = region;
    pass = new PairPass(index);
    searcher = new Searcher(index, Territory.EVERYWHERE);
  }

  /** A collider was put, moved or removed. */
  public void changed(long id) {
    allChanged |= changed.size() > 2L * (region == null ? index.size() : 2 * listed) + 64;
    if (!allChanged) {
      changed.add(id);
    }
  }

  /**
   * Null if there are too many contacts. It tells reserve the bytes that it is about to keep. After
   * a null, or if that throws, the tracker is of no further use. If a checkpoint stops it, the next
   * call goes on from there.
   */
  public @Nullable Changes since(long readerMark, int most, LongConsumer reserve) {
    if (!refresh(most, reserve)) {
      return null;
    }
    LongArrayList pairs = new LongArrayList();
    long behind = mark - readerMark;
    boolean whole = behind < 0 || behind > log.size();
    if (whole) {
      pairs.ensureCapacity((int) (2 * contacts));
      partners.forEachPair((a, b) -> pair(pairs, a, b));
      pass.forEach((a, b) -> pair(pairs, a, b));
    } else {
      Iterator<long[]> latest = log.descendingIterator();
      for (long entry = 0; entry < behind; entry++) {
        pairs.addElements(pairs.size(), latest.next());
      }
    }
    return new Changes(mark, whole, pairs.toLongArray());
  }

  /** How many colliders it has yet to look at. */
  public int backlog() {
    return allChanged ? Integer.MAX_VALUE : changed.size();
  }

  private boolean refresh(int most, LongConsumer reserve) {
    // One pass over all would lose its work at each stop.
    boolean inOnePass = !stopped && isWorthPairingAll();
    stopped = true;
    if (inOnePass && pass.gather()) {
      updateInOnePass();
    } else if (!updateChanged(most, reserve)) {
      return false;
    }
    stopped = false;
    tests = 0;
    changed.clear();
    if (!toggled.isEmpty()) {
      log.add(toggled.toLongArray());
      logged += toggled.size();
      toggled = new LongArrayList();
      mark++;
    }
    while (log.size() > 1 && logged > 4 * contacts + SHORTEST_LOG) {
      logged -= log.removeFirst().length;
    }
    reserve.accept(bytes(contacts));
    return contacts <= most;
  }

  private boolean isWorthPairingAll() {
    return region == null
        && index.size() <= BoxPairs.MOST_ROWS
        && (allChanged || changed.size() > index.size() / 16)
        && (index.count() == index.size() || (!allChanged && contacts < 8L * changed.size()));
  }

  private boolean isShared(long id) {
    return index.find(id) >= Colliders.SHARED;
  }

  private void updateInOnePass() {
    int shared = index.count() - index.size();
    if (shared != sharedInPass) {
      sharedInPass = shared;
      handToPass();
    }
    contacts -= pass.size();
    try {
      pass.update(changedRows(), this::isContact, toggled);
    } finally {
      contacts += pass.size();
    }
    listed = index.count();
    allChanged = false;
  }

  /** Two shared colliders stay as they are, and with the partners. */
  private void handToPass() {
    PairList own = new PairList();
    partners.forEachPair(
        (a, b) -> {
          if (!isShared(a) || !isShared(b)) {
            own.add(a, b);
          }
        });
    for (int i = 0; i < own.size(); i++) {
      pass.add(own.a(i), own.b(i));
      togglePartners(own.a(i), own.b(i));
    }
  }

  private void takeFromPass() {
    pass.forEach(this::togglePartners);
    pass.clear();
    sharedInPass = -1;
  }

  private void togglePartners(long a, long b) {
    partners.toggle(a, b);
    partners.toggle(b, a);
  }

  private BitSet changedRows() {
    BitSet rows = new BitSet(index.size());
    rows.set(0, index.size(), allChanged);
    for (int i = 0; !allChanged && i < changed.size(); i++) {
      int row = index.find(changed.getLong(i));
      if (row >= 0) {
        rows.set(row);
      }
    }
    return rows;
  }

  /** False if there are too many contacts. */
  private boolean updateChanged(int most, LongConsumer reserve) {
    if (allChanged || !changed.isEmpty()) {
      takeFromPass();
    }
    if (allChanged) {
      listAll();
    }
    long reserved = contacts;
    reserve.accept(bytes(reserved));
    while (!changed.isEmpty()) {
      long id = changed.topLong();
      tests += findPartners(id) - TESTS_A_COLLIDER;
      if (contacts + found.size() > reserved + 1024) {
        reserved = contacts + found.size();
        reserve.accept(bytes(reserved));
      }
      update(id);
      changed.popLong();
      if (contacts > most || tests > (long) TESTS_A_CONTACT * most) {
        return false;
      }
    }
    return true;
  }

  private long bytes(long pairs) {
    return 2000 + HeapSizes.ofWhole(region) + BYTES_A_CONTACT * pairs + 32L * listed;
  }

  private void listAll() {
    changed.clear();
    partners.listIds(changed);
    RowList rows = near;
    near.clear();
    if (region == null) {
      index.search(Rect.EVERYWHERE, near);
    } else {
      rows = searcher.touching(region);
    }
    for (int i = 0; i < rows.size(); i++) {
      changed.add(index.rows().id(rows.get(i)));
    }
    listed = rows.size();
    allChanged = false;
  }

  /** Fills found, ascending, and returns the number of candidates. */
  private int findPartners(long id) {
    Colliders all = index.rows();
    Deadline.checkpoint();
    int row = index.find(id);
    found.clear();
    if (row < 0
        || all.attributes(row).mask() == 0
        || (region != null && !Selection.touches(region, all, row))) {
      return 0;
    }
    Shape shape = all.shape(row);
    RowList rows = candidates(shape);
    for (int i = 0; i < rows.size(); i++) {
      int other = rows.get(i);
      if (other != row
          && all.attributes(row).collidesWith(all.attributes(other))
          && isContact(shape, all.shape(other))) {
        found.add(all.id(other));
      }
    }
    Arrays.sort(found.elements(), 0, found.size());
    return rows.size();
  }

  private RowList candidates(Shape shape) {
    near.clear();
    // Most of a long shape's bounding box may be empty.
    return index.scanAround(shape, LONGEST_SCAN, near) ? near : searcher.touching(shape);
  }

  /** Boxes that overlap in pairs share a point, and the cell of the lowest such point reports. */
  private boolean isContact(Shape a, Shape b) {
    Deadline.checkpoint();
    if (region == null) {
      return territory.reports(a, b) && Touch.test(a, b);
    }
    return territory.holds(
            Math.max(region.minX(), Math.max(a.minX(), b.minX())),
            Math.max(region.minY(), Math.max(a.minY(), b.minY())))
        && Touch.test(region, b)
        && Touch.test(a, b);
  }

  private void update(long id) {
    long[] before = partners.of(id);
    if (Arrays.equals(before, 0, before.length, found.elements(), 0, found.size())) {
      return;
    }
    long[] now = found.toLongArray();
    toggleMissing(id, before, now);
    toggleMissing(id, now, before);
    contacts += now.length - before.length;
    partners.set(id, now);
  }

  private void toggleMissing(long id, long[] these, long[] from) {
    int at = 0;
    for (long other : these) {
      while (at < from.length && from[at] < other) {
        at++;
      }
      if (at == from.length || from[at] != other) {
        pair(toggled, id, other);
        partners.toggle(other, id);
      }
    }
  }

  private static void pair(LongArrayList pairs, long a, long b) {
    pairs.add(a);
    pairs.add(b);
  }
}
