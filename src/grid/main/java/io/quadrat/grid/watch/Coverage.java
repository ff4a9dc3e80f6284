package io.quadrat.grid.watch;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.grid.protocol.RegistryProtocol.Covered;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a node asks the registries for: tiles over its watches, and the colliders that they follow.
 * Tiles linger, so a watch that moves about seldom needs a new one.
 */
final class Coverage {
  /** For each tile and followed id, the first revision that had it. */
  private final Map<Object, Long> since = new HashMap<>();

  private static final Object WAYS = new Object();
  private long revision = 1;
  private long changedAt = 1;

  long revision() {
    return revision;
  }

  /** A new revision, to learn when the mirror has all that was written before now. */
  long barrier() {
    return ++revision;
  }

  /** Covers the tiles of a region, and returns the revision from which that holds. */
  long cover(List<Rect> tiles) {
    return tiles.stream().mapToLong(this::add).max().orElse(0);
  }

  long follow(long id) {
    return add(id);
  }

  /** Asks for the ways of moves too. */
  long traceWays() {
    return add(WAYS);
  }

  /** Drops all that these regions and ids do not need. */
  void retain(Stream<Region> regions, Stream<Long> followed, boolean ways) {
    Set<Object> needed =
        Stream.concat(regions.flatMap(region -> Tiles.of(region).stream()), followed)
            .collect(Collectors.toSet());
    if (since.keySet().removeIf(item -> item.equals(WAYS) ? !ways : !needed.contains(item))) {
      changedAt = ++revision;
    }
  }

  /** What to send to a cursor that has reached an earlier revision. */
  Covered since(long reached) {
    if (reached >= changedAt) {
      return new Covered(revision, null, new long[0], false);
    }
    Colliders tiles = new Colliders();
    LongArrayList followed = new LongArrayList();
    for (Object item : since.keySet()) {
      if (item instanceof Rect tile) {
        tiles.add(new Collider(tiles.size(), tile));
      } else if (item instanceof Long id) {
        followed.add(id.longValue());
      }
    }
    return new Covered(revision, tiles, followed.toLongArray(), since.containsKey(WAYS));
  }

  private long add(Object item) {
    return since.computeIfAbsent(item, fresh -> changedAt = ++revision);
  }
}
