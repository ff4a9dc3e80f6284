package io.quadrat.grid.call;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.quadrat.geometry.Vec;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.time.Mover;
import io.quadrat.index.walk.Walk;
import it.unimi.dsi.fastutil.HashCommon;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What the last steps of a world have moved beside their walkers. When a step is sent again, its
 * platforms have arrived already, and only this says where they came from. Thread-safe.
 */
final class RecentMoves {
  /**
   * In the stops of movers, where a step counts for some more. That keeps 16 small steps, or one
   * large.
   */
  private static final int ROOM = 16_384;

  private final Cache<Long, List<Mover>> bySteps =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumWeight(ROOM)
          .<Long, List<Mover>>weigher(
              (step, movers) ->
                  ROOM / 16 + movers.stream().mapToInt(mover -> mover.way().stops().size()).sum())
          .expireAfterWrite(Duration.ofSeconds(30))
          .build();

  /** The same for a step that is sent again. */
  static long fingerprint(Changes changes, List<Walk> walks) {
    long hash = mix(mix(1, changes.coordinates()), changes.rotations());
    hash = mix(hash, changes.time() == null ? Double.NaN : changes.time());
    for (long id : changes.moved()) {
      hash = HashCommon.murmurHash3(hash + id);
    }
    for (Walk walk : walks) {
      Vec from = walk.from();
      Vec motion = walk.slide().motion();
      hash =
          mix(
              HashCommon.murmurHash3(hash + walk.id()),
              from.x(),
              from.y(),
              from.z(),
              motion.x(),
              motion.y(),
              motion.z());
    }
    return hash;
  }

  private static long mix(long start, double... numbers) {
    long hash = start;
    for (double number : numbers) {
      hash = HashCommon.murmurHash3(hash + Double.doubleToLongBits(number));
    }
    return hash;
  }

  void remember(long step, List<Mover> movers) {
    if (!movers.isEmpty()) {
      // Not renewed, as with no time a later tick can look the same as this one.
      bySteps.asMap().putIfAbsent(step, movers);
    }
  }

  /** The movers of a step. Those that were in place already go the way of its first sending. */
  List<Mover> recall(long step, List<Mover> movers) {
    List<Mover> first = bySteps.getIfPresent(step);
    if (first == null) {
      return movers;
    }
    Map<Long, Mover> byId = new HashMap<>();
    first.forEach(mover -> byId.put(mover.id(), mover));
    List<Mover> all = new ArrayList<>(movers);
    all.replaceAll(
        mover -> mover.way().endsAsItBegan() ? byId.getOrDefault(mover.id(), mover) : mover);
    return all;
  }
}
