package io.quadrat.grid.call;

import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.visit.FeedSpec;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Keeps a batch's order for feeds. Registries learn of each other's zones only as a round ends, so
 * a batch goes in up to three: what it only removes, then what may be zones, and then visitors.
 * Each collider's changes stay together.
 */
final class Stages {
  private Stages() {}

  static List<Changes> of(Changes changes, WorldSpec world) {
    Colliders put = changes.put();
    boolean byPlace = !changes.removeWhere().isEmpty();
    boolean onlyMoves =
        !byPlace && changes.remove().length + put.size() + changes.patches().size() == 0;
    // A removal by place may take what the batch puts back, which is then no exit.
    if (world.feeds().isEmpty() || onlyMoves || (byPlace && put.size() > 0)) {
      return List.of(changes);
    }
    int zoneLayers = FeedSpec.zoneLayers(world.feeds());
    Long2IntOpenHashMap stages = new Long2IntOpenHashMap();
    Arrays.stream(changes.patchedIds()).forEach(id -> stages.put(id, 1));
    for (int row = 0; row < put.size(); row++) {
      stages.put(put.id(row), (put.attributes(row).layers() & zoneLayers) != 0 ? 1 : 2);
    }
    Arrays.stream(changes.moved()).forEach(id -> stages.put(id, 2));
    return IntStream.range(0, 3)
        .mapToObj(stage -> changes.only(id -> stages.get(id) == stage, stage == 0))
        .filter(part -> !part.isEmpty())
        .toList();
  }
}
