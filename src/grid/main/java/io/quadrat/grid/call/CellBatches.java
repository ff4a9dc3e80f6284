package io.quadrat.grid.call;

import static java.util.Objects.requireNonNull;

import io.quadrat.index.search.HitList;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A call's queries, sorted by the cells that they go to, and what comes back. Which answers belong
 * to a query is kept in columns, with no object for each. Not thread-safe.
 */
final class CellBatches {
  private static final int NONE = 0;

  /** Each visit of a query to a cell has a number from 1. This is a query's last. */
  private final int[] lastVisit;

  private final IntArrayList visitBefore;
  private final IntArrayList places;
  private final List<Batch> batches;
  private final Int2ObjectOpenHashMap<Batch> unsent = new Int2ObjectOpenHashMap<>(4);

  /** What one cell is asked in one round. */
  static final class Batch {
    final int cell;
    final List<Query> queries = new ArrayList<>();
    @Nullable HitList answers;

    Batch(int cell) {
      this.cell = cell;
    }
  }

  CellBatches(int queries) {
    lastVisit = new int[queries];
    visitBefore = new IntArrayList(queries + queries / 4);
    places = new IntArrayList(queries + queries / 4);
    batches = new ArrayList<>(queries + queries / 4);
  }

  int visits() {
    return places.size();
  }

  boolean hasUnsent() {
    return !unsent.isEmpty();
  }

  /** The next round asks this cell, if only for its state. */
  Batch include(int cell) {
    Batch batch = unsent.get(cell);
    if (batch == null) {
      batch = new Batch(cell);
      unsent.put(cell, batch);
    }
    return batch;
  }

  /** The next round asks a cell this for the query at a place. */
  void add(int owner, int cell, Query query) {
    Batch batch = include(cell);
    visitBefore.add(lastVisit[owner]);
    places.add(batch.queries.size());
    batches.add(batch);
    batch.queries.add(query);
    lastVisit[owner] = visits();
  }

  List<Batch> takeUnsent() {
    List<Batch> round = List.copyOf(unsent.values());
    unsent.clear();
    return round;
  }

  boolean hasSeveral(int owner) {
    return lastVisit[owner] != NONE && before(lastVisit[owner]) != NONE;
  }

  /** Hands over a query's answers so far. */
  List<Hits> take(int owner) {
    List<Hits> parts = new ArrayList<>(2);
    for (int visit = lastVisit[owner]; visit != NONE; visit = before(visit)) {
      parts.add(answers(visit).get(places.getInt(visit - 1)));
    }
    lastVisit[owner] = NONE;
    return parts;
  }

  /** Adds a query's answers to a list as one, if they are plain and have at most so many ids. */
  boolean joinPlain(int owner, int most, HitList results) {
    long count = 0;
    for (int visit = lastVisit[owner]; visit != NONE; visit = before(visit)) {
      count += answers(visit).count(places.getInt(visit - 1));
      if (count > most || !answers(visit).isPlain(places.getInt(visit - 1))) {
        return false;
      }
    }
    for (int visit = lastVisit[owner]; visit != NONE; visit = before(visit)) {
      results.append(answers(visit), places.getInt(visit - 1));
    }
    results.close();
    return true;
  }

  private int before(int visit) {
    return visitBefore.getInt(visit - 1);
  }

  private HitList answers(int visit) {
    return requireNonNull(batches.get(visit - 1).answers);
  }
}
