package io.quadrat.index.time;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.query.Way;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.contact.Contact;
import io.quadrat.index.search.Searcher;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the pairs that are apart before and after a step but touch on the way, among some movers
 * and the rest of a cell's colliders. A mover that goes far searches along its way, and is kept out
 * of the others' index, where its box would hold them all. Not thread-safe.
 */
public final class Passes {
  /** A way is long from this many times the usual box on. */
  private static final int LONG = 16;

  /** So many movers, or colliders in a way's box, are just tried in turn. */
  private static final int FEW = 32;

  private final CellIndex cell;
  private final List<Mover> movers;
  private final @Nullable Way region;
  private final boolean onGlobe;

  private final LongSet moving;
  private final CellIndex shortWays = new CellIndex();
  private final CellIndex longWays = new CellIndex();
  private final RowList near = new RowList();
  private final Map<Contact, Double> found = new HashMap<>();
  private final Keys keys = new Keys();
  private final int most;
  private long tests;

  /** Pairs as a, b, a, b, ..., and the share of the step at which each first touched. */
  public record Found(long[] pairs, double[] shares, Keys keys) {}

  /** With a region, both must touch it on their way. */
  public Passes(CellIndex cell, List<Mover> movers, @Nullable Shape region, int most) {
    this.cell = cell;
    this.movers = movers;
    this.most = most;

    onGlobe = !movers.isEmpty() && movers.get(0).way().onGlobe();
    this.region = region == null ? null : new Way(List.of(region), onGlobe);
    moving = new LongOpenHashSet(movers.size());
  }

  /** Null if there are too many. */
  public @Nullable Found find() {
    if (movers.size() <= FEW) {
      tryEachPair();
    } else {
      search();
    }
    if (isOver()) {
      return null;
    }
    long[] pairs = new long[2 * found.size()];
    double[] shares = new double[found.size()];
    int at = 0;
    for (Map.Entry<Contact, Double> pass : found.entrySet()) {
      pairs[2 * at] = pass.getKey().a();
      pairs[2 * at + 1] = pass.getKey().b();
      shares[at++] = pass.getValue();
    }
    return new Found(pairs, shares, keys);
  }

  private void tryEachPair() {
    movers.forEach(mover -> moving.add(mover.id()));
    for (int i = 0; i < movers.size(); i++) {
      Mover mover = movers.get(i);
      for (int earlier = 0; earlier < i; earlier++) {
        if (Bounds.touch(mover.box(), movers.get(earlier).box())) {
          test(mover, movers.get(earlier));
        }
      }
      amongResting(mover);
    }
  }

  /** A way that may fill little of its box is followed, unless that holds next to nothing. */
  private void amongResting(Mover mover) {
    near.clear();
    if (cell.scanAround(mover.box(), isSlender(mover) ? FEW : Integer.MAX_VALUE, near)) {
      for (int i = 0; i < near.size() && !isOver(); i++) {
        testAtRest(mover, near.get(i));
      }
    } else {
      along(mover, cell, other -> testAtRest(mover, other));
    }
  }

  private void search() {
    index();
    amongMovers(shortWays);
    amongMovers(longWays);
    // Whichever are fewer look for the others.
    boolean fewAtRest = cell.count() < 2 * shortWays.size();
    for (int row : fewAtRest ? cell.allRows().toArray() : new int[0]) {
      if (!moving.contains(cell.rows().id(row))) {
        Mover still = atRest(row);
        each(shortWays, still.box(), other -> test(still, moverAt(shortWays, other)));
      }
    }
    for (int row = 0; !fewAtRest && row < shortWays.size(); row++) {
      amongResting(moverAt(shortWays, row));
    }
    for (int row = 0; row < longWays.size(); row++) {
      Mover mover = moverAt(longWays, row);
      along(mover, shortWays, other -> test(mover, moverAt(shortWays, other)));
      amongResting(mover);
    }
  }

  /** The pairs that it has looked at, as a measure of its work. */
  public long tests() {
    return tests;
  }

  private void index() {
    double[] sizes =
        IntStream.range(0, Math.min(31, movers.size()))
            .mapToDouble(
                i -> movers.get(i * (movers.size() / Math.min(31, movers.size()))).box().size())
            .sorted()
            .toArray();
    Colliders shorts = new Colliders(movers.size());
    Colliders longs = new Colliders();
    for (int i = 0; i < movers.size(); i++) {
      Mover mover = movers.get(i);
      boolean far = (mover.box().size() > LONG * sizes[sizes.length / 2]) && isSlender(mover);
      (far ? longs : shorts)
          .add(i, mover.box().x(), mover.box().y(), mover.box(), Attributes.DEFAULT);
      moving.add(mover.id());
    }
    shortWays.putAll(shorts);
    longWays.putAll(longs);
  }

  private void amongMovers(CellIndex ways) {
    for (int row = 0; row < ways.size() && !isOver(); row++) {
      Mover mover = moverAt(ways, row);
      near.clear();
      ways.search(mover.box(), near);
      for (int i = 0; i < near.size(); i++) {
        if (near.get(i) > row) {
          test(mover, moverAt(ways, near.get(i)));
        }
      }
    }
  }

  /** Whether its way may fill little of its box. */
  private boolean isSlender(Mover mover) {
    return !onGlobe && mover.box().size() > 4 * mover.way().first().size();
  }

  private void along(Mover mover, CellIndex index, IntConsumer rows) {
    Way way = mover.way();
    IntSet seen = new IntOpenHashSet(0);
    for (int leg = 0; leg + 1 < way.stops().size() && !isOver(); leg++) {
      Shape stop = way.stops().get(leg);
      Sweep corridor =
          new Sweep(
              Convex.boxAround(stop, stop, 1e-9 * mover.box().magnitude()), way.leg(leg), false);
      Arrays.stream(new Searcher(index, Territory.EVERYWHERE).touching(corridor).toArray())
          .filter(seen::add)
          .forEach(rows);
    }
  }

  private void each(CellIndex index, Shape box, IntConsumer rows) {
    near.clear();
    index.search(box, near);
    for (int i = 0; i < near.size() && !isOver(); i++) {
      rows.accept(near.get(i));
    }
  }

  private void testAtRest(Mover mover, int row) {
    if (!moving.contains(cell.rows().id(row))) {
      test(mover, atRest(row));
    }
  }

  private void test(Mover a, Mover b) {
    tests++;
    Deadline.checkpoint();
    if (a.attributes().collidesWith(b.attributes())) {
      // One order for a pair, so that every cell works out the same share.
      double share = a.id() < b.id() ? a.way().firstTouch(b.way()) : b.way().firstTouch(a.way());
      if (share <= 1
          && a.way().endsApartFrom(b.way())
          && (region == null
              || (a.way().firstTouch(region) <= 1 && b.way().firstTouch(region) <= 1))) {
        found.put(Contact.of(a.id(), b.id()), share);
        keys.put(a.id(), a.attributes().key());
        keys.put(b.id(), b.attributes().key());
      }
    }
  }

  private boolean isOver() {
    return found.size() > most;
  }

  private Mover moverAt(CellIndex ways, int row) {
    return movers.get((int) ways.rows().id(row));
  }

  private Mover atRest(int row) {
    return new Mover(
        cell.rows().id(row),
        cell.rows().attributes(row),
        new Way(List.of(cell.rows().shape(row)), onGlobe));
  }
}
