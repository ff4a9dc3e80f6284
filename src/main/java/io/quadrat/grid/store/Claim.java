package io.quadrat.grid.store;

import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.ColliderTable;

/**
 * What a registry starts from. Each claim fences off all earlier incarnations.
 *
 * @param entries how many puts and removes the stored pages hold
 */
public record Claim(
    WorldSpec spec, long incarnation, ColliderTable table, long nextPage, long entries) {}
