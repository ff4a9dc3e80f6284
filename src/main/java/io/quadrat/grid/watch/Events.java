package io.quadrat.grid.watch;

import io.quadrat.index.Colliders;

/**
 * What has changed for one watch since its last update.
 *
 * @param more whether the update goes on in the next
 */
public record Events(long watch, Colliders entered, Colliders moved, long[] exited, boolean more) {}
