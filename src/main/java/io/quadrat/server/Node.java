package io.quadrat.server;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import akka.http.javadsl.ConnectionContext;
import akka.http.javadsl.Http;
import akka.http.javadsl.HttpsConnectionContext;
import akka.http.javadsl.ServerBuilder;
import akka.management.cluster.bootstrap.ClusterBootstrap;
import akka.management.javadsl.AkkaManagement;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.quadrat.grid.Grid;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.store.Database;
import io.quadrat.grid.store.Store;
import io.quadrat.server.http.Gate;
import io.quadrat.server.http.Origins;
import io.quadrat.server.http.Pages;
import io.quadrat.server.http.Router;
import io.quadrat.server.rpc.Hierarchies;
import io.quadrat.server.rpc.NodeRpc;
import io.quadrat.server.security.Pem;
import io.quadrat.server.security.Tokens;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running node. It only wires the parts together. */
public final class Node implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);

  private final ActorSystem<Void> system;
  private final Grid grid;
  private final Gate gate;
  private final CompletableFuture<Boolean> stopped;
  private final int port;

  /**
   * Starts a node. It is listening when this returns, and may still be joining its cluster.
   *
   * @param given settings named as the options of {@code quadrat serve}, such as "port" and "data"
   * @throws Refusal with a sentence that says what is wrong
   */
  public static Node start(Map<String, ?> given) {
    Settings settings = new Settings(given);
    Tokens tokens =
        settings.has("tokens") ? Tokens.read(Path.of(settings.text("tokens"))) : Tokens.NONE;
    HttpsConnectionContext tls =
        settings.has("tls-cert")
            ? ConnectionContext.httpsServer(
                Pem.context(
                    Path.of(settings.text("tls-cert")), Path.of(settings.text("tls-key")), null))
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
      system = ActorSystem.create(Behaviors.empty(), Settings.SYSTEM, settings.config());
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
      Tokens tokens,
      @Nullable HttpsConnectionContext tls) {
    this.system = system;
    join(settings, system);
    PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    new JvmMemoryMetrics().bindTo(meters);
    new ProcessorMetrics().bindTo(meters);
    grid = new Grid(system, store, meters);
    gate = new Gate(grid, tokens, meters);
    Router router =
        new Router(
            system,
            gate,
            new Origins(
                Set.copyOf(settings.list("cors")), tokens.isEmpty() && settings.isLoopback("host")),
            meters::scrape,
            new Hierarchies(grid),
            new Pages(settings.text("map-tiles")));
    ServerBuilder server = Http.get(system).newServerAt(settings.text("host"), settings.port());
    port =
        (tls == null ? server : server.enableHttps(tls))
            .bind(router::handle)
            .toCompletableFuture()
            .join()
            .localAddress()
            .getPort();

    CoordinatedShutdown shutdown = CoordinatedShutdown.get(system);
    shutdown.addTask(CoordinatedShutdown.PhaseServiceRequestsDone(), "drain", gate::close);
    stopped =
        system
            .getWhenTerminated()
            .toCompletableFuture()
            .thenApplyAsync(
                done -> {
                  store.close();
                  return Expulsion.hasHappened(shutdown);
                });

    if (settings.isClustered()) {
      Expulsion.USUAL.watch(system, grid.host().leased(), () -> stopped.complete(true));
    }
    LOG.info(
        "Quadrat {} listens on {}:{}{}{}",
        NodeRpc.VERSION,
        settings.text("host"),
        port,
        tls == null ? "" : " with TLS",
        tokens.isEmpty() ? "" : ", for holders of a token");
    LOG.info("Data is in {}", store.description());
    if (settings.isClustered()) {
      LOG.info("Joining the cluster as {}", grid.host().address());
      akka.cluster.Cluster.get(system).registerOnMemberUp(() -> LOG.info("Joined the cluster"));
    }
  }

  private static void join(Settings settings, ActorSystem<Void> system) {
    if (settings.has("bootstrap")) {
      AkkaManagement.get(system).start().toCompletableFuture().join();
      ClusterBootstrap.get(system).start();
    } else if (!settings.has("join")) {
      Cluster.get(system).manager().tell(Join.create(Cluster.get(system).selfMember().address()));
    }
  }

  /** Akka would report this as a stack trace. */
  private static void checkFree(String host, int port) {
    try (ServerSocket probe = new ServerSocket()) {
      probe.bind(new InetSocketAddress(host, port));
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

  /** Completes when the node is a member of its cluster and takes calls. */
  public CompletableFuture<Node> ready() {
    return gate.isReady()
        ? completedFuture(this)
        : grid.host().post().later(Duration.ofMillis(20), this::ready);
  }

  /** Completes when the node has stopped, with true if its cluster threw it out. */
  public CompletableFuture<Boolean> stopped() {
    return stopped;
  }

  /** Ends the calls in flight, saves everything, leaves the cluster and waits for all that. */
  @Override
  public void close() {
    system.terminate();
    stopped.join();
  }
}
