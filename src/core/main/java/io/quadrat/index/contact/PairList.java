package io.quadrat.index.contact;

import io.quadrat.index.collider.Ids;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;

/** A growable list of pairs of ids, in two columns. Not thread-safe. */
public final class PairList {
  private final LongArrayList firsts = new LongArrayList();
  private final LongArrayList seconds = new LongArrayList();

  /** Takes one pair. */
  public interface Visitor {
    void accept(long a, long b);
  }

  public int size() {
    return firsts.size();
  }

  public long a(int index) {
    return firsts.getLong(index);
  }

  public long b(int index) {
    return seconds.getLong(index);
  }

  public void add(long a, long b) {
    firsts.add(a);
    seconds.add(b);
  }

  /** Every id once, ascending. */
  public long[] ids() {
    long[] ids = Arrays.copyOf(firsts.elements(), 2 * size());
    System.arraycopy(seconds.elements(), 0, ids, size(), size());
    return Ids.distinct(ids);
  }

  /** By a, then b, unsigned. */
  public void sort() {
    flipSigns();
    LongArrays.quickSort(firsts.elements(), seconds.elements(), 0, size());
    flipSigns();
  }

  /** In a sorted list, visits each pair that is there an odd number of times. */
  public void forEachOdd(Visitor visitor) {
    int next = 0;
    while (next < size()) {
      boolean twice = next + 1 < size() && a(next) == a(next + 1) && b(next) == b(next + 1);
      if (!twice) {
        visitor.accept(a(next), b(next));
      }
      next += twice ? 2 : 1;
    }
  }

  private void flipSigns() {
    for (int i = 0; i < size(); i++) {
      firsts.elements()[i] ^= Long.MIN_VALUE;
      seconds.elements()[i] ^= Long.MIN_VALUE;
    }
  }
}
