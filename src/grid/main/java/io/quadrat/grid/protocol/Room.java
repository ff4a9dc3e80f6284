package io.quadrat.grid.protocol;

import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import org.jspecify.annotations.Nullable;

/**
 * What a batch needs of a registry's memory.
 *
 * @param put the ids of the colliders that it puts
 * @param bytes the heap that those take
 * @param rows how many colliders it puts, patches or moves, which a history must record
 */
public record Room(long[] put, long bytes, int rows, @Nullable Double time) {
  /** For the colliders that patches make larger. */
  public static Room ofGrown(Colliders grown) {
    return new Room(grown.ids(), HeapSizes.stored(grown), 0, null);
  }

  public static Room of(Changes changes) {
    Colliders put = changes.put();
    int rows = put.size() + changes.patches().size() + changes.moved().length;
    return new Room(put.ids(), HeapSizes.stored(put), rows, changes.time());
  }
}
