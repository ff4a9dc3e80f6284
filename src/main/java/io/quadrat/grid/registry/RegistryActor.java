package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.cell.CellProtocol.Applied;
import io.quadrat.grid.cell.CellProtocol.Delta;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Entity;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Versions;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.registry.RegistryProtocol.Adopt;
import io.quadrat.grid.registry.RegistryProtocol.Aim;
import io.quadrat.grid.registry.RegistryProtocol.CheckKeys;
import io.quadrat.grid.registry.RegistryProtocol.Copy;
import io.quadrat.grid.registry.RegistryProtocol.Count;
import io.quadrat.grid.registry.RegistryProtocol.Counted;
import io.quadrat.grid.registry.RegistryProtocol.Drop;
import io.quadrat.grid.registry.RegistryProtocol.Freeze;
import io.quadrat.grid.registry.RegistryProtocol.Frozen;
import io.quadrat.grid.registry.RegistryProtocol.Latecomers;
import io.quadrat.grid.registry.RegistryProtocol.LoadSlice;
import io.quadrat.grid.registry.RegistryProtocol.Lookup;
import io.quadrat.grid.registry.RegistryProtocol.Poll;
import io.quadrat.grid.registry.RegistryProtocol.Recheck;
import io.quadrat.grid.registry.RegistryProtocol.Select;
import io.quadrat.grid.registry.RegistryProtocol.Selected;
import io.quadrat.grid.registry.RegistryProtocol.Slice;
import io.quadrat.grid.registry.RegistryProtocol.Untap;
import io.quadrat.grid.registry.RegistryProtocol.Write;
import io.quadrat.grid.registry.RegistryProtocol.Written;
import io.quadrat.grid.store.Claim;
import io.quadrat.grid.store.Save;
import io.quadrat.grid.store.Store;
import io.quadrat.grid.world.WorldProtocol;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The entity for one registry. It works in rounds: it applies the writes that are waiting, sends
 * one delta to each cell concerned, and acknowledges when all cells have theirs and, in a sync
 * world, the save is committed. With one round at a time, no delta overtakes another.
 */
public final class RegistryActor extends Entity {
  private static final Logger LOG = LoggerFactory.getLogger(RegistryActor.class);
  private static final Duration RETRY = Duration.ofMillis(200);
  private static final Duration EXPIRY_CHECK = Duration.ofMillis(100);

  /** How long a registry tries to save before it moves. Sharding allows it a little more. */
  private static final Duration LAST_SAVE = Duration.ofSeconds(6);

  private final Address.OfRegistry address;
  private final Store store;
  private final List<Pending> round = new ArrayList<>();
  private final Loads loads = new Loads();
  private @Nullable Parts parts;
  private boolean sending;
  private boolean gathering;
  private long settled;
  private boolean frozen;
  private Deadline cellsFull = Deadline.after(Duration.ZERO);

  private record Parts(Ledger ledger, Feed feed, Saver saver, Taps taps) {}

  private record Pending(Report report, Reply<Written> reply) {}

  public RegistryActor(Setup setup, Address.OfRegistry address, Store store) {
    super(setup);
    this.address = address;
    this.store = store;
    on(Write.class, this::onWrite);
    answer(CheckKeys.class, this::onCheckKeys);
    answer(Lookup.class, lookup -> at(lookup.generation()).ledger.lookup(lookup));
    answer(
        Select.class,
        select -> new Selected(at(select.generation()).ledger.select(select.selection())));
    answer(
        Count.class,
        count -> new Counted(at(count.generation()).ledger.size(), parts().feed.version()));
    answer(Copy.class, copy -> at(copy.generation()).ledger.copy(copy.selection()));
    on(LoadSlice.class, this::onLoadSlice);
    answer(
        Recheck.class,
        recheck -> new Latecomers(at(recheck.generation()).feed.latecomers(recheck), settled));
    on(Poll.class, (poll, reply) -> tap(taps -> taps.poll(poll, reply)));
    answer(Aim.class, aim -> tap(taps -> taps.aim(aim)));
    answer(Untap.class, untap -> tap(taps -> taps.remove(untap.tap())));
    answer(Adopt.class, this::onAdopt);
    on(Freeze.class, this::onFreeze);
    answer(Drop.class, drop -> onDrop());
    host.meters().registries.incrementAndGet();
    when(
        store.claim(address),
        claim -> claim.ifPresentOrElse(this::onClaimed, this::onDrop),
        failure -> passivate(Refusal.of(failure)));
  }

  @Override
  protected boolean mustWait(Object request) {
    if (request instanceof Drop) {
      return false;
    }
    if (parts == null || (request instanceof Write && (sending || frozen))) {
      return true;
    }
    // A delta for a cell that is about to retire would never be acknowledged.
    return (request instanceof Adopt || request instanceof Freeze) && (sending || gathering);
  }

  private void onClaimed(Claim claim) {
    if (isClosed()) {
      return;
    }
    Feed feed = new Feed(address.index(), claim);
    Journal journal = new Journal(address, claim);
    Taps taps = new Taps(claim.table(), feed::bounds);
    parts =
        new Parts(
            new Ledger(claim.table(), feed, journal, taps),
            feed,
            new Saver(journal, new SaverShell()),
            taps);
    if (claim.incarnation() > 1) {
      feed.announce();
    }
    parts.ledger.expire(System.currentTimeMillis());
    send();
    release();
  }

  private void onWrite(Write write, Reply<Written> reply) {
    Parts own = at(write.generation());
    Refusal unsaved = own.saver.failure();
    if (unsaved != null && !own.feed.spec().settings().relaxed()) {
      throw unsaved;
    }
    if (write.changes().put().size() > 0
        && (host.heapFull().getAsBoolean() || !cellsFull.hasPassed())) {
      throw host.limits().heapFull();
    }
    round.add(new Pending(own.ledger.apply(write.changes(), System.currentTimeMillis()), reply));
    if (!gathering) {
      gathering = true;
      soon(this::send);
    }
  }

  private void send() {
    Parts own = parts();
    gathering = false;
    if (isClosed()) {
      return;
    }
    sending = true;
    WorldSpec spec = own.feed.spec();
    Map<Integer, Delta> deltas = own.feed.finish();
    if (spec.settings().relaxed() || round.isEmpty()) {
      own.saver.flushSoon();
    }
    CompletableFuture<Ack> saved =
        spec.settings().relaxed() || round.isEmpty()
            ? completedFuture(Ack.DONE)
            : own.saver.flush();
    List<CompletableFuture<Applied>> acks = new ArrayList<>();
    deltas.forEach((cell, delta) -> acks.add(deliver(spec.cell(cell), delta)));
    long version = own.feed.version();
    serveLoads();
    when(Futures.all(acks), applied -> onApplied(applied, version, saved), failure -> {});
  }

  /** Never gives up while this actor lives: no later write holds until the cell has this one. */
  private CompletableFuture<Applied> deliver(Address.OfCell cell, Delta delta) {
    return host.post()
        .insist(cell, delta, host.deadline())
        .exceptionallyCompose(
            failure -> {
              CompletableFuture<Applied> again = new CompletableFuture<>();
              soon(
                  () ->
                      Futures.then(
                          host.post().later(RETRY, () -> deliver(cell, delta)),
                          again::complete,
                          again::completeExceptionally));
              return again;
            });
  }

  private void onApplied(List<Applied> applied, long version, CompletableFuture<Ack> saved) {
    if (applied.stream().anyMatch(Applied::superseded)) {
      onDrop();
      return;
    }
    if (applied.stream().anyMatch(Applied::heapFull)) {
      cellsFull = Deadline.after(Duration.ofSeconds(1));
    }
    settled = version;
    sending = false;
    parts().taps.publish();
    acknowledge(saved, version);
    watchExpiry();
    release();
  }

  private void acknowledge(CompletableFuture<Ack> saved, long version) {
    round.forEach(
        write -> write.reply.follow(saved.thenApply(done -> new Written(write.report, version))));
    round.clear();
  }

  private void watchExpiry() {
    if (parts().ledger.nextExpiry() != Long.MAX_VALUE) {
      after(
          "expiry",
          EXPIRY_CHECK,
          () -> {
            long now = System.currentTimeMillis();
            if (now >= parts().ledger.nextExpiry() && !sending && !gathering && !frozen) {
              parts().ledger.expire(now);
              send();
            }
            watchExpiry();
          });
    }
  }

  /** Within a round, a watch would hear of what a query cannot yet find. */
  private Ack tap(Consumer<Taps> change) {
    Taps taps = parts().taps;
    change.accept(taps);
    if (!sending && !gathering) {
      taps.publish();
    }
    if (taps.dropAbandoned()) {
      after("taps", Taps.LONGEST_WAIT, () -> tap(same -> {}));
    }
    return Ack.DONE;
  }

  private Ack onCheckKeys(CheckKeys check) {
    Ledger ledger = at(check.generation()).ledger;
    for (int i = 0; i < check.ids().length; i++) {
      ledger.checkKey(check.ids()[i], check.keys().get(i));
    }
    return Ack.DONE;
  }

  private void onLoadSlice(LoadSlice load, Reply<Slice> reply) {
    if (!parts().feed.has(load)) {
      throw Refusal.stale();
    }
    if (loads.isEmpty()) {

      soon(this::serveLoads);
    }
    loads.add(load.path(), reply);
  }

  private void serveLoads() {
    // Changes that are being gathered have no version yet.
    if (!gathering) {
      loads.serve(parts().feed);
    }
  }

  private Ack onAdopt(Adopt adopt) {
    if (adopt.spec().generation() > parts().feed.spec().generation()) {
      serveLoads();
      if (!adopt.spec().settings().bounds().equals(parts().feed.bounds())) {
        parts().taps.close(Refusal.again());
      }
      parts().feed.adopt(adopt.spec());
    }
    return Ack.DONE;
  }

  private void onFreeze(Freeze freeze, Reply<Frozen> reply) {
    frozen = true;
    after("thaw", reply.deadline().left(), () -> passivate(Refusal.again()));
    Frozen done = new Frozen(Versions.incarnation(parts().feed.version()));
    reply.follow(parts().saver.flush().thenApply(saved -> done));
  }

  private Ack onDrop() {
    round.forEach(write -> write.reply.refuse(Refusal.stale()));
    round.clear();
    passivate(Refusal.stale());
    return Ack.DONE;
  }

  @Override
  protected void onIdle() {
    if (parts != null) {
      parts.feed.forgetOldArrivals();
      when(
          WorldProtocol.isInUse(host, parts.feed.spec().settings().name(), address.world()),
          used -> {
            if (!used && parts().saver.isClean()) {
              passivate(Refusal.again());
            }
          },
          failure -> {});
    }
  }

  /**
   * It cannot wait for its cells: they may be in the same shard, whose mail is held until it has
   * moved.
   */
  @Override
  protected void onStop() {
    loads.refuse(Refusal.again());
    if (parts == null) {
      stop();
    } else {
      parts.taps.close(Refusal.again());
      saveAndStop(Deadline.after(LAST_SAVE));
    }
  }

  private void saveAndStop(Deadline deadline) {
    CompletableFuture<Ack> saved = parts().saver.flush();
    acknowledge(saved, 0);
    when(
        saved,
        done -> stop(),
        failure -> {
          if (deadline.hasPassed()) {
            LOG.error(
                "A registry of {} stops with unsaved changes: {}",
                parts().feed.spec().settings().name(),
                failure.getMessage());
            stop();
          } else {
            after("last save", RETRY, () -> saveAndStop(deadline));
          }
        });
  }

  @Override
  protected void onStopped() {
    host.meters().registries.decrementAndGet();
    host.meters().unsavedSince.remove(address);
  }

  private Parts parts() {
    return requireNonNull(parts);
  }

  private Parts at(long generation) {
    if (generation != parts().feed.spec().generation()) {
      throw Refusal.stale();
    }
    return parts();
  }

  private final class SaverShell implements Saver.Shell {
    @Override
    public void save(Save save, Consumer<Save.Outcome> success, Consumer<Throwable> failure) {
      when(store.save(save), success, failure);
    }

    @Override
    public void saveAfter(Duration pause, Runnable work) {
      after("save", pause, work);
    }

    @Override
    public void onFenced() {
      if (isClosed()) {
        stop();
      }
      onDrop();
    }

    @Override
    public void onUnsaved(boolean any) {
      if (any) {
        host.meters().unsavedSince.putIfAbsent(address, System.nanoTime());
      } else {
        host.meters().unsavedSince.remove(address);
      }
    }
  }
}
