package io.quadrat.grid.store;

import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.ColliderTable;
import java.util.Map;

/**
 * What a registry starts from. Each claim fences off all earlier incarnations.
 *
 * @param entries how many puts and removes the stored pages hold
 * @param fences the sequences that writers have reached
 */
public record Claim(
    WorldSpec spec,
    long incarnation,
    ColliderTable table,
    long nextPage,
    long entries,
    Map<Long, Long> fences) {}
