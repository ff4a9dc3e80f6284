package io.quadrat.index.cell;

import io.quadrat.geometry.Ellipse;
import io.quadrat.geometry.Rect;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A reusable list of row numbers, which the index fills without branching. */
public final class RowList {
  public int[] items = new int[64];
  public int size;

  /** A search may stop once it has found so many. */
  int enough = Integer.MAX_VALUE;

  /** The entries that a search may still look at. Below 0, it has given up. */
  int budget = Integer.MAX_VALUE;

  /**
   * If set, a grid tests its entries against this in place of the box, and counts the sure ones.
   */
  public @Nullable Ellipse ellipse;

  public int sure;

  /** The box that a search is for, before it is widened by the reach of a grid's shapes. */
  Rect box = Rect.EVERYWHERE;

  public int size() {
    return size;
  }

  public int get(int index) {
    return items[index];
  }

  public int[] toArray() {
    return Arrays.copyOf(items, size);
  }

  public void clear() {
    size = 0;
  }

  public void add(int row) {
    reserve(1)[size++] = row;
  }

  /** Makes room for so many more. */
  public int[] reserve(int more) {
    if (size + more > items.length) {
      items = Arrays.copyOf(items, Math.max(size + more, size * 2));
    }
    return items;
  }
}
