package io.quadrat.index;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;

/**
 * The colliders of about one size, in a grid by their centres. A search widens its box by the
 * largest of them, so a few huge shapes do not slow the search for the small ones.
 */
final class SizeClass {
  final PackedGrid grid = new PackedGrid();
  private double reachX;
  private double reachY;

  /** Indexes the rows whose class is this one. */
  void build(Colliders all, byte[] classes, int self, int count) {
    PackedGrid.Staging entries = PackedGrid.Staging.withRoom(count);
    reachX = 0;
    reachY = 0;
    for (int row = 0; row < all.size(); row++) {
      if (classes[row] == self) {
        double x = all.x(row);
        double y = all.y(row);
        entries.add(row, x, y);
        Shape body = all.body(row);
        if (body != null) {
          reachX = Math.max(reachX, Math.max(x - body.minX(), body.maxX() - x));
          reachY = Math.max(reachY, Math.max(y - body.minY(), body.maxY() - y));
        }
      }
    }
    // Rounded up, as the differences above may have been rounded down.
    reachX *= 1 + 1e-15;
    reachY *= 1 + 1e-15;
    grid.build(entries);
  }

  /** Adds the rows whose bounding boxes touch a box. */
  void search(Colliders all, Rect box, Rows out) {
    int from = out.size;
    grid.search(
        box.minX() - reachX, box.minY() - reachY, box.maxX() + reachX, box.maxY() + reachY, out);
    out.cut |= out.size >= out.enough;
    if (reachX > 0 || reachY > 0) {
      int kept = from;
      for (int i = from; i < out.size; i++) {
        int row = out.items[i];
        out.items[kept] = row;
        kept += overlaps(all, row, box) ? 1 : 0;
      }
      out.size = kept;
    }
  }

  static boolean overlaps(Colliders all, int row, Rect box) {
    Shape body = all.body(row);
    return body == null ? box.holds(all.x(row), all.y(row)) : box.overlaps(body);
  }
}
