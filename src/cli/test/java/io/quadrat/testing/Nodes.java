package io.quadrat.testing;

import io.quadrat.cli.Ports;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.grid.Grid;
import io.quadrat.server.Node;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.platform.launcher.LauncherSession;
import org.junit.platform.launcher.LauncherSessionListener;

/**
 * A lone node and a cluster of three over Artery, each started once for all tests that only need
 * worlds.
 */
public final class Nodes implements LauncherSessionListener {
  private static final AtomicInteger WORLDS = new AtomicInteger();
  private static final List<Node> CLUSTER = new ArrayList<>();
  private static final List<Quadrat> CLIENTS = new ArrayList<>();
  private static EmbeddedNode lone;
  private static Postgres postgres;

  public static synchronized EmbeddedNode lone() {
    lone = lone == null ? EmbeddedNode.start() : lone;
    return lone;
  }

  public static Quadrat one() {
    return lone().client();
  }

  public static synchronized Postgres postgres() {
    postgres = postgres == null ? new Postgres() : postgres;
    return postgres;
  }

  /** A client of one node of the cluster. It does not retry, so that no fault is hidden. */
  public static synchronized Quadrat three(int node) {
    if (CLUSTER.isEmpty()) {
      CLUSTER.addAll(
          cluster(
              3,
              postgres().newDatabase(),
              Map.of(
                  "akka.actor.serializers.quadrat",
                  LossySerializer.class.getName(),
                  // Its worlds end with the tests, so it stops without handing them over.
                  "akka.coordinated-shutdown.run-by-actor-system-terminate",
                  false,
                  "akka.jvm-shutdown-hooks",
                  false)));
      CLUSTER.forEach(each -> CLIENTS.add(client(each)));
    }
    return CLIENTS.get(node % 3);
  }

  public static Grid grid(int node) {
    three(node);
    return CLUSTER.get(node).grid();
  }

  /** The lone node for 1, or one of the cluster for 3. */
  public static Quadrat of(int nodes) {
    return nodes == 1 ? one() : three(0);
  }

  public static Quadrat client(Node node) {
    return Quadrat.options().retryFor(Duration.ZERO).connect("127.0.0.1:" + node.port());
  }

  /** Starts nodes together, and waits until all are up. */
  public static List<Node> cluster(int size, String database, Map<String, ?> more) {
    List<Integer> ports = Stream.generate(Ports::free).limit(size).toList();
    List<Node> nodes =
        ports.stream()
            .map(
                port ->
                    CompletableFuture.supplyAsync(
                        () -> {
                          Map<String, Object> settings =
                              new HashMap<>(
                                  Map.of(
                                      "port",
                                      0,
                                      "cluster-port",
                                      port,
                                      "join",
                                      "127.0.0.1:" + ports.get(0),
                                      "database",
                                      database));
                          settings.put("akka.cluster.retry-unsuccessful-join-after", "500ms");
                          settings.put("akka.cluster.seed-node-timeout", "500ms");
                          settings.putAll(more);
                          return Node.start(settings);
                        },
                        task -> new Thread(task).start()))
            .toList()
            .stream()
            .map(CompletableFuture::join)
            .toList();
    Waits.await(
        "the cluster has formed",
        () ->
            nodes.stream()
                .allMatch(
                    node ->
                        node.grid().host().nodes().getAsInt() == size
                            && node.grid().host().leased().getAsBoolean()));
    return nodes;
  }

  public static void close(List<Node> nodes) {
    nodes.stream()
        .map(node -> CompletableFuture.runAsync(node::close, task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
  }

  /** A planar world from 0 to 100 with a new name. */
  public static World.Builder square() {
    return World.newBuilder()
        .setName("w" + WORLDS.incrementAndGet())
        .setBounds(Shapes.bounds(0, 0, 100, 100));
  }

  public static World.Builder globe() {
    return square().clearBounds().setSpace(Space.SPACE_GEOGRAPHIC);
  }

  /** Points from x0, y0, x1, y1, ..., with ids from 0. */
  public static List<Collider> points(double... xy) {
    return IntStream.range(0, xy.length / 2)
        .mapToObj(id -> Shapes.collider(id, Shapes.point(xy[2 * id], xy[2 * id + 1])).build())
        .toList();
  }

  @Override
  public void launcherSessionClosed(LauncherSession session) {
    CLIENTS.forEach(Quadrat::close);
    close(CLUSTER);
    if (lone != null) {
      lone.close();
    }
    if (postgres != null) {
      postgres.close();
    }
  }
}
