package io.quadrat.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.Done;
import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.quadrat.grid.Grid;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Release;
import io.quadrat.grid.node.ProtocolCheck;
import io.quadrat.grid.store.Database;
import io.quadrat.grid.store.Store;
import io.quadrat.server.http.Gate;
import io.quadrat.server.http.Listener;
import io.quadrat.server.http.Origins;
import io.quadrat.server.http.Pages;
import io.quadrat.server.http.Router;
import io.quadrat.server.rpc.Hierarchies;
import io.quadrat.server.rpc.StepLoop;
import io.quadrat.server.security.Pem;
import io.quadrat.server.security.TokenFile;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running node. It only wires the parts together. */
public final class Node implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  private final ActorSystem<Void> system;
  private final Grid grid;
  private final Gate gate;
  private final CompletableFuture<Optional<Refusal>> stopped;
  private final int port;
  private volatile @Nullable Refusal keptOut;

  /**
   * Starts a node. It is listening when this returns, and may still be joining its cluster.
   *
   * @param given settings named as the options of {@code quadrat serve}, such as "port" and "data"
   * @throws Refusal with a sentence that says what is wrong
   */
  public static Node start(Map<String, ?> given) {
    Settings settings = new Settings(given);
    TokenFile tokens =
        settings.has("tokens") ? new TokenFile(Path.of(settings.text("tokens"))) : null;
    SSLContext tls =
        settings.has("tls-cert")
            ? Pem.context(
                Path.of(settings.text("tls-cert")), Path.of(settings.text("tls-key")), null)
            : null;
    checkFree(settings.text("host"), settings.port());
    String behindRelay = settings.config().getString("akka.remote.artery.bind.port");
    checkFree(
        settings.text("cluster-host"),
        behindRelay.isEmpty() ? settings.clusterPort() : Integer.parseInt(behindRelay));
    Store store =
        new Store(
            settings.has("database")
                ? Database.postgres(
                    settings.text("database"),
                    settings.has("database-password") ? settings.text("database-password") : null)
                : Database.embedded(Path.of(settings.text("data"))));
    ActorSystem<Void> system = null;
    try {
      // A lone node's actors take any free port.
      system =
          holding(
              settings.text("host"),
              settings.port(),
              () ->
                  ActorSystem.<Void>create(Behaviors.empty(), Settings.SYSTEM, settings.config()));
      return new Node(settings, system, store, tokens, tls);
    } catch (RuntimeException e) {
      if (system != null) {
        system.terminate();
      }
      store.close();
      throw e;
    }
  }

  private Node(
      Settings settings,
      ActorSystem<Void> system,
      Store store,
      @Nullable TokenFile tokens,
      @Nullable SSLContext tls) {
    this.system = system;

    PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    new JvmMemoryMetrics().bindTo(meters);
    new ProcessorMetrics().bindTo(meters);
    grid = new Grid(system, store, meters);
    grid.relay().serve((step, deadline) -> StepLoop.runRelayed(grid, step, deadline));
    gate = new Gate(grid, meters);
    if (tokens != null) {
      follow(tokens, meters);
    }
    Router router =
        new Router(
            system,
            gate,
            new Origins(
                Set.copyOf(settings.list("cors")), tokens == null && settings.isLoopback("host")),
            meters::scrape,
            new Hierarchies(grid),
            new Pages(settings.text("map-tiles")));
    port =
        new Listener(system, tls, router, grid.host().budget())
            .bind(settings.text("host"), settings.port());
    boolean everywhere = settings.text("host").matches("[0.:\\[\\]]+");
    grid.announce(settings.text(everywhere ? "cluster-host" : "host") + ":" + port);

    CoordinatedShutdown shutdown = CoordinatedShutdown.get(system);
    shutdown.addTask(CoordinatedShutdown.PhaseServiceRequestsDone(), "drain", gate::close);
    shutdown.addTask("shed-shards", "shed", () -> grid.shed().thenApply(shed -> Done.done()));
    shutdown.addTask(
        CoordinatedShutdown.PhaseServiceStop(),
        "fall-silent",
        () ->
            gate.endStreams().whenComplete((done, never) -> grid.host().messenger().fallSilent()));
    CompletableFuture<Ack> warm =
        WarmUp.run(settings, () -> shutdown.getShutdownReason().isEmpty());
    stopped =
        system
            .getWhenTerminated()
            .toCompletableFuture()
            .thenCombine(warm, (done, over) -> done)
            .thenApplyAsync(
                done -> {
                  store.close();
                  return keptOut == null ? causeOf(shutdown) : Optional.of(keptOut);
                });

    LastSavesWait.addTo(shutdown, store, grid.host().messenger());
    if (settings.has("database")) {
      Expulsion.USUAL.watch(
          system, grid::isConnected, () -> stopped.complete(Optional.of(Expulsion.refusal())));
    }
    LOG.info(
        "Quadrat {} listens on {}:{}{}{}",
        Release.VERSION,
        settings.text("host"),
        port,
        tls == null ? "" : " with TLS",
        tokens == null ? "" : ", for holders of a token");
    LOG.info("Data is in {}", store.description());
    if (settings.isClustered()) {
      LOG.info(
          "Joining the cluster as {}, with protocol version {}",
          grid.host().address(),
          ProtocolVersion.CURRENT);
      akka.cluster.Cluster.get(system).registerOnMemberUp(() -> LOG.info("Joined the cluster"));
    }
    // Last, as a cluster that turns this node away stops its actors.
    Futures.then(
        warm.thenCompose(done -> Joiner.join(system, settings, store)),
        joined -> store.sweep(),
        refusal -> {
          keptOut = Refusal.of(refusal);
          system.terminate();
        });
  }

  private void follow(TokenFile file, MeterRegistry meters) {
    gate.accept(file.tokens());
    Gauge.builder("quadrat.tokens.valid", () -> file.isValid() ? 1 : 0).register(meters);
    Runnable reload =
        () -> {
          if (file.reload()) {
            gate.accept(file.tokens());
          }
        };
    system
        .scheduler()
        .scheduleWithFixedDelay(TokenFile.POLL, TokenFile.POLL, reload, system.executionContext());
  }

  private static Optional<Refusal> causeOf(CoordinatedShutdown shutdown) {
    if (Expulsion.hasHappened(shutdown)) {
      return Optional.of(Expulsion.refusal());
    }
    return shutdown
        .getShutdownReason()
        .filter(CoordinatedShutdown.incompatibleConfigurationDetectedReason()::equals)
        .map(reason -> ProtocolCheck.refusal());
  }

  /** Akka would report a taken port as a stack trace. */
  private static void checkFree(String host, int port) {
    holding(host, port, () -> port);
  }

  /** Meanwhile the port takes no connections, and the system gives it to nobody as a free one. */
  private static <T> T holding(String host, int port, Supplier<T> work) {
    try (Socket held = new Socket()) {
      held.setReuseAddress(true);
      held.bind(new InetSocketAddress(host, port));
      return work.get();
    } catch (IOException e) {
      throw Refusal.precondition("cannot listen on " + host + ":" + port + ": " + e.getMessage());
    }
  }

  /** The port for clients. */
  public int port() {
    return port;
  }

  public Grid grid() {
    return grid;
  }

  /**
   * Completes when the node is a member of its cluster and takes calls, or fails if it stops first.
   */
  public CompletableFuture<Node> ready() {
    if (stopped.isDone()) {
      return failedFuture(
          stopped.join().orElseGet(() -> Refusal.unavailable("the node has stopped")));
    }
    return gate.isReady()
        ? completedFuture(this)
        : completedFuture(this)
            .thenComposeAsync(
                Node::ready, CompletableFuture.delayedExecutor(20, TimeUnit.MILLISECONDS));
  }

  /** Completes when the node has stopped, with the cause unless it was asked to. */
  public CompletableFuture<Optional<Refusal>> stopped() {
    return stopped;
  }

  /** Ends the calls in flight, saves everything, leaves the cluster and waits for all that. */
  @Override
  public void close() {
    system.terminate();
    stopped.join();
  }
}
