package io.quadrat.grid.registry;

import static java.util.Objects.requireNonNull;

import io.quadrat.grid.actor.Host;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.cell.Cell;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.CellProtocol.Applied;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.CellProtocol.JobDue;
import io.quadrat.grid.protocol.CellProtocol.Retire;
import io.quadrat.grid.protocol.RegistryProtocol.ForCell;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The only cell of a small world. Its registry holds it, so that a step needs no second actor. */
final class OwnCell implements AutoCloseable {
  private static final Applied APPLIED = new Applied(false, false);

  private final Host host;
  private final Supplier<WorldAccount> account;
  private final Consumer<JobDue> actor;
  private Address.@Nullable OfCell address;
  private @Nullable Cell cell;

  OwnCell(Host host, Supplier<WorldAccount> account, Consumer<JobDue> actor) {
    this.host = host;
    this.account = account;
    this.actor = actor;
  }

  /** Makes, replaces or drops the cell, as the registry's layout has it. Only between rounds. */
  void follow(Registry registry) {
    Address.OfCell wanted = registry.spec().isSmall() ? registry.spec().cell(0) : null;
    if (!Objects.equals(wanted, address)) {
      close();
      address = wanted;
      if (wanted != null) {
        cell = new Cell(wanted, host, account, actor);
        registry.fill(cell);
      }
    }
  }

  boolean exists() {
    return cell != null;
  }

  /** Gives what a delivery to other actors would. */
  Map<Address.OfCell, Applied> apply(Map<Address.OfCell, Delta> deltas) {
    Delta delta = deltas.get(address);
    if (delta == null) {
      return Map.of();
    }
    requireNonNull(cell).apply(delta);
    return Map.of(requireNonNull(address), APPLIED);
  }

  void answer(ForCell request) {
    if (request.call() instanceof Retire retire) {
      // The registry has dropped it already.
      retire.reply().send(Ack.DONE);
    } else if (cell != null && request.cell().equals(address)) {
      cell.answer(request.call());
    } else {
      throw Refusal.stale();
    }
  }

  void copyFor(JobDue job) {
    // The job of a cell that has gone was refused then.
    if (cell != null && !job.copy().isDone()) {
      cell.copyFor(job);
    }
  }

  void tidy() {
    if (cell != null) {
      cell.tidy();
    }
  }

  long bytes() {
    return cell == null ? 0 : cell.bytes(1);
  }

  @Override
  public void close() {
    if (cell != null) {
      cell.close();
    }
    cell = null;
    address = null;
  }
}
