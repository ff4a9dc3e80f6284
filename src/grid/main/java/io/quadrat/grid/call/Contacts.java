package io.quadrat.grid.call;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.primitives.Longs;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Touch;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.protocol.CellProtocol.FindContacts;
import io.quadrat.grid.protocol.CellProtocol.FoundContacts;
import io.quadrat.grid.protocol.RelayProtocol.KnownContacts;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.collider.Keys;
import io.quadrat.index.contact.Contact;
import io.quadrat.index.contact.ContactTracker;
import io.quadrat.index.contact.PairCounts;
import io.quadrat.index.contact.PairList;
import io.quadrat.index.search.Query;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The contacts that one stream has been told of. It keeps what each cell reports, so a pair that
 * passes from one cell to another, or a new layout, shows no change. One step at a time.
 */
public final class Contacts implements AutoCloseable {
  /** What a changed pair takes on its way into a reply. */
  private static final int BYTES_A_CHANGE = 64;

  private final Map<Address, Reported> cells = new HashMap<>();

  /** Pairs with a collider that crossed between cells while those were read. */
  private final Reported late = new Reported();

  /** How many sources report each pair. */
  private final PairCounts counts = new PairCounts();

  private final Charge memory;

  /** A pair is listed each time that it has begun or ended since the last step. */
  private PairList flips = new PairList();

  /** Of those in contact, on request. One that is removed can no longer be asked for its own. */
  private Keys keys = new Keys();

  private boolean withKeys;

  /** Stands for the first cell, until the layout is known. Only the right cell knows its mark. */
  private @Nullable Reported inherited;

  /** Both sorted. */
  public record Change(PairList began, PairList ended, Keys keys) {}

  private final class Reported {
    final PairCounts pairs = new PairCounts();
    long mark;

    void toggle(long one, long other) {
      boolean ordered = Long.compareUnsigned(one, other) < 0;
      long a = ordered ? one : other;
      long b = ordered ? other : one;
      int change = pairs.get(a, b) == 0 ? 1 : -1;
      pairs.add(a, b, change);
      if (counts.add(a, b, change) == (change > 0 ? 1 : 0)) {
        flips.add(a, b);
      }
    }

    void toggleAll(long[] toggled) {
      for (int i = 0; i < toggled.length; i += 2) {
        toggle(toggled[i], toggled[i + 1]);
      }
    }

    void clear() {
      if (pairs.size() > 0) {
        toggleAll(pairs.toArray());
      }
    }
  }

  /** What it keeps counts against a world's memory, until it is closed. */
  public Contacts(WorldAccount account) {
    memory = account.charge(Resource.KEPT);
  }

  /** How many there are. */
  public int size() {
    return counts.size();
  }

  /** What it knows, for a step on another node. */
  public KnownContacts known() {
    long[] pairs = counts.toArray();
    Reported only =
        cells.size() == 1 && late.pairs.size() == 0 ? cells.values().iterator().next() : inherited;
    return new KnownContacts(only == null ? 0 : only.mark, pairs, keys.only(pairs));
  }

  /** Goes on from what another knew. Only for one that is new. */
  public void restore(KnownContacts known) {
    keep(known.pairs().length / 2);
    inherited = new Reported();
    inherited.mark = known.mark();
    inherited.toggleAll(known.pairs());
    keys.putAll(known.keys());
    flips = new PairList();
  }

  /** What began and ended since the last call. */
  public CompletableFuture<Change> advance(
      Coordinator call, @Nullable Shape region, boolean named) {
    withKeys = named;
    return call.attempt(view -> read(call, view, region))
        .thenApply(done -> change(call.host().limits()));
  }

  @Override
  public void close() {
    memory.close();
  }

  private Change change(Limits limits) {
    if (counts.size() > limits.contacts()) {
      throw limits.tooManyContacts();
    }
    keep(0);
    PairList began = new PairList();
    PairList ended = new PairList();
    flips.sort();
    flips.forEachOdd((a, b) -> (counts.get(a, b) > 0 ? began : ended).add(a, b));
    flips = new PairList();
    Keys changed =
        keys.size() == 0 || !withKeys
            ? new Keys()
            : keys.only(Longs.concat(began.ids(), ended.ids()));
    if (keys.size() > 4L * counts.size() + 64) {
      keys = keys.only(counts.toArray());
    }
    return new Change(began, ended, changed);
  }

  private void keep(long morePairs) {
    memory.resize(
        2L * PairCounts.BYTES_A_PAIR * (counts.size() + morePairs)
            + 400L * cells.size()
            + 100L * keys.size());
  }

  private CompletableFuture<Ack> read(Coordinator call, View view, @Nullable Shape region) {
    if (inherited != null) {
      cells.put(view.spec().cell(0), inherited);
      inherited = null;
    }
    IntArrayList asked = new IntArrayList();
    view.layout().cellsOf(region == null ? view.layout().bounds() : region, asked);
    boolean reaches = region == null || Regions.reaches(region, view.layout().bounds());
    CrossingCheck readings = new CrossingCheck(view);
    return call.host()
        .messenger()
        .each(asked.size(), i -> ask(call, view.spec().cell(asked.getInt(i)), region))
        .thenCompose(
            replies -> {
              int listed =
                  replies.stream().mapToInt(found -> found.changes().toggled().length / 2).sum();
              keep(listed);
              counts.makeRoom(counts.size() == 0 ? listed : 0);
              Set<Address> gone = new HashSet<>(cells.keySet());
              for (int i = 0; reaches && i < asked.size(); i++) {
                Address cell = view.spec().cell(asked.getInt(i));
                gone.remove(cell);
                apply(
                    cells.computeIfAbsent(cell, first -> new Reported()), replies.get(i).changes());
                keys.putAll(replies.get(i).keys());
                readings.add(asked.getInt(i), replies.get(i).reading());
              }
              gone.forEach(cell -> requireNonNull(cells.remove(cell)).clear());
              late.clear();
              return readings.inDoubt()
                  ? readings
                      .latecomers(call)
                      .thenCompose(moved -> recheck(call, moved.rows().toList(), region))
                  : completedFuture(Ack.DONE);
            });
  }

  private CompletableFuture<FoundContacts> ask(
      Coordinator call, Address.OfCell cell, @Nullable Shape region) {
    Reported known = cells.get(cell);
    long since = known == null ? 0 : known.mark;
    return call.<FoundContacts>read(cell, reply -> new FindContacts(region, since, withKeys, reply))
        .thenApply(
            found -> {
              call.take((long) found.changes().toggled().length / 2 * BYTES_A_CHANGE);
              return found;
            });
  }

  private static void apply(Reported cell, ContactTracker.Changes changes) {
    if (changes.whole()) {
      cell.clear();
      cell.pairs.makeRoom(changes.toggled().length / 2);
    }
    cell.mark = changes.mark();
    cell.toggleAll(changes.toggled());
  }

  private CompletableFuture<Ack> recheck(
      Coordinator call, List<Collider> moved, @Nullable Shape region) {
    if (moved.isEmpty()) {
      return completedFuture(Ack.DONE);
    }
    List<Query> queries =
        moved.stream()
            .map(
                one ->
                    new Query(
                        Query.Mode.EXACT,
                        one.shape(),
                        0,
                        Query.NO_LIMIT,
                        false,
                        Query.Detail.COLLIDERS,
                        Filter.NONE.without(one.id())))
            .toList();
    return QueryCall.run(call, queries)
        .thenApply(
            hits -> {
              for (int i = 0; i < moved.size(); i++) {
                Collider one = moved.get(i);
                for (Collider other :
                    Objects.requireNonNullElseGet(hits.get(i).colliders(), Colliders::new)
                        .toList()) {
                  Contact pair = Contact.of(one.id(), other.id());
                  if (one.attributes().collidesWith(other.attributes())
                      && (region == null
                          || (Touch.test(region, one.shape()) && Touch.test(region, other.shape())))
                      && late.pairs.get(pair.a(), pair.b()) == 0) {
                    late.toggle(pair.a(), pair.b());
                    keys.put(one.id(), one.attributes().key());
                    keys.put(other.id(), other.attributes().key());
                  }
                }
              }
              return Ack.DONE;
            });
  }
}
