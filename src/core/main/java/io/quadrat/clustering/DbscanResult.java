package io.quadrat.clustering;

import io.quadrat.index.collider.Ids;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The labels of all points by ascending id, with clusters numbered by their smallest core id and
 * noise as -1.
 */
public record DbscanResult(long[] ids, int[] clusters, BitSet core, List<Tally> tallies) {
  /** Joins the components that share a core point across a border. */
  public static DbscanResult merge(List<DbscanPart> parts, boolean geographic) {
    int size = parts.stream().mapToInt(part -> part.ids().length).sum();
    long[] ids = new long[size];
    int[] components = new int[size];
    byte[] core = new byte[size];
    int count = parts.stream().mapToInt(DbscanPart::componentCount).sum();
    UnionFind sets = new UnionFind(count);
    Long2IntOpenHashMap linked = new Long2IntOpenHashMap();
    int at = 0;
    int base = 0;
    for (DbscanPart part : parts) {
      for (int i = 0; i < part.ids().length; i++, at++) {
        ids[at] = part.ids()[i];
        core[at] = part.core()[i];
        components[at] = part.components()[i] < 0 ? -1 : base + part.components()[i];
      }
      for (int i = 0; i < part.linkIds().length; i++) {
        int component = base + part.linkComponents()[i];
        sets.union(component, linked.computeIfAbsent(part.linkIds()[i], first -> component));
      }
      base += part.componentCount();
    }
    for (int point = 0; point < size; point++) {
      if (core[point] != 0) {
        sets.union(components[point], linked.getOrDefault(ids[point], components[point]));
      }
    }
    int[] order = onceEach(ids);
    int[] numbers = number(order, components, core, sets, count);
    DbscanResult result =
        new DbscanResult(
            new long[order.length],
            new int[order.length],
            new BitSet(order.length),
            tallies(parts, numbers, geographic));
    for (int i = 0; i < order.length; i++) {
      result.ids[i] = ids[order[i]];
      result.clusters[i] = components[order[i]] < 0 ? -1 : numbers[components[order[i]]];
      result.core.set(i, core[order[i]] != 0);
    }
    return result;
  }

  /** The places by id. A point that moved meanwhile can be in two parts, and counts in one. */
  private static int[] onceEach(long[] ids) {
    int[] order = Ids.order(ids);
    int kept = 0;
    for (int place : order) {
      if (kept == 0 || ids[place] != ids[order[kept - 1]]) {
        order[kept++] = place;
      }
    }
    return Arrays.copyOf(order, kept);
  }

  /** Each component's cluster. */
  private static int[] number(
      int[] order, int[] components, byte[] core, UnionFind sets, int count) {
    int[] ofRoot = new int[count];
    int clusters = 0;
    for (int point : order) {
      if (core[point] != 0 && ofRoot[sets.find(components[point])] == 0) {
        ofRoot[sets.find(components[point])] = ++clusters;
      }
    }
    return IntStream.range(0, count).map(component -> ofRoot[sets.find(component)] - 1).toArray();
  }

  private static List<Tally> tallies(List<DbscanPart> parts, int[] numbers, boolean geographic) {
    List<Tally> all = parts.stream().flatMap(part -> part.tallies().stream()).toList();
    SortedMap<Integer, List<Tally>> byCluster = new TreeMap<>();
    for (int component = 0; component < all.size(); component++) {
      byCluster
          .computeIfAbsent(numbers[component], first -> new ArrayList<>())
          .add(all.get(component));
    }
    return byCluster.tailMap(0).values().stream()
        .map(shares -> Tally.join(shares, geographic))
        .toList();
  }
}
