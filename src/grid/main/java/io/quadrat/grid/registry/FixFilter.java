package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Longs;
import io.quadrat.geometry.Vec;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Fixes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.visit.Trails;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.Long2DoubleMap;
import it.unimi.dsi.fastutil.longs.Long2DoubleMaps;
import it.unimi.dsi.fastutil.longs.Long2DoubleOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A batch as it is applied: its fixes in the order of their times, without the late ones, and the
 * first of each unknown collider as a put.
 *
 * @param stale the ids with a fix that was dropped
 * @param created the colliders that fixes make
 * @param createdAt the time of the fix that made each
 */
record FixFilter(Changes changes, long[] stale, Colliders created, Long2DoubleMap createdAt) {
  private static final long[] NONE = {};
  private static final Colliders NOBODY = new Colliders(0);

  static FixFilter of(Changes given, long[] removedByPlace, ColliderTable stored, Trails trails) {
    Fixes fixes = given.fixes();
    if (fixes.isNone()) {
      return new FixFilter(given, NONE, NOBODY, Long2DoubleMaps.EMPTY_MAP);
    }
    LongSet removed = new LongOpenHashSet(Longs.concat(given.remove(), removedByPlace));
    ColliderTable put = ColliderTable.of(given.put());
    Colliders created = new Colliders(0);
    Long2DoubleMap createdAt = new Long2DoubleOpenHashMap(0);
    Long2DoubleMap latest = new Long2DoubleOpenHashMap(given.moved().length);
    LongSet stale = new LongOpenHashSet(0);
    Colliders inPlace = new Colliders(0);
    LongSet remade = remadeBefore(given, removed, put, trails);
    IntArrayList kept = new IntArrayList(given.moved().length);
    for (int move : inOrder(given)) {
      Deadline.checkpoint();
      long id = given.moved()[move];
      double time = fixes.timeOf(move);
      int row = removed.contains(id) ? -1 : stored.find(id);
      double saved = row < 0 ? Trails.NEVER : trails.observed(id);
      if (remade.contains(id)) {
        if (stale.add(id)) {
          inPlace.add(
              asStored(
                  put.find(id) >= 0
                      ? put.rows().get(put.find(id))
                      : create(given, requireNonNull(fixes.create()), move),
                  stored));
          createdAt.put(id, trails.observed(id));
        }
      } else if (row < 0 && put.find(id) < 0 && !createdAt.containsKey(id)) {
        if (fixes.create() == null) {
          kept.add(move);
        } else {
          created.add(create(given, fixes.create(), move));
          createdAt.put(id, time);
          latest.put(id, time);
        }
      } else if (time == Trails.NEVER || time > latest.getOrDefault(id, saved)) {
        kept.add(move);
        latest.put(id, time);
      } else if (stale.add(id) && time <= saved && put.find(id) >= 0) {
        // The put was to be followed by this fix. Sent again, it must not take the collider back.
        inPlace.add(asStored(put.rows().get(put.find(id)), stored));
      }
    }
    return new FixFilter(
        given.withMoves(kept.toIntArray()).alsoPutting(inPlace).alsoPutting(created),
        stale.toLongArray(),
        created,
        createdAt);
  }

  /** Call once the batch has been applied. */
  void note(Trails trails, ColliderTable stored) {
    double[] observed = changes.fixes().observed();
    createdAt.forEach(
        (id, time) -> {
          if (time != Trails.NEVER) {
            trails.observe(id, time);
          }
        });
    for (int move = 0; move < observed.length; move++) {
      if (stored.find(changes.moved()[move]) >= 0) {
        trails.observe(changes.moved()[move], observed[move]);
      }
    }
  }

  /**
   * The colliders that the batch removes and makes again, and whose last fixes show that it has
   * been applied before.
   */
  private static LongSet remadeBefore(
      Changes given, LongSet removed, ColliderTable put, Trails trails) {
    Long2DoubleOpenHashMap last = new Long2DoubleOpenHashMap(0);
    for (int move = 0; !removed.isEmpty() && move < given.fixes().observed().length; move++) {
      long id = given.moved()[move];
      if (removed.contains(id) && (given.fixes().create() != null || put.find(id) >= 0)) {
        last.mergeDouble(id, given.fixes().timeOf(move), Math::max);
      }
    }
    last.keySet().removeIf((long id) -> last.get(id) != trails.observed(id));
    return last.keySet();
  }

  private static Collider asStored(Collider put, ColliderTable stored) {
    Vec centre = stored.rows().shape(stored.find(put.id())).centre();
    return new Collider(
        put.id(), put.shape().movedTo(centre.x(), centre.y(), centre.z()), put.attributes());
  }

  private static int[] inOrder(Changes given) {
    double[] observed = given.fixes().observed();
    int[] moves = IntStream.range(0, given.moved().length).toArray();
    if (observed.length > 0) {
      IntArrays.stableSort(moves, (a, b) -> Double.compare(observed[a], observed[b]));
    }
    return moves;
  }

  private static Collider create(Changes given, Collider like, int move) {
    List<String> keys = given.fixes().keys();
    return new Collider(
        given.moved()[move],
        given.afterMove(move, like.shape()),
        keys.isEmpty() ? like.attributes() : like.attributes().withKey(keys.get(move)));
  }
}
