package io.quadrat.clustering;

import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The labels of all points by ascending id, with clusters numbered by their smallest core id and
 * noise as -1.
 */
public record DbscanResult(long[] ids, int[] clusters, BitSet core, List<Tally> tallies) {
  /** Joins the components that share a core point across a border. */
  public static DbscanResult merge(List<DbscanPart> parts) {
    LongArrayList ids = new LongArrayList();
    IntArrayList components = new IntArrayList();
    BitSet isCore = new BitSet();
    Long2IntOpenHashMap linked = new Long2IntOpenHashMap();
    UnionFind sets = new UnionFind(parts.stream().mapToInt(DbscanPart::componentCount).sum());
    int base = 0;
    for (DbscanPart part : parts) {
      for (int i = 0; i < part.ids().length; i++) {
        isCore.set(ids.size(), part.core()[i] != 0);
        ids.add(part.ids()[i]);
        components.add(part.components()[i] < 0 ? -1 : base + part.components()[i]);
      }
      for (int i = 0; i < part.linkIds().length; i++) {
        int component = base + part.linkComponents()[i];
        sets.union(component, linked.computeIfAbsent(part.linkIds()[i], first -> component));
      }
      base += part.componentCount();
    }
    isCore.stream()
        .forEach(
            point ->
                sets.union(
                    components.getInt(point),
                    linked.getOrDefault(ids.getLong(point), components.getInt(point))));

    // A point that moved meanwhile can be in two parts.
    int[] sorted = Points.order(ids.toLongArray());
    int[] order =
        IntStream.range(0, sorted.length)
            .filter(i -> i == 0 || ids.getLong(sorted[i]) != ids.getLong(sorted[i - 1]))
            .map(i -> sorted[i])
            .toArray();
    Int2IntOpenHashMap numbers = new Int2IntOpenHashMap();
    BitSet core = new BitSet();
    for (int i = 0; i < order.length; i++) {
      if (isCore.get(order[i])) {
        core.set(i);
        numbers.putIfAbsent(sets.find(components.getInt(order[i])), numbers.size());
      }
    }
    IntUnaryOperator cluster =
        component -> component < 0 ? -1 : numbers.getOrDefault(sets.find(component), -1);
    List<Tally> all = parts.stream().flatMap(part -> part.tallies().stream()).toList();
    List<Tally> tallies =
        new ArrayList<>(Collections.nCopies(all.isEmpty() ? 0 : numbers.size(), Tally.NONE));
    for (int component = 0; component < all.size(); component++) {
      int number = cluster.applyAsInt(component);
      if (number >= 0) {
        tallies.set(number, tallies.get(number).plus(all.get(component)));
      }
    }
    return new DbscanResult(
        Arrays.stream(order).mapToLong(ids::getLong).toArray(),
        Arrays.stream(order).map(components::getInt).map(cluster).toArray(),
        core,
        tallies);
  }
}
