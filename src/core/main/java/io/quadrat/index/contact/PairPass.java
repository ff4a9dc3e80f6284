package io.quadrat.index.contact;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.BiPredicate;

/**
 * The contacts of a small cell's own rows, all found again in one pass. Where most rows have moved,
 * that is cheaper than a search for each, and it leaves next to no garbage. Not thread-safe.
 */
final class PairPass {
  private static final int LONGEST_SCAN = 256;
  private static final int MOST_PAIRS = 16 * BoxPairs.MOST_ROWS;
  private static final int KEPT = Integer.MIN_VALUE;

  /** All cells on a thread share it, so it stays in the processor's cache. */
  private static final ThreadLocal<Scratch> SCRATCH = ThreadLocal.withInitial(Scratch::new);

  private final CellIndex index;

  /** As a, b, a, b, ..., with the lesser id first. */
  private final LongArrayList pairs = new LongArrayList();

  private static final class Scratch {
    final RowList near = new RowList();
    final RowList around = new RowList();

    /** A hash of the pairs: 1 more than the place of each, with a bit once it is found again. */
    int[] slots = new int[0];

    int mask;
  }

  PairPass(CellIndex index) {
    this.index = index;
  }

  int size() {
    return pairs.size() / 2;
  }

  void add(long a, long b) {
    pairs.add(a);
    pairs.add(b);
  }

  void forEach(PairList.Visitor visitor) {
    for (int at = 0; at < pairs.size(); at += 2) {
      visitor.accept(pairs.getLong(at), pairs.getLong(at + 1));
    }
  }

  void clear() {
    pairs.clear();
    pairs.trim();
  }

  /** Finds the rows whose boxes overlap, for {@link #update}. False if they are too crowded. */
  boolean gather() {
    Scratch scratch = SCRATCH.get();
    if (!BoxPairs.find(index.rows(), scratch.near)) {
      return false;
    }
    for (int row = 0; row < index.size() && index.count() > index.size(); row++) {
      Shape shape = index.rows().shape(row);
      scratch.around.clear();
      if (shape instanceof GeoShape
          || !index.scanSharedAround(shape, LONGEST_SCAN, scratch.around)
          || scratch.near.size() > 2 * MOST_PAIRS) {
        return false;
      }
      for (int i = 0; i < scratch.around.size(); i++) {
        scratch.near.add(row);
        scratch.near.add(scratch.around.get(i));
      }
    }
    return true;
  }

  /** Adds the pairs that have begun or ended to a list. If the test throws, nothing has changed. */
  void update(BitSet moved, BiPredicate<Shape, Shape> touch, LongArrayList toggled) {
    Scratch scratch = hashed();
    Colliders all = index.rows();
    LongArrayList begun = new LongArrayList();
    for (int i = 0; i < scratch.near.size(); i += 2) {
      int a = scratch.near.get(i);
      int b = scratch.near.get(i + 1);
      // Two large shapes at rest may be costly to test.
      boolean tested = moved.get(a) || moved.get(b);
      if (tested
          && !(all.attributes(a).collidesWith(all.attributes(b))
              && touch.test(all.shape(a), all.shape(b)))) {
        continue;
      }
      long first = Math.min(all.id(a), all.id(b));
      long second = Math.max(all.id(a), all.id(b));
      int slot = slotOf(scratch, first, second);
      if (scratch.slots[slot] != 0) {
        scratch.slots[slot] |= KEPT;
      } else if (tested) {
        begun.add(first);
        begun.add(second);
      }
    }
    dropEnded(scratch, toggled);
    pairs.addAll(begun);
    toggled.addAll(begun);
  }

  private Scratch hashed() {
    Scratch scratch = SCRATCH.get();
    int size = 4 * Integer.highestOneBit(size() + 1);
    scratch.slots = scratch.slots.length < size ? new int[size] : scratch.slots;
    scratch.mask = size - 1;
    Arrays.fill(scratch.slots, 0, size, 0);
    for (int at = 0; at < pairs.size(); at += 2) {
      scratch.slots[slotOf(scratch, pairs.getLong(at), pairs.getLong(at + 1))] = at + 1;
    }
    return scratch;
  }

  private void dropEnded(Scratch scratch, LongArrayList toggled) {
    BitSet ended = new BitSet();
    for (int slot = 0; slot <= scratch.mask; slot++) {
      if (scratch.slots[slot] > 0) {
        ended.set(scratch.slots[slot] - 1);
      }
    }
    long[] all = pairs.elements();
    for (int at = ended.length() - 1; at >= 0; at = ended.previousSetBit(at - 1)) {
      toggled.add(all[at]);
      toggled.add(all[at + 1]);
      all[at + 1] = pairs.popLong();
      all[at] = pairs.popLong();
    }
  }

  private int slotOf(Scratch scratch, long a, long b) {
    long[] all = pairs.elements();
    int slot = (int) HashCommon.mix(HashCommon.mix(a) + b) & scratch.mask;
    for (int at; (at = scratch.slots[slot] & ~KEPT) != 0; slot = (slot + 1) & scratch.mask) {
      if (all[at - 1] == a && all[at] == b) {
        break;
      }
    }
    return slot;
  }
}
