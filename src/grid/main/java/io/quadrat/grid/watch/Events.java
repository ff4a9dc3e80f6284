package io.quadrat.grid.watch;

import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.List;

/**
 * What has changed for one watch since its last update.
 *
 * @param reshaped the large shapes, among the entered and the moved, whose vertices are new to the
 *     client
 * @param more whether the update goes on in the next
 */
public record Events(
    long watch,
    Colliders entered,
    Colliders moved,
    long[] exited,
    List<String> exitedKeys,
    Colliders crossed,
    LongSet reshaped,
    boolean more) {}
