package io.quadrat.grid.cell;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quadrat.grid.actor.Host;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.budget.WorldWork;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.protocol.CellProtocol.Call;
import io.quadrat.grid.protocol.CellProtocol.CancelJob;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.CellProtocol.Describe;
import io.quadrat.grid.protocol.CellProtocol.Description;
import io.quadrat.grid.protocol.CellProtocol.FindContacts;
import io.quadrat.grid.protocol.CellProtocol.FindPasses;
import io.quadrat.grid.protocol.CellProtocol.Gather;
import io.quadrat.grid.protocol.CellProtocol.JobDue;
import io.quadrat.grid.protocol.CellProtocol.RunDbscan;
import io.quadrat.grid.protocol.CellProtocol.Search;
import io.quadrat.grid.protocol.CellProtocol.SumHeat;
import io.quadrat.grid.protocol.CellProtocol.SumSquares;
import io.quadrat.grid.protocol.CellProtocol.Survey;
import io.quadrat.grid.protocol.RegistryProtocol.Slice;
import io.quadrat.index.collider.ColliderTable;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * What one cell does. {@link CellActor} runs it, or for a small world its registry's actor. Not
 * thread-safe.
 */
public final class Cell implements AutoCloseable {
  final Replica replica;
  private final Host host;
  private final Supplier<WorldAccount> account;
  private final Jobs jobs;
  private int counted;

  /** Its actor must pass what it is told on to {@link #copyFor}. */
  public Cell(
      Address.OfCell address, Host host, Supplier<WorldAccount> account, Consumer<JobDue> actor) {
    this.host = host;
    this.account = account;
    replica = new Replica(address, host.limits());
    jobs = new Jobs(host, account, actor);
    host.meters().cells.incrementAndGet();
  }

  /** Only once it has all its slices. */
  public void answer(Call call) {
    WorldWork work = account.get().work;
    if (call instanceof Search search) {
      search.reply().follow(replica.search(search, work));
    } else if (call instanceof FindContacts find) {
      find.reply().send(replica.contacts(find, account.get()));
    } else if (call instanceof FindPasses find) {
      find.reply().follow(replica.passes(find, work));
    } else if (call instanceof Survey survey) {
      survey.reply().send(replica.survey(survey.capacity()));
    } else if (call instanceof Describe describe) {
      describe.reply().send(new Description(replica.count(), host.address()));
    } else if (call instanceof Gather gather) {
      gather.reply().follow(replica.points(gather, work));
    } else if (call instanceof RunDbscan job) {
      jobs.dbscan(job);
    } else if (call instanceof SumHeat job) {
      jobs.heat(job);
    } else if (call instanceof SumSquares job) {
      jobs.squares(job);
    } else if (call instanceof CancelJob cancel) {
      cancel.reply().send(jobs.cancel(cancel.job()));
    } else {
      throw Refusal.stale();
    }
  }

  public void apply(Delta delta) {
    replica.apply(delta);
    count();
  }

  /** Takes the colliders of its only registry as a table, in place of those in the slice. */
  public void load(Slice slice, ColliderTable colliders) {
    replica.startFrom(colliders);
    load(0, slice);
  }

  void load(int registry, Slice slice) {
    replica.load(registry, slice);
    count();
  }

  public void copyFor(JobDue job) {
    Futures.then(
        replica.isWhole()
            ? Futures.attempt(() -> replica.copy(job, account.get().work))
            : failedFuture(Refusal.again()),
        job.copy()::complete,
        job.copy()::completeExceptionally);
  }

  /** Frees what has not been used for a while. */
  public void tidy() {
    replica.dropUnusedTrackers();
  }

  /** About its heap, if so many nodes feed it. */
  public long bytes(int nodes) {
    return replica.bytes(nodes);
  }

  @Override
  public void close() {
    jobs.close();
    replica.close();
    host.meters().cells.decrementAndGet();
    host.meters().colliders.addAndGet(-counted);
  }

  private void count() {
    if (replica.count() != counted) {
      host.meters().colliders.addAndGet(replica.count() - counted);
      counted = replica.count();
    }
  }
}
