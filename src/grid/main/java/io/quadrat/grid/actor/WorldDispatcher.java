package io.quadrat.grid.actor;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Adapter;
import akka.dispatch.Dispatcher;
import akka.dispatch.Dispatchers;
import akka.dispatch.ExecutorServiceFactory;
import akka.dispatch.Mailbox;
import akka.dispatch.MessageDispatcher;
import akka.dispatch.MessageDispatcherConfigurator;
import com.typesafe.config.Config;
import io.quadrat.grid.budget.Budget;
import io.quadrat.grid.budget.WorldAccount;
import java.util.List;
import java.util.Map;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import scala.concurrent.duration.FiniteDuration;

/** The Akka dispatcher of all entities. It runs each on the threads of its world. Thread-safe. */
public final class WorldDispatcher {
  public static final String ID = "quadrat-worlds";

  private final Map<akka.actor.ActorRef, Executor> lanes = new ConcurrentHashMap<>();
  private final Executor common;

  public WorldDispatcher(Budget budget) {
    common = budget.common().work.threads;
  }

  public void register(ActorSystem<?> system) {
    Dispatchers dispatchers = system.classicSystem().dispatchers();
    Config config =
        system
            .settings()
            .config()
            .getConfig(ID)
            .withFallback(dispatchers.defaultDispatcherConfig());
    ExecutorServiceFactory threads = Threads::new;
    dispatchers.registerConfigurator(
        ID,
        new MessageDispatcherConfigurator(config, dispatchers.prerequisites()) {
          private final MessageDispatcher dispatcher =
              new Dispatcher(
                  this,
                  ID,
                  config.getInt("throughput"),
                  FiniteDuration.Zero(),
                  (id, unused) -> threads,
                  FiniteDuration.create(1, TimeUnit.SECONDS));

          @Override
          public MessageDispatcher dispatcher() {
            return dispatcher;
          }
        });
  }

  void assign(ActorRef<?> entity, WorldAccount account) {
    lanes.put(Adapter.toClassic(entity), account.work.threads);
  }

  void forget(ActorRef<?> entity) {
    lanes.remove(Adapter.toClassic(entity));
  }

  /**
   * Akka shuts this down whenever no entity is left. The threads belong to the budget, and go on.
   */
  private final class Threads extends AbstractExecutorService {
    @Override
    public void execute(Runnable task) {
      // Akka's task for an actor is its mailbox.
      var actor = task instanceof Mailbox mailbox ? mailbox.actor() : null;
      (actor == null ? common : lanes.getOrDefault(actor.self(), common)).execute(task);
    }

    @Override
    public void shutdown() {}

    @Override
    public List<Runnable> shutdownNow() {
      return List.of();
    }

    @Override
    public boolean isShutdown() {
      return false;
    }

    @Override
    public boolean isTerminated() {
      return false;
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) {
      return false;
    }
  }
}
