package io.quadrat.grid.world;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.cell.CellProtocol.Condition;
import io.quadrat.grid.cell.CellProtocol.Survey;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Entity;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.registry.RegistryProtocol.Count;
import io.quadrat.grid.registry.RegistryProtocol.Counted;
import io.quadrat.grid.store.Store;
import io.quadrat.grid.store.StoredWorld;
import io.quadrat.grid.world.WorldProtocol.Clear;
import io.quadrat.grid.world.WorldProtocol.Create;
import io.quadrat.grid.world.WorldProtocol.Delete;
import io.quadrat.grid.world.WorldProtocol.InUse;
import io.quadrat.grid.world.WorldProtocol.Rebalance;
import io.quadrat.grid.world.WorldProtocol.Resolve;
import io.quadrat.grid.world.WorldProtocol.Update;
import io.quadrat.grid.world.WorldProtocol.Usage;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The entity for one world. It changes generations one at a time, and surveys the world while it is
 * in use.
 */
public final class WorldActor extends Entity {
  private static final Duration SURVEY_EVERY = Duration.ofSeconds(1);

  /** Long enough for cells that were just emptied to merge. */
  private static final Duration SURVEY_FOR = SURVEY_EVERY.multipliedBy(2L * Balancer.CALM_SURVEYS);

  private final String name;
  private final Handover handover;
  private final Balancer balancer = new Balancer();
  private StoredWorld stored = StoredWorld.ABSENT;
  private boolean busy;
  private boolean surveying;
  private @Nullable Reply<?> changing;
  private Deadline inUse = Deadline.after(Duration.ZERO);
  private Deadline surveyed = inUse;

  public WorldActor(Setup setup, Address.OfWorld address, Store store) {
    super(setup);
    name = address.name();
    handover = new Handover(host, store, name);
    on(Create.class, this::onCreate);
    answer(Resolve.class, resolve -> use());
    on(Update.class, this::onUpdate);
    on(Rebalance.class, (rebalance, reply) -> survey(use(), reply));
    on(
        Clear.class,
        (clear, reply) ->
            change(
                handover.to(stored, Generations.first(use().settings())), reply, () -> Ack.DONE));
    on(Delete.class, this::onDelete);
    answer(
        InUse.class,
        ask ->
            new Usage(
                stored.current() != null
                    && stored.current().id() == ask.id()
                    && !inUse.hasPassed()));
    change(handover.load(), null, () -> Ack.DONE);
  }

  @Override
  protected boolean mustWait(Object request) {
    return busy;
  }

  private void onCreate(Create create, Reply<WorldSpec> reply) {
    if (stored.current() != null) {
      throw new Refusal(Refusal.Code.ALREADY_EXISTS, "the world \"" + name + "\" already exists");
    }
    change(handover.to(stored, Generations.first(create.settings())), reply, this::use);
  }

  private void onUpdate(Update update, Reply<WorldSpec> reply) {
    WorldSpec spec = use();
    WorldSpec next = Generations.updated(spec, update);
    change(
        next.generation() == spec.generation()
            ? completedFuture(stored)
            : handover.to(stored, next),
        reply,
        this::use);
  }

  private void onDelete(Delete delete, Reply<Ack> reply) {
    use();
    change(handover.to(stored, null), reply, () -> Ack.DONE);
  }

  private WorldSpec use() {
    WorldSpec spec = stored.current();
    if (spec == null) {
      throw Refusal.notFound("there is no world \"" + name + "\"");
    }
    inUse = Deadline.after(host.idleAfter());
    surveyed = Deadline.after(Collections.min(List.of(SURVEY_FOR, host.idleAfter())));
    after("tick", SURVEY_EVERY, this::onTick);
    return spec;
  }

  /**
   * Holds all calls until the change has ended. After a failure only the database knows the state.
   */
  private <R> void change(
      CompletableFuture<StoredWorld> work, @Nullable Reply<R> reply, Supplier<R> result) {
    busy = true;
    changing = reply;
    when(
        work,
        next -> {
          stored = next;
          busy = false;
          changing = null;
          if (reply != null) {
            reply.send(result.get());
          }
          after("tick", SURVEY_EVERY, this::onTick);
          release();
        },
        failure -> {
          refuseChange(failure);
          passivate(Refusal.of(failure));
        });
  }

  private void refuseChange(Throwable failure) {
    if (changing != null) {
      changing.refuse(failure);
      changing = null;
    }
  }

  private void onTick() {
    WorldSpec spec = stored.current();
    if (spec == null && !busy) {
      passivate(Refusal.again());
    } else if (spec != null && !surveyed.hasPassed() && !isClosed()) {
      if (!busy && !surveying) {
        survey(spec, null);
      }
      after("tick", SURVEY_EVERY, this::onTick);
    }
  }

  /**
   * Counting also wakes any registry that died with its node, so that its colliders still expire.
   */
  private void survey(WorldSpec spec, @Nullable Reply<WorldSpec> reply) {
    Deadline deadline = host.deadline();
    int nodes = host.nodes().getAsInt();
    surveying = true;
    CompletableFuture<Findings> findings =
        Futures.each(
                spec.registries(),
                index ->
                    host.post()
                        .insist(spec.registry(index), new Count(spec.generation()), deadline))
            .thenCompose(
                counts -> {
                  long total = counts.stream().mapToLong(Counted::count).sum();
                  Survey survey = new Survey(Balancer.capacity(spec.settings(), total, nodes));
                  return Futures.each(
                          spec.settings().adaptive() ? spec.cells().length : 0,
                          cell -> host.post().insist(spec.cell(cell), survey, deadline))
                      .thenApply(
                          cells ->
                              new Findings(
                                  Balancer.registries(spec.registries(), total, nodes),
                                  survey.capacity(),
                                  cells));
                });
    when(
        findings,
        found -> onFindings(spec, found, reply),
        failure -> {
          surveying = false;
          if (reply != null) {
            reply.refuse(Refusal.is(failure, Refusal.Code.STALE) ? Refusal.again() : failure);
          }
        });
  }

  private record Findings(int registries, int capacity, List<Condition> cells) {}

  private void onFindings(WorldSpec spec, Findings found, @Nullable Reply<WorldSpec> reply) {
    surveying = false;
    WorldSpec now = stored.current();
    if (busy
        || isClosed()
        || now == null
        || now.id() != spec.id()
        || now.generation() != spec.generation()) {
      if (reply != null) {
        reply.refuse(Refusal.again());
      }
      return;
    }
    int[] cells =
        spec.settings().adaptive()
            ? balancer.cells(
                spec.cells(),
                found.cells,
                found.capacity,
                1 << host.limits().depth(),
                reply != null)
            : spec.cells();
    boolean regroup = found.registries != spec.registries();
    // A change holds the world's writes, and a failed one drops this actor's state.
    if ((!regroup && Arrays.equals(cells, spec.cells()))
        || host.heapFull().getAsBoolean()
        || handover.store().isFailing()) {
      if (reply != null) {
        reply.send(spec);
      }
    } else if (regroup) {
      change(
          handover.regroup(stored, Generations.withRegistries(spec, found.registries, cells)),
          reply,
          this::use);
    } else {
      change(handover.to(stored, Generations.withCells(spec, cells)), reply, this::use);
    }
  }

  @Override
  protected void onIdle() {
    if (!busy && inUse.hasPassed()) {
      passivate(Refusal.again());
    }
  }

  @Override
  protected void onStop() {
    refuseChange(Refusal.unavailable("the world moved to another node during the change"));
    stop();
  }
}
