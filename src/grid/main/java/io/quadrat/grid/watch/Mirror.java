package io.quadrat.grid.watch;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Way;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.RegistryProtocol.WatchDelta;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.search.Searcher;
import io.quadrat.index.time.Mover;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A node's copy of the watched colliders of one world, and its watches in an index of their own.
 * Not thread-safe.
 */
final class Mirror {
  final CellIndex colliders = new CellIndex();
  final Coverage coverage = new Coverage();
  final WatchTests tests = new WatchTests();

  /** The boxes of the watches' regions, two ids for each slot. */
  private final CellIndex boxes = new CellIndex();

  private final Long2ObjectOpenHashMap<Watch> watches = new Long2ObjectOpenHashMap<>();
  private final Long2ObjectOpenHashMap<Set<Watch>> followers = new Long2ObjectOpenHashMap<>();

  /** Watches whose region is to be set, as soon as the mirror covers it. */
  private final Set<Watch> unsettled = new LinkedHashSet<>();

  /** Following watches that have exits which their clients may not be told yet. */
  private final Set<Watch> holding = new LinkedHashSet<>();

  private final RowList rows = new RowList();
  private Rect bounds = new Rect(0, 0, 0, 0);
  private long slots;

  Watch add(long id, Interest interest, Charge memory, Deadline life, Consumer<Watch> onNews) {
    Watch watch = new Watch(id, slots++, interest, memory, life, onNews, holding::add);
    watches.put(watch.slot, watch);
    replace(watch, interest);
    return watch;
  }

  void replace(Watch watch, Interest interest) {
    if (watch.failure != null) {
      return;
    }
    unfollow(watch);
    List<Rect> tiles = tests.run(watch, () -> Tiles.of(interest.region()), List.of());
    if (!watch.want(interest, tiles.size())) {
      return;
    }
    if (interest.crossings()) {
      coverage.traceWays();
    }
    Long leader = interest.follow();
    if (leader == null) {
      coverage.cover(tiles);
    } else {
      coverage.follow(leader);
      followers.computeIfAbsent(leader.longValue(), none -> new HashSet<>()).add(watch);
    }
    // Only a new watch waits for a barrier: one that is replaced without pause would never catch
    // up.
    watch.needsRevision =
        watch.interest == null && watch.needsRevision == 0
            ? coverage.barrier()
            : watch.needsRevision;
    unsettled.add(watch);
  }

  void remove(Watch watch) {
    unfollow(watch);
    watch.close();
    watches.remove(watch.slot);
    unsettled.remove(watch);
    holding.remove(watch);
    index(watch, null);
  }

  /** Applies one registry's update. The test tells which ids are that registry's. */
  void apply(WatchDelta update, LongPredicate isOwn) {
    if (!bounds.equals(update.bounds())) {
      bounds = update.bounds();
      unsettled.addAll(watches.values());
    }
    update.movers().forEach(this::trace);
    Colliders put = update.put();
    LongArrayList removed = new LongArrayList(update.removed());
    if (update.whole()) {
      LongSet present = new LongOpenHashSet(put.ids());
      Arrays.stream(colliders.rows().ids())
          .filter(id -> isOwn.test(id) && !present.contains(id))
          .forEach(removed::add);
    }
    for (int row = 0; row < put.size(); row++) {
      int old = colliders.find(put.id(row));
      if (old < 0 || !update.whole() || !colliders.rows().get(old).equals(put.get(row))) {
        notify(put.id(row), old, put, row);
      }
    }
    removed.forEach(id -> notify(id, colliders.find(id), put, -1));
    colliders.putAll(put);
    removed.forEach(colliders::remove);
  }

  /** Sets the regions that the mirror covers, now that every registry has reached a revision. */
  void settle(long reached) {
    unsettled.removeIf(
        watch -> {
          Long leader = watch.wanted.follow();
          Region region = target(watch);
          long needed =
              Math.max(
                  leader == null ? 0 : coverage.follow(leader),
                  region == null
                      ? 0
                      : coverage.cover(tests.run(watch, () -> Tiles.of(region), List.of())));
          if (Math.max(
                  Math.max(needed, watch.needsRevision),
                  watch.wanted.crossings() ? coverage.traceWays() : 0)
              > reached) {
            return false;
          }
          enforce(watch, region != null && Regions.reaches(region, bounds) ? region : null);
          return true;
        });
  }

  /**
   * Lets the exits from following watches go that no news of their leaders can undo any more.
   * Returns whether some still wait.
   */
  boolean releaseExits(long reached, int registries) {
    long next = coverage.revision() + 1;
    LongSupplier barrier = () -> coverage.revision() < next ? coverage.barrier() : next;
    holding.removeIf(
        watch -> {
          if (watch.heldExits.release(!unsettled.contains(watch), reached, registries, barrier)) {
            watch.announce();
          }
          return watch.heldExits.size() == 0;
        });
    return !holding.isEmpty();
  }

  /**
   * Ends the watches that ask for the most ground: of the new ones if there are any, else of all.
   * Returns whether it has ended any.
   */
  boolean shed(Refusal cause) {
    List<Watch> fresh =
        unsettled.stream()
            .filter(watch -> watch.interest == null || !watch.interest.equals(watch.wanted))
            .toList();
    List<Watch> suspects = fresh.isEmpty() ? List.copyOf(watches.values()) : fresh;
    double largest = suspects.stream().mapToDouble(Mirror::areaOf).max().orElse(0);
    for (Watch watch : suspects) {
      if (areaOf(watch) >= largest / 2) {
        watch.fail(cause);
        remove(watch);
      }
    }
    forgetUnwatched();
    return !suspects.isEmpty();
  }

  private static double areaOf(Watch watch) {
    return watch.wanted.region().boxes().stream()
        .mapToDouble(box -> box.width() * box.height())
        .sum();
  }

  /** About its heap, once these have been put. */
  long bytesWith(Colliders more) {
    long added =
        IntStream.range(0, more.size()).filter(row -> colliders.find(more.id(row)) < 0).count();
    return (colliders.size() + added) * HeapSizes.INDEXED + colliders.objectBytes();
  }

  void forgetUnwatched() {
    coverage.retain(
        watches.values().stream()
            .flatMap(watch -> Stream.of(watch.region, target(watch)))
            .filter(Objects::nonNull),
        followers.keySet().longStream().boxed(),
        watches.values().stream().anyMatch(watch -> watch.wanted.crossings()));
  }

  private @Nullable Region target(Watch watch) {
    Long leader = watch.wanted.follow();
    if (leader == null) {
      return watch.wanted.region();
    }
    int row = colliders.find(leader);
    return row < 0 ? null : watch.wanted.around(colliders.rows().shape(row));
  }

  private void enforce(Watch watch, @Nullable Region region) {
    if (watch.interest == null) {
      watch.announce();
    }
    watch.interest = watch.wanted;
    index(watch, region);
    LongSet left = new LongOpenHashSet(watch.inside);
    if (region != null) {
      Query query =
          new Query(
              Query.Mode.EXACT,
              region,
              0,
              Query.NO_LIMIT,
              false,
              Query.Detail.IDS,
              watch.wanted.filter());
      long[] ids =
          tests
              .run(
                  watch,
                  () -> new Searcher(colliders, Territory.EVERYWHERE).answer(query),
                  Hits.NONE)
              .ids();
      if (!watch.afford(2L * Math.max(ids.length, left.size()))) {
        return;
      }
      for (long id : ids) {
        if (!left.remove(id)) {
          watch.see(id, true);
        }
      }
    }
    left.forEach(id -> watch.see(id, false));
    Keys keys = colliders.keysOf(left.toLongArray());
    Arrays.stream(keys.ids()).forEach(id -> watch.name(id, keys.get(id)));
    watch.establish();
  }

  private void index(Watch watch, @Nullable Region region) {
    watch.region = region;
    Colliders own = new Colliders(2);
    (region == null ? List.<Rect>of() : region.boxes())
        .forEach(box -> own.add(new Collider(2 * watch.slot + own.size(), box)));
    boxes.putAll(own);
    IntStream.range(own.size(), 2).forEach(part -> boxes.remove(2 * watch.slot + part));
  }

  /**
   * Tells the watches around a collider's old row in the mirror and its new one. Either may be -1.
   */
  private void notify(long id, int old, Colliders put, int row) {
    rows.clear();
    if (old >= 0) {
      boxes.search(colliders.rows().shape(old).bounds(), rows);
    }
    int nearOld = rows.size();
    boolean reshaped =
        old >= 0 && row >= 0 && isReshaped(colliders.rows().shape(old), put.shape(row));
    if (row >= 0) {
      boxes.search(put.shape(row).bounds(), rows);
    }
    for (int i = 0; i < rows.size(); i++) {
      Watch watch = watches.get(boxes.rows().id(rows.get(i)) / 2);
      Region region = requireNonNull(watch.region);
      boolean near = row >= 0 && Selection.inBoxes(region.boxes(), put, row);
      // A watch that is near both is told once, with the second half.
      if (i >= nearOld || !near) {
        watch.see(
            id,
            near
                && tests.run(
                    watch,
                    () ->
                        Selection.touches(region, put, row)
                            && requireNonNull(watch.interest).filter().keeps(put, row),
                    false));
        if (old >= 0) {
          watch.name(id, colliders.rows().attributes(old).key());
        }
        if (reshaped) {
          watch.reshaped(id);
        }
      }
    }
    unsettled.addAll(followers.getOrDefault(id, Set.of()));
  }

  private static boolean isReshaped(Shape old, Shape now) {
    Composite before = Figures.compositeOf(old);
    Composite after = Figures.compositeOf(now);
    return after != null && (before == null || !before.figure().equals(after.figure()));
  }

  /** Tells the watches that want crossings of a way that touches them. */
  private void trace(Mover mover) {
    rows.clear();
    boxes.search(mover.box(), rows);
    for (int i = 0; i < rows.size(); i++) {
      Watch watch = watches.get(boxes.rows().id(rows.get(i)) / 2);
      Interest interest = requireNonNull(watch.interest);
      Way region = new Way(List.of((Shape) requireNonNull(watch.region)), mover.way().onGlobe());
      Supplier<Boolean> crosses =
          () ->
              interest.filter().keeps(mover.id(), mover.way().last(), mover.attributes())
                  && mover.way().firstTouch(region) <= 1;
      if (interest.crossings() && !watch.isKnown(mover.id()) && tests.run(watch, crosses, false)) {
        watch.touched(mover.collider());
      }
    }
  }

  private void unfollow(Watch watch) {
    Long leader = watch.wanted.follow();
    Set<Watch> others = leader == null ? null : followers.get(leader.longValue());
    if (leader != null && others != null && others.remove(watch) && others.isEmpty()) {
      followers.remove(leader.longValue());
    }
  }
}
