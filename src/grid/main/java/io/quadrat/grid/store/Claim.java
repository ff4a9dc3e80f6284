package io.quadrat.grid.store;

import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.time.History;
import io.quadrat.index.visit.Trails;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a registry starts from. Each claim fences off all earlier incarnations.
 *
 * @param entries how many puts and removes the stored pages hold
 * @param fences the sequences that writers have reached
 * @param history what its predecessor has left it
 */
public record Claim(
    WorldSpec spec,
    long incarnation,
    ColliderTable table,
    long nextPage,
    long entries,
    Map<Long, Long> fences,
    History.@Nullable Contents history,
    Trails trails,
    Map<Long, String> endedFeeds) {
  public Claim(
      WorldSpec spec,
      long incarnation,
      ColliderTable table,
      long nextPage,
      long entries,
      Map<Long, Long> fences) {
    this(spec, incarnation, table, nextPage, entries, fences, null, new Trails(), Map.of());
  }
}
