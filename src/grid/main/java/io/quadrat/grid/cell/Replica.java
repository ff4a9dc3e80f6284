package io.quadrat.grid.cell;

import static java.util.Objects.requireNonNull;

import io.quadrat.clustering.Points;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.budget.WorldWork;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Versions;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.protocol.BriefDeltas;
import io.quadrat.grid.protocol.CellProtocol.Centres;
import io.quadrat.grid.protocol.CellProtocol.Condition;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.CellProtocol.FindContacts;
import io.quadrat.grid.protocol.CellProtocol.FindPasses;
import io.quadrat.grid.protocol.CellProtocol.Found;
import io.quadrat.grid.protocol.CellProtocol.FoundContacts;
import io.quadrat.grid.protocol.CellProtocol.Gather;
import io.quadrat.grid.protocol.CellProtocol.JobDue;
import io.quadrat.grid.protocol.CellProtocol.Reading;
import io.quadrat.grid.protocol.CellProtocol.Search;
import io.quadrat.grid.protocol.RegistryProtocol.Slice;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.contact.ContactTracker;
import io.quadrat.index.search.HitList;
import io.quadrat.index.search.Query;
import io.quadrat.index.search.Searcher;
import io.quadrat.index.time.Passes;
import io.quadrat.index.tree.Territory;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A cell's copy of the colliders in its territory, as one slice for each registry. This is the one
 * repair mechanism: a slice that is new, has missed a delta or has outlived its registry is missing
 * until it has been loaded again, and the cell answers nothing meanwhile.
 */
final class Replica {

  private CellIndex index = new CellIndex();
  private final int path;
  private final Limits limits;
  private final long[] versions;
  private final long[] crossings;
  private final long[] runs;

  /** For each missing slice, the deltas that came while it loads. */
  private final Map<Integer, List<Delta>> missing = new HashMap<>();

  private Trackers trackers;
  private Territory territory = Territory.EVERYWHERE;
  private @Nullable WorldSettings settings;
  private long surveyedAt = System.nanoTime();
  private long busyNanos;
  private List<Long> plannedFor = List.of();
  private int[] plan = {};

  Replica(Address.OfCell address, Limits limits) {
    path = address.path();
    this.limits = limits;
    trackers = new Trackers(index, limits);
    versions = new long[address.registries()];
    crossings = new long[versions.length];
    runs = new long[versions.length];
    for (int registry = 0; registry < versions.length; registry++) {
      missing.put(registry, new ArrayList<>());
    }
  }

  /** Without the colliders that it shares, which are no reason to split it. */
  private int size() {
    return index.size();
  }

  int count() {
    return index.count();
  }

  /** Call before the first slice. */
  void startFrom(ColliderTable colliders) {
    index = new CellIndex(colliders);
    trackers = new Trackers(index, limits);
  }

  /**
   * About its heap. Shapes and attributes that come from this node are shared with their registry.
   */
  long bytes(int nodes) {
    return (long) size() * HeapSizes.INDEXED + index.objectBytes() * (nodes - 1) / nodes;
  }

  void dropUnusedTrackers() {
    trackers.dropUnused();
  }

  void close() {
    trackers.close();
  }

  /** Null until a slice has come. */
  @Nullable WorldSettings settings() {
    return settings;
  }

  boolean isWhole() {
    return missing.isEmpty();
  }

  Set<Integer> missing() {
    return missing.keySet();
  }

  Reading reading() {
    return new Reading(versions.clone(), crossings.clone());
  }

  boolean isSuperseded(Delta delta) {
    return Versions.incarnation(delta.version()) < Versions.incarnation(versions[delta.registry()]);
  }

  void apply(Delta delta) {
    int registry = delta.registry();
    if (delta.run() != runs[registry] && !isSuperseded(delta)) {
      // Whichever run the next slice is of, it settles what counts.
      missing.computeIfAbsent(registry, other -> new ArrayList<>()).add(delta);
      return;
    }
    if (delta.version() <= versions[registry]) {
      return;
    }
    if (delta.previous() > versions[registry] || missing.containsKey(registry)) {
      missing.computeIfAbsent(registry, gap -> new ArrayList<>()).add(delta);
      return;
    }
    long start = System.nanoTime();
    Delta whole = delta.brief() ? BriefDeltas.restore(delta, index) : delta;
    trackers.changing(whole);
    index.putAll(whole.put());
    for (long id : delta.removed()) {
      index.remove(id);
    }

    busyNanos += System.nanoTime() - start;
    versions[registry] = delta.version();
    if (delta.crossing()) {
      crossings[registry] = delta.version();
    }
  }

  void load(int registry, Slice slice) {
    boolean again = versions[registry] != 0;
    index.replace(id -> again && Ids.range(id, versions.length) == registry, slice.colliders());
    trackers.close();
    territory = slice.territory();
    settings = slice.settings();
    versions[registry] = slice.version();
    crossings[registry] = slice.version();
    runs[registry] = slice.run();
    List<Delta> waiting = requireNonNull(missing.remove(registry));
    waiting.removeIf(
        delta ->
            delta.run() != slice.run()
                && Versions.incarnation(delta.version()) <= Versions.incarnation(slice.version()));
    waiting.sort(Comparator.comparingLong(Delta::version));
    waiting.forEach(this::apply);
  }

  Condition survey(int capacity) {
    long now = System.nanoTime();
    // A short interval says little about load.
    double busy = busyNanos / Math.max(1e9, (double) (now - surveyedAt));
    surveyedAt = now;
    busyNanos = 0;
    trackers.dropUnused();
    // A cell that cannot be split would otherwise look at all its rows in every survey.
    List<Long> state =
        List.of(Arrays.stream(versions).sum(), (long) capacity, busy > SplitPlan.BUSY ? 1L : 0L);
    if (!state.equals(plannedFor)) {
      plannedFor = state;
      plan = SplitPlan.of(index.rows(), requireNonNull(settings), path, capacity, busy);
    }
    return new Condition(size(), busy, plan);
  }

  CompletableFuture<Points> points(Gather gather, WorldWork work) {
    int dimensions = requireNonNull(settings).dimensions();
    Function<CellIndex, int[]> rows = rowsOf(gather.centres());
    return work.read(
        gather.reply().deadline(),
        index,
        all -> Points.of(all.rows(), rows.apply(all), dimensions));
  }

  CompletableFuture<Colliders> copy(JobDue job, WorldWork work) {
    Function<CellIndex, int[]> rows = rowsOf(job.centres());
    return work.read(job.deadline(), index, all -> all.rows().pick(rows.apply(all)));
  }

  /** Only those whose centres are in this cell. */
  private Function<CellIndex, int[]> rowsOf(Centres centres) {
    Territory own = territory;
    Rect bounds = requireNonNull(settings).bounds();
    return all -> rowsOf(centres, all, own, bounds);
  }

  private static int[] rowsOf(Centres centres, CellIndex index, Territory territory, Rect bounds) {
    Colliders all = index.rows();
    IntPredicate selected = centres.selection().over(all, bounds);
    IntArrayList kept = new IntArrayList();
    Region region = centres.selection().region();
    RowList near =
        region == null ? new RowList() : new Searcher(index, Territory.EVERYWHERE).touching(region);
    for (Rect box : centres.boxes()) {
      if (region == null) {
        near.clear();
        index.search(box, near);
      }
      for (int i = 0; i < near.size(); i++) {
        int row = near.get(i);
        if (territory.holds(all.x(row), all.y(row))
            && box.holds(all.x(row), all.y(row))
            && selected.test(row)) {
          kept.add(row);
        }
      }
    }
    return kept.toIntArray();
  }

  FoundContacts contacts(FindContacts find, WorldAccount account) {
    long start = System.nanoTime();
    ContactTracker.Changes changes =
        trackers.changes(territory, find.region(), find.since(), account, find.reply().deadline());
    busyNanos += System.nanoTime() - start;
    return new FoundContacts(
        changes, find.keys() ? index.keysOf(changes.toggled()) : new Keys(), reading());
  }

  CompletableFuture<Passes.Found> passes(FindPasses find, WorldWork work) {
    return read(
        work,
        find.reply().deadline(),
        all -> {
          Passes.Found found =
              new Passes(all, find.movers(), find.region(), limits.contacts()).find();
          if (found == null) {
            throw limits.tooManyContacts();
          }
          return found;
        });
  }

  /** Answers a batch, unless it has more hits than a reply may hold. */
  CompletableFuture<Found> search(Search search, WorldWork work) {
    HitList answers = new HitList(search.queries().size(), 0);
    Found found = new Found(answers, reading());
    Territory own = territory;
    return read(
        work,
        search.reply().deadline(),
        all -> {
          answer(search.queries(), new Searcher(all, own), answers);
          return found;
        });
  }

  /** On a copy of the index, it goes on after the answers that it has. */
  private void answer(List<Query> queries, Searcher searcher, HitList answers) {
    long hits = 0;
    long bytes = 0;
    for (int i = 0; i < queries.size(); i++) {
      if (i == answers.size()) {
        searcher.answer(queries.get(i), answers);
      }
      hits += answers.count(i);
      bytes += answers.bytes(i, queries.get(i));
      limits.requireReplyWithin(hits, bytes);
    }
  }

  private <T> CompletableFuture<T> read(
      WorldWork work, Deadline deadline, Function<CellIndex, T> read) {
    long start = System.nanoTime();
    CompletableFuture<T> result = work.read(deadline, index, read);
    busyNanos += System.nanoTime() - start;
    return result;
  }
}
