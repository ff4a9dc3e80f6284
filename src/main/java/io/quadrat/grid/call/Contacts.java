package io.quadrat.grid.call;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Regions;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.protocol.CellProtocol.FindContacts;
import io.quadrat.grid.protocol.CellProtocol.FoundContacts;
import io.quadrat.index.Collider;
import io.quadrat.index.Colliders;
import io.quadrat.index.Contact;
import io.quadrat.index.ContactTracker;
import io.quadrat.index.Filter;
import io.quadrat.index.Query;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Collections;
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
public final class Contacts {
  private static final int BYTES_A_PAIR = 100;

  private final Map<Address, Reported> cells = new HashMap<>();

  /** Pairs with a collider that crossed between cells while those were read. */
  private final Reported late = new Reported();

  /** How many sources report each pair. */
  private final Map<Contact, Integer> counts = new HashMap<>();

  /** For each pair touched since the last step, whether it was a contact then. */
  private Map<Contact, Boolean> before = new HashMap<>();

  /** Both sorted. */
  public record Change(List<Contact> began, List<Contact> ended) {}

  private final class Reported {
    final Set<Contact> pairs = new HashSet<>();
    long mark;

    void toggle(Contact pair) {
      int change = pairs.remove(pair) ? -1 : 1;
      if (change > 0) {
        pairs.add(pair);
      }
      Integer now =
          counts.merge(pair, change, (count, more) -> count + more == 0 ? null : count + more);
      before.putIfAbsent(pair, (now == null ? 0 : now) - change > 0);
    }

    void clear() {
      List.copyOf(pairs).forEach(this::toggle);
    }
  }

  /** What began and ended since the last call. */
  public CompletableFuture<Change> advance(Coordinator call, @Nullable Shape region) {
    return call.attempt(view -> read(call, view, region))
        .thenApply(
            done -> {
              if (counts.size() > call.host().limits().contacts()) {
                throw call.host().limits().tooManyContacts();
              }
              Change change = new Change(new ArrayList<>(), new ArrayList<>());
              before.forEach(
                  (pair, was) -> {
                    if (was != counts.containsKey(pair)) {
                      (was ? change.ended : change.began).add(pair);
                    }
                  });
              before = new HashMap<>();
              Collections.sort(change.began);
              Collections.sort(change.ended);
              return change;
            });
  }

  private CompletableFuture<Ack> read(Coordinator call, View view, @Nullable Shape region) {
    IntArrayList asked = new IntArrayList();
    view.layout().cellsOf(region == null ? view.layout().bounds() : region, asked);
    boolean reaches = region == null || Regions.reaches(region, view.layout().bounds());
    Readings readings = new Readings(view);
    return Futures.each(
            asked.size(),
            i -> {
              Address.OfCell cell = view.spec().cell(asked.getInt(i));
              Reported known = cells.get(cell);
              long since = known == null ? 0 : known.mark;
              return call.<FoundContacts>read(cell, reply -> new FindContacts(region, since, reply))
                  .thenApply(
                      found -> {
                        call.allowance()
                            .take((long) found.changes().toggled().length / 2 * BYTES_A_PAIR);
                        return found;
                      });
            })
        .thenCompose(
            replies -> {
              Set<Address> gone = new HashSet<>(cells.keySet());
              for (int i = 0; reaches && i < asked.size(); i++) {
                Address cell = view.spec().cell(asked.getInt(i));
                gone.remove(cell);
                apply(
                    cells.computeIfAbsent(cell, first -> new Reported()), replies.get(i).changes());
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

  private static void apply(Reported cell, ContactTracker.Changes changes) {
    if (changes.whole()) {
      cell.clear();
    }
    cell.mark = changes.mark();
    for (int i = 0; i < changes.toggled().length; i += 2) {
      cell.toggle(Contact.of(changes.toggled()[i], changes.toggled()[i + 1]));
    }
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
                          || (region.touches(one.shape()) && region.touches(other.shape())))
                      && !late.pairs.contains(pair)) {
                    late.toggle(pair);
                  }
                }
              }
              return Ack.DONE;
            });
  }
}
