package io.quadrat.grid.protocol;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;

/** Between nodes a move is an id and a place. The cell has the rest of the collider already. */
public final class BriefDeltas {
  private BriefDeltas() {}

  /**
   * Whether a row has more than a place, and is the same on any node once it has been moved there.
   */
  public static boolean gains(Colliders all, int row) {
    Shape body = all.body(row);
    return body == null ? !all.onlyDefaults() : body instanceof Circle || body instanceof Cap;
  }

  public static Delta shorten(Delta delta) {
    Colliders put = delta.put();
    Colliders rows = new Colliders(put.size());
    for (int row = 0; row < put.size(); row++) {
      if (delta.moved().get(row)) {
        rows.add(put.id(row), put.x(row), put.y(row), null, Attributes.DEFAULT);
      } else {
        rows.add(put, row);
      }
    }
    return with(delta, rows, true);
  }

  /** The index must be at the version before the delta. */
  public static Delta restore(Delta delta, CellIndex index) {
    Colliders put = delta.put();
    Colliders rows = new Colliders(put.size());
    Long2IntOpenHashMap whole = new Long2IntOpenHashMap();
    for (int row = 0; row < put.size(); row++) {
      long id = put.id(row);
      if (delta.moved().get(row)) {
        int earlier = whole.getOrDefault(id, -1);
        Colliders from = earlier < 0 ? index.rows() : put;
        int old = earlier < 0 ? index.find(id) : earlier;
        Shape body = from.body(old);
        rows.add(
            id,
            put.x(row),
            put.y(row),
            body == null ? null : body.movedTo(put.x(row), put.y(row)),
            from.attributes(old));
      } else {
        whole.put(id, row);
        rows.add(put, row);
      }
    }
    return with(delta, rows, false);
  }

  private static Delta with(Delta delta, Colliders put, boolean brief) {
    return new Delta(
        delta.registry(),
        delta.previous(),
        delta.version(),
        delta.crossing(),
        put,
        delta.removed(),
        delta.run(),
        delta.moved(),
        brief);
  }
}
