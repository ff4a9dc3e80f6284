package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.RegistryProtocol.Write;
import io.quadrat.grid.protocol.RegistryProtocol.Written;
import io.quadrat.grid.protocol.Report;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The writes that a registry has yet to acknowledge. A round's changes go out as one delta for each
 * cell concerned. A write is acknowledged when no cell lacks a change of its colliders, and the
 * save that it needs is committed.
 *
 * <p>There is one round at a time, unless a cell is slow. Then later ones pass it.
 */
final class Rounds {
  private final Effects effects;
  private final List<Pending> gathered = new ArrayList<>();
  private final List<Pending> sent = new ArrayList<>();
  private final Map<Address.OfCell, CellLag> lagging = new HashMap<>();
  private boolean reported;

  /** Later writes would be applied, only to be refused with the others. */
  private boolean refusing;

  /** New rounds may begin while a cell lacks this version or an earlier one. */
  private long passUpTo;

  private static final class Pending {
    final Changes changes;
    final Report report;
    final Reply<Written> reply;
    CompletableFuture<Ack> saved = completedFuture(Ack.DONE);
    long version;

    /** Saves looking at its ids again while that cell has not answered. */
    @Nullable CellLag heldBy;

    Pending(Write write, Report report) {
      changes = write.changes();
      reply = write.reply();
      this.report = report;
    }
  }

  Rounds(Effects effects) {
    this.effects = effects;
  }

  boolean hasGathered() {
    return !gathered.isEmpty();
  }

  void add(Write write, Report report) {
    gathered.add(new Pending(write, report));
    reported = false;
  }

  void send(Map<Address.OfCell, Delta> deltas, long version, CompletableFuture<Ack> saved) {
    for (Pending write : gathered) {
      write.version = version;
      write.saved = saved;
      sent.add(write);
    }
    gathered.clear();
    reported = false;
    Map<Address.OfCell, Delta> now = new HashMap<>();
    deltas.forEach(
        (cell, delta) -> {
          CellLag earlier = lagging.putIfAbsent(cell, new CellLag(delta, version));
          if (earlier == null) {
            now.put(cell, delta);
          } else {
            earlier.append(delta);
          }
        });
    effects.deliver(now);
  }

  /** Some cells have their deltas, and get what has waited behind those. */
  void delivered(Set<Address.OfCell> cells, Set<Address.OfCell> late) {
    late.stream().map(lagging::get).filter(Objects::nonNull).forEach(CellLag::markLate);
    reported = true;
    Map<Address.OfCell, Delta> next = new HashMap<>(0);
    for (Address.OfCell cell : cells) {
      CellLag rest = requireNonNull(lagging.remove(cell)).rest();
      if (rest != null) {
        lagging.put(cell, rest);
        next.put(cell, rest.sent());
      }
    }
    if (!next.isEmpty()) {
      effects.deliver(next);
    }
  }

  /** Whether a round is under way, and its cells have answered or are slow. */
  boolean isReported() {
    return reported;
  }

  boolean isDelivered() {
    return lagging.isEmpty();
  }

  /** Acknowledges the writes that wait for no cell, once their saves and one more are committed. */
  void acknowledge(long settled, CompletableFuture<Ack> alsoSaved) {
    sent.removeIf(
        write -> {
          if (isHeld(write)) {
            return write.reply.deadline().hasPassed();
          }
          write.reply.follow(
              write.saved.thenCombine(
                  alsoSaved, (own, also) -> new Written(write.report, settled)));
          return true;
        });
    if (isDelivered()) {
      reported = false;
      passUpTo = 0;
      refusing = false;
    }
  }

  /**
   * Whether another round may begin beside the slow cells. If something waits for all rounds to
   * end, that holds only until the cells have the versions that they lack now.
   */
  boolean mayBePassed(long version, boolean endWanted) {
    passUpTo = endWanted && passUpTo != 0 ? passUpTo : version;
    return !refusing
        && lagging.values().stream().anyMatch(lag -> lag.isSlow() && lag.since() <= passUpTo);
  }

  /** Acknowledges once a save is committed, without knowing whether the cells have their deltas. */
  void acknowledgeUnsettled(CompletableFuture<Ack> saved) {
    end(write -> write.reply.follow(saved.thenApply(done -> new Written(write.report, 0))));
  }

  void refuse(Refusal reason) {
    refusing = true;
    end(write -> write.reply.refuse(reason));
  }

  long bytes() {
    long bytes = 0;
    for (CellLag lag : lagging.values()) {
      bytes += lag.bytes();
    }
    return bytes;
  }

  private void end(Consumer<Pending> answer) {
    sent.forEach(answer);
    gathered.forEach(answer);
    sent.clear();
    gathered.clear();
  }

  private boolean isHeld(Pending write) {
    if (isDelivered()) {
      return false;
    }
    if (write.heldBy == null || !lagging.containsValue(write.heldBy)) {
      boolean byPlace = !write.changes.removeWhere().isEmpty();
      long[] ids = write.changes.ids();
      write.heldBy =
          lagging.values().stream()
              .filter(lag -> byPlace ? lag.since() <= write.version : lag.lacks(ids, write.version))
              .findAny()
              .orElse(null);
    }
    return write.heldBy != null;
  }
}
