package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldWork;
import io.quadrat.grid.cell.Cell;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Versions;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.CellProtocol.Applied;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.RegistryProtocol.CheckPatches;
import io.quadrat.grid.protocol.RegistryProtocol.CheckWrite;
import io.quadrat.grid.protocol.RegistryProtocol.Copy;
import io.quadrat.grid.protocol.RegistryProtocol.Counted;
import io.quadrat.grid.protocol.RegistryProtocol.ExpiryDue;
import io.quadrat.grid.protocol.RegistryProtocol.Flush;
import io.quadrat.grid.protocol.RegistryProtocol.Frozen;
import io.quadrat.grid.protocol.RegistryProtocol.Latecomers;
import io.quadrat.grid.protocol.RegistryProtocol.LoadSlice;
import io.quadrat.grid.protocol.RegistryProtocol.Looked;
import io.quadrat.grid.protocol.RegistryProtocol.Lookup;
import io.quadrat.grid.protocol.RegistryProtocol.Recheck;
import io.quadrat.grid.protocol.RegistryProtocol.Select;
import io.quadrat.grid.protocol.RegistryProtocol.Selected;
import io.quadrat.grid.protocol.RegistryProtocol.SetCoverage;
import io.quadrat.grid.protocol.RegistryProtocol.SlicesDue;
import io.quadrat.grid.protocol.RegistryProtocol.Weighed;
import io.quadrat.grid.protocol.RegistryProtocol.Write;
import io.quadrat.grid.protocol.Report;
import io.quadrat.grid.store.Claim;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.time.History;
import io.quadrat.index.visit.Trails;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One incarnation of a registry: the only writer of a hash range of a world's colliders. It works
 * in {@link Rounds}. {@link RegistryActor} knows which of these methods may be called when. Not
 * thread-safe.
 */
final class Registry {
  private static final Duration EXPIRY_CHECK = Duration.ofMillis(100);

  final Saver saver;
  final WatchCursors cursors;
  final Feeds feeds;

  private final Effects effects;
  private final Limits limits;
  private final Trails trails;
  private final Rehearsal rehearsal;
  private final DeltaBuilder deltas;
  private final OwnedColliders owned;
  private final WriterFences fences;
  private final KeptHistory history;
  private final ColliderTable table;
  private final Intake intake;
  private final WorldWork work;
  private final Rounds rounds;
  private final SliceRequests slices = new SliceRequests();

  /** Every cell has this version. */
  private long settled;

  private long writes;

  /** A call waits until no round is under way. */
  private boolean restWanted;

  /** The copies that the layout makes do not fit. The world will choose a coarser one. */
  private boolean overweight;

  private @Nullable CompletableFuture<Ack> handover;

  /** What a delivery has led to. */
  enum Progress {
    WAITING,
    /** Only slow cells are left, and the next round need not wait for them. */
    PASSABLE,
    SETTLED,
    /** A cell has heard from a successor. */
    SUPERSEDED
  }

  /** Its first round is ready to be sent. */
  Registry(Address.OfRegistry address, Claim claim, Limits limits, Effects effects) {
    this.effects = effects;
    this.limits = limits;
    deltas = new DeltaBuilder(address.index(), claim);
    UnsavedChanges unsaved = new UnsavedChanges(address, claim);
    cursors = new WatchCursors(claim.table(), deltas::bounds, effects);
    history = new KeptHistory(claim.spec().settings(), claim.history(), effects.account());
    table = claim.table();
    intake = new Intake(effects.account(), limits, table, history);
    work = effects.account().work;
    saver = new Saver(unsaved, effects);
    PlaceIndex places = new PlaceIndex(table);
    trails = claim.trails();
    feeds = new Feeds(address.index(), claim, places, unsaved.trails, saver, limits, effects);
    owned =
        new OwnedColliders(
            table, deltas, unsaved, cursors, places, feeds, history, effects.meters());
    rehearsal = new Rehearsal(table, trails, owned, deltas, feeds, intake, limits, effects);
    fences = unsaved.fences;
    weighLayout();
    rounds = new Rounds(effects);
    if (claim.incarnation() > 1) {
      deltas.announce();
    }
  }

  WorldSpec spec() {
    return deltas.spec();
  }

  /** Applies a batch and adds it to the round, or refuses it with nothing changed. */
  void write(Write write, long now) {
    at(write.generation());
    if (overweight) {
      throw Refusal.stale();
    }
    fences.check(write.stamp());
    Refusal unsaved = saver.failure();
    if (unsaved != null && !spec().settings().relaxed()) {
      throw unsaved;
    }
    intake.unlessRefused(
        () ->
            rounds.add(
                write,
                apply(rehearsal.admit(write.changes(), write.reply().deadline(), now), now)));
    fences.raise(write.stamp());
    writes++;
  }

  private Report apply(Rehearsal.Batch batch, long now) {
    Report report = owned.apply(batch.fixes().changes(), batch.removed(), now);
    batch.fixes().note(trails, table);
    VisitPlan plan = batch.visits();
    if (plan != null) {
      feeds.visits.commit(plan.visitors.values(), plan.events);
      feeds.count();
    }
    return report.withStale(batch.fixes().stale());
  }

  Ack check(CheckWrite check) {
    at(check.generation()).checkKeys(check.ids(), check.keys());
    if (check.room() != null) {
      intake.promise(check.room(), check.reply().deadline());
    }
    return Ack.DONE;
  }

  Ack check(CheckPatches check) {
    at(check.generation());
    rehearsal.promise(check.changes(), check.reply().deadline());
    return Ack.DONE;
  }

  void lookUp(Lookup ask) {
    at(ask.generation());
    select(
        new CellIndex(table),
        ask.selection(),
        ask.reply(),
        all -> all.among(ask.ids(), ask.bytes()));
  }

  void list(Select ask) {
    CellIndex index = at(ask.generation()).indexFor(ask.selection());
    select(index, ask.selection(), ask.reply(), all -> new Selected(all.ids()));
  }

  Looked copyAll(long generation) {
    at(generation);
    return new Looked(table.rows().pick(table.allRows().toArray()), 0);
  }

  void copy(Copy ask) {
    select(
        at(ask.generation()).indexFor(ask.selection()),
        ask.selection(),
        ask.reply(),
        Selector::copy);
  }

  private <R> void select(
      CellIndex index, Selection selection, Reply<R> reply, Function<Selector, R> read) {
    Rect bounds = deltas.bounds();
    reply.follow(
        work.read(
            reply.deadline(), index, rows -> read.apply(new Selector(rows, selection, bounds))));
  }

  /** Whether a round is needed, to remove what has outlived its time or to record a dwell. */
  boolean isExpiryDue(long now) {
    if (now >= nextExpiry() && !overweight) {
      return true;
    }
    watchExpiry();
    return false;
  }

  /** Adds what has expired to the round, sends its deltas, and saves its changes now or soon. */
  void send(long now) {
    if (!overweight) {
      owned.expire(now);
    }
    feeds.endRound(now);
    reportBytes();
    Map<Address.OfCell, Delta> finished = deltas.finish();
    boolean mustSave = !spec().settings().relaxed() && rounds.hasGathered();
    rounds.send(finished, deltas.version(), mustSave ? saver.flush() : saver.flushLater());
    serveSlices();
  }

  /** Fills the only cell of a small world. Only between rounds. */
  void fill(Cell cell) {
    deltas.fill(cell);
  }

  void wantRest() {
    restWanted = true;
  }

  Progress delivered(Map<Address.OfCell, Applied> applied, Set<Address.OfCell> late) {
    for (Applied cell : applied.values()) {
      if (cell.superseded()) {
        return Progress.SUPERSEDED;
      }
      if (cell.heapFull()) {
        intake.cellIsFull();
      }
    }
    rounds.delivered(applied.keySet(), late);
    return settle();
  }

  /** Acknowledges the writes that the cells and the feeds have got by now. */
  Progress settle() {
    // Another registry's zone may have begun a visit, whose dwell needs a round.
    watchExpiry();
    // Until the first round has ended, a cell may have any collider from an earlier incarnation.
    if (!rounds.isReported() || !feeds.isSettled() || (settled == 0 && !rounds.isDelivered())) {
      return Progress.WAITING;
    }
    CompletableFuture<Ack> events =
        feeds.exist() && !spec().settings().relaxed() ? feeds.flush() : completedFuture(Ack.DONE);
    if (!rounds.isDelivered()) {
      rounds.acknowledge(settled, events);
      return !cursors.haveLongWays()
              && rounds.mayBePassed(deltas.version(), restWanted || cursors.exist())
          ? Progress.PASSABLE
          : Progress.WAITING;
    }
    settled = deltas.version();
    restWanted = false;
    cursors.publish();
    rounds.acknowledge(settled, events);
    return Progress.SETTLED;
  }

  /** Only between rounds. */
  void flush(Flush flush) {
    at(flush.generation());
    flush.reply().follow(feeds.flush());
  }

  /** The colliders, for a caller that knows the present generation. */
  OwnedColliders at(long generation) {
    if (generation != spec().generation()) {
      throw Refusal.stale();
    }
    return owned;
  }

  Counted count(long generation) {
    reportBytes();
    return new Counted(
        at(generation).size(),
        deltas.version(),
        overweight,
        history.span(),
        owned.mayHaveKeys(),
        table.count() - table.size(),
        writes);
  }

  Rewinder past(long generation) {
    return new Rewinder(history, at(generation), deltas.bounds(), limits, work);
  }

  /**
   * Throws if the copies and cells of another layout fit their limit, but not the world's account.
   */
  Weighed weigh(WorldSpec other) {
    long bytes = deltas.copies.weigh(other.layout(), rehearsal.copyLimit(other));
    boolean fits = bytes <= rehearsal.copyLimit(other);
    long cells = (long) Resource.ACTOR_BYTES * (other.cells().length - spec().cells().length);
    long growth = ((bytes - deltas.copies.bytes()) * other.registries() + cells) / effects.nodes();
    if (fits && !overweight && growth > 0) {
      effects.account().requireRoom(Resource.DATA, growth);
    }
    return new Weighed(fits);
  }

  void cover(SetCoverage set) {
    cursors.cover(set, owned::touching);
  }

  Latecomers recheck(Recheck recheck) {
    at(recheck.generation());
    return new Latecomers(deltas.latecomers(recheck.cells(), recheck.versions()), settled);
  }

  void requestSlice(LoadSlice load) {
    if (!deltas.has(load.epoch(), load.path())) {
      throw Refusal.stale();
    }
    if (slices.isEmpty()) {
      effects.tellSelf(new SlicesDue());
    }
    slices.add(load.path(), load.reply());
  }

  /** Not while a round gathers, as its changes have no version yet. */
  void serveSlices() {
    if (!overweight) {
      slices.serve(deltas);
    }
  }

  /**
   * Only between rounds: a delta for a cell that retires would never be acknowledged. Returns
   * whether a round must follow.
   */
  boolean adopt(WorldSpec next) {
    if (next.generation() <= spec().generation()) {
      return false;
    }
    serveSlices();
    if (!next.settings().bounds().equals(deltas.bounds())) {
      cursors.closeAll(Refusal.again());
    }
    slices.refuse(Refusal.stale());
    deltas.adopt(next);
    history.adopt(next.settings());
    weighLayout();
    return feeds.adopt(next.feeds());
  }

  CompletableFuture<Frozen> freeze(boolean emptying, long now) {
    feeds.freeze(emptying, now);
    Frozen frozen = new Frozen(Versions.incarnation(deltas.version()));
    return saver
        .flushLast()
        .thenCompose(saved -> handOver(completedFuture(saved)))
        .thenApply(left -> frozen);
  }

  /** Leaves the history for the successor, once all is saved. No write may follow. */
  CompletableFuture<Ack> handOver(CompletableFuture<Ack> saved) {
    History kept = history.get();
    if (handover == null && hasHistory()) {
      History.Contents contents = requireNonNull(kept).contents();
      long incarnation = Versions.incarnation(deltas.version());
      handover = saved.thenCompose(all -> effects.handOver(incarnation, contents));
    }
    return handover == null ? saved : handover;
  }

  boolean hasHistory() {
    return !history.span().isEmpty();
  }

  /** The registry has stopped. */
  void release() {
    history.close();
    feeds.close();
    intake.close();
    cursors.closeAll(Refusal.again());
  }

  void tidy() {
    reportBytes();
    deltas.forgetOldArrivals();
  }

  void refuseRound(Refusal reason) {
    rounds.refuse(reason);
  }

  /**
   * Sends away all who wait, and starts the last save. It cannot wait for its cells: they may be in
   * the same shard, whose mail is held until it has moved.
   */
  void close() {
    slices.refuse(Refusal.again());
    cursors.closeAll(Refusal.again());
    feeds.close();
    rounds.acknowledgeUnsettled(saver.flushLast());
  }

  /** With some room above the limit, so that writes that it let in do not change the layout. */
  private void weighLayout() {
    long most = rehearsal.copyLimit(spec()) / 2 * 3;
    deltas.copies.adopt(deltas.layout(), most);
    overweight = deltas.copies.bytes() > most;
  }

  private void reportBytes() {
    effects.setBytes(owned.bytes(effects.nodes()) + trails.fixBytes() + rounds.bytes());
    feeds.count();
    intake.counted();
  }

  private long nextExpiry() {
    return Math.min(owned.nextExpiry(), feeds.visits.nextDwell());
  }

  private void watchExpiry() {
    if (nextExpiry() != Long.MAX_VALUE) {
      effects.schedule(new ExpiryDue(), EXPIRY_CHECK);
    }
  }
}
