package io.quadrat.grid.registry;

import io.quadrat.grid.codec.StructSize;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Patch;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tries a batch's patches on copies. What a patch makes depends on what is stored, and a batch must
 * be refused before any of it is applied.
 */
final class PatchTrial {
  private final ColliderTable stored;
  private final Changes changes;
  private final LongSet removed;

  private final ColliderTable put;
  private final Map<Long, Collider> patched = new HashMap<>();

  PatchTrial(ColliderTable stored, Changes changes, long[] removedByPlace) {
    this.stored = stored;
    this.changes = changes;
    removed = new LongOpenHashSet(changes.remove());
    removed.addAll(LongArrayList.wrap(removedByPlace));
    put = ColliderTable.of(changes.put());
  }

  /**
   * Gives the colliders that get a new shape or larger properties, as they end up. Refuses a patch
   * that takes properties past their limit.
   */
  Colliders grown(Limits limits) {
    LongSet grown = new LongLinkedOpenHashSet();
    for (Patch patch : changes.patches()) {
      Deadline.checkpoint();
      Collider before = find(patch.id());
      if (before != null && patch.appliesTo(before.attributes())) {
        Collider after = patch.applyTo(before);
        patched.put(patch.id(), after);
        if (checkGrowth(patch, before, after, limits) || patch.shape() != null) {
          grown.add(patch.id());
        }
      }
    }
    return Colliders.of(grown.longStream().mapToObj(patched::get).toList());
  }

  /** Returns whether the properties grow. Those stored under a higher limit may always shrink. */
  private static boolean checkGrowth(Patch patch, Collider before, Collider after, Limits limits) {
    if (patch.set().isEmpty()) {
      return false;
    }
    int bytes = StructSize.of(after.attributes().properties());
    boolean grows = bytes > StructSize.of(before.attributes().properties());
    if (grows && bytes > limits.propertiesBytes()) {
      throw Refusal.invalid(
          "changes.patch["
              + patch.place()
              + "].set: with the stored properties, "
              + bytes
              + " bytes are "
              + Limits.past("properties-bytes", limits.propertiesBytes()));
    }
    return grows;
  }

  /** As the removes, the puts and the patches so far leave it. */
  @Nullable Collider find(long id) {
    if (patched.containsKey(id)) {
      return patched.get(id);
    }
    if (put.find(id) >= 0) {
      return put.rows().get(put.find(id));
    }
    int row = stored.find(id);
    return row < 0 || removed.contains(id) ? null : stored.rows().get(row);
  }
}
