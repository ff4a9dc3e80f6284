package io.quadrat.index.search;

import io.quadrat.geometry.Cone;
import org.jspecify.annotations.Nullable;

/**
 * Narrows a query to the colliders whose centres can be seen from its own.
 *
 * @param blockers the layers that hide what is behind them
 * @param viewer the stored collider that looks, if any, which hides nothing
 */
public record Sight(Cone cone, int blockers, @Nullable Long viewer) {}
