package io.quadrat.grid.cell;

import static java.util.Objects.requireNonNull;

import io.quadrat.clustering.Points;
import io.quadrat.grid.cell.CellProtocol.Applied;
import io.quadrat.grid.cell.CellProtocol.CancelJob;
import io.quadrat.grid.cell.CellProtocol.Condition;
import io.quadrat.grid.cell.CellProtocol.Delta;
import io.quadrat.grid.cell.CellProtocol.Describe;
import io.quadrat.grid.cell.CellProtocol.Description;
import io.quadrat.grid.cell.CellProtocol.FindContacts;
import io.quadrat.grid.cell.CellProtocol.Gather;
import io.quadrat.grid.cell.CellProtocol.Retire;
import io.quadrat.grid.cell.CellProtocol.RunDbscan;
import io.quadrat.grid.cell.CellProtocol.Search;
import io.quadrat.grid.cell.CellProtocol.SumHeat;
import io.quadrat.grid.cell.CellProtocol.SumSquares;
import io.quadrat.grid.cell.CellProtocol.Survey;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Entity;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.registry.RegistryProtocol.LoadSlice;
import io.quadrat.grid.registry.RegistryProtocol.Slice;
import io.quadrat.grid.world.WorldProtocol;
import io.quadrat.index.Colliders;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The entity for one cell. It stores nothing, and loads its slices from the registries. */
public final class CellActor extends Entity {
  private final Address.OfCell address;
  private final Replica replica;
  private final Set<Integer> loading = new HashSet<>();
  private @Nullable WorldSettings settings;
  private long surveyedAt = System.nanoTime();
  private long busyNanos;
  private int counted;

  public CellActor(Setup setup, Address.OfCell address) {
    super(setup);
    this.address = address;
    replica = new Replica(address.registries());
    answer(Delta.class, delta -> timed(() -> onDelta(delta)));
    answer(Survey.class, this::onSurvey);
    Jobs jobs = new Jobs(host);
    on(RunDbscan.class, jobs::dbscan);
    answer(CancelJob.class, jobs::cancel);
    answer(
        Gather.class,
        gather ->
            Points.of(
                replica.index().rows(), centres(gather), requireNonNull(settings).dimensions()));
    on(SumHeat.class, (sum, reply) -> jobs.heat(sum, () -> copy(sum.points()), reply));
    on(SumSquares.class, (sum, reply) -> jobs.squares(sum, () -> copy(sum.points()), reply));
    answer(FindContacts.class, find -> timed(() -> replica.contacts(find, host.limits())));
    on(
        Search.class,
        (search, reply) ->
            reply.send(
                timed(() -> replica.search(search.queries(), host.limits(), reply.deadline()))));
    answer(Describe.class, describe -> new Description(replica.index().size(), host.address()));
    answer(Retire.class, retire -> onRetire());
    host.meters().cells.incrementAndGet();
    soon(this::loadMissing);
  }

  @Override
  protected boolean mustWait(Object request) {
    return !replica.isWhole() && !(request instanceof Delta || request instanceof Retire);
  }

  private Applied onDelta(Delta delta) {
    boolean superseded = replica.isSuperseded(delta);
    replica.apply(delta);
    changed();
    return new Applied(superseded, host.heapFull().getAsBoolean());
  }

  private Condition onSurvey(Survey survey) {
    long now = System.nanoTime();
    // A short interval says little about load.
    double busy = busyNanos / Math.max(1e9, (double) (now - surveyedAt));
    surveyedAt = now;
    busyNanos = 0;
    int[] parts =
        SplitPlan.of(
            replica.index().rows(),
            requireNonNull(settings),
            address.path(),
            survey.capacity(),
            busy);
    return new Condition(replica.index().size(), busy, parts);
  }

  private <T> T timed(Supplier<T> work) {
    long start = System.nanoTime();
    T result = work.get();
    busyNanos += System.nanoTime() - start;
    return result;
  }

  private Colliders copy(Gather gather) {
    return replica.index().rows().pick(centres(gather));
  }

  private int[] centres(Gather gather) {
    return replica.centres(gather.selection(), requireNonNull(settings).bounds(), gather.boxes());
  }

  private Ack onRetire() {
    passivate(Refusal.stale());
    return Ack.DONE;
  }

  private void loadMissing() {
    for (int registry : replica.missing()) {
      if (!isClosed() && loading.add(registry)) {
        when(
            host.post()
                .insist(
                    new Address.OfRegistry(address.world(), registry),
                    new LoadSlice(address.epoch(), address.path()),
                    host.deadline()),
            slice -> onSlice(registry, slice),
            // The next call starts the cell afresh.
            failure -> passivate(Refusal.of(failure)));
      }
    }
  }

  private void onSlice(int registry, Slice slice) {
    loading.remove(registry);
    settings = slice.settings();
    replica.load(registry, slice);
    host.meters().reloads.increment();
    changed();
    if (replica.isWhole()) {
      release();
    }
  }

  private void changed() {
    host.meters().colliders.addAndGet(replica.index().size() - counted);
    counted = replica.index().size();
    loadMissing();
  }

  @Override
  protected void onIdle() {
    if (settings != null) {
      when(
          WorldProtocol.isInUse(host, settings.name(), address.world()),
          used -> {
            if (!used) {
              passivate(Refusal.again());
            }
          },
          failure -> {});
    }
  }

  @Override
  protected void onStopped() {
    host.meters().cells.decrementAndGet();
    host.meters().colliders.addAndGet(-counted);
  }
}
