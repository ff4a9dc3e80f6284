package io.quadrat.grid.world;

import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.protocol.CellProtocol.Condition;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Decides, from one survey after another, how many registries a world needs and which cells split
 * or merge. A cell splits above the capacity, but siblings merge only far below it and after a long
 * calm, so the tree does not flap.
 */
final class Balancer {
  static final int CALM_SURVEYS = 10;
  private static final int SMALL_WORLD = 8192;
  private static final int LARGEST_AUTO_CAPACITY = 1 << 18;
  private static final int COLLIDERS_A_REGISTRY = 2_000_000;
  private static final int MOST_REGISTRIES = 256;
  private static final double QUIET = 0.05;

  /** For each split whose cells could merge, for how many surveys in a row that has been so. */
  private Int2IntOpenHashMap calm = new Int2IntOpenHashMap();

  /**
   * The automatic capacity gives each node a few cells. More would only shred batches, and a busy
   * cell splits anyway.
   */
  static int capacity(WorldSettings settings, long colliders, int nodes) {
    return settings.capacity() != WorldSettings.AUTO_CAPACITY
        ? settings.capacity()
        : (int)
            Math.min(
                LARGEST_AUTO_CAPACITY, Math.max(SMALL_WORLD, colliders / Math.max(5, 2L * nodes)));
  }

  /** Always the present number times a power of two. */
  static int registries(int present, long colliders, int nodes) {
    long wanted =
        colliders <= SMALL_WORLD
            ? 1
            : Math.max(
                Math.max(Generations.SOME_REGISTRIES, nodes), colliders / COLLIDERS_A_REGISTRY);
    int registries = present;
    while (registries < Math.min(MOST_REGISTRIES, wanted)) {
      registries *= 2;
    }
    return registries;
  }

  /**
   * The next cells.
   *
   * @param now whether to merge without waiting for a calm
   */
  int[] cells(int[] paths, List<Condition> conditions, int capacity, int mostCells, boolean now) {
    Int2IntOpenHashMap stillCalm = new Int2IntOpenHashMap();
    List<Leaf> leaves = new ArrayList<>();
    int room = mostCells - paths.length;
    for (int i = 0; i < paths.length; i++) {
      Condition condition = conditions.get(i);
      int extra = condition.parts().length - 1;
      if (extra > 0 && extra <= room) {
        room -= extra;
        Arrays.stream(condition.parts())
            .forEach(part -> leaves.add(new Leaf(part, capacity, 1, false)));
        continue;
      }
      Leaf leaf = new Leaf(paths[i], condition.colliders(), condition.busy(), true);
      while (leaf.path % 2 == 1
          && !leaves.isEmpty()
          && leaves.get(leaves.size() - 1).path == leaf.path - 1) {
        Leaf both = leaf.with(leaves.get(leaves.size() - 1));
        if (!both.old || both.colliders > capacity / 4 || both.busy > QUIET) {
          break;
        }
        // The wait that its parts have served counts for a split further up.
        int surveys = leaf.path == paths[i] ? calm.get(both.path) + 1 : CALM_SURVEYS;
        if (!now && surveys < CALM_SURVEYS) {
          stillCalm.put(both.path, surveys);
          break;
        }
        leaves.remove(leaves.size() - 1);
        leaf = both;
      }
      leaves.add(leaf);
    }
    calm = stillCalm;
    return leaves.stream().mapToInt(Leaf::path).toArray();
  }

  private record Leaf(int path, long colliders, double busy, boolean old) {
    Leaf with(Leaf sibling) {
      return new Leaf(
          path / 2, colliders + sibling.colliders, busy + sibling.busy, old && sibling.old);
    }
  }
}
