package io.quadrat.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.cli.Ports;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.core.Address;
import io.quadrat.server.Node;
import io.quadrat.testing.Checks;
import io.quadrat.testing.DatabaseLink;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Postgres;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Shape;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Clusters in which one node, or all, lose the database. */
class DatabaseLossRun {
  private static final int SHARDS = 12;
  private static final Shape ALL = Shapes.rect(0, 0, 100, 100);

  private final int seed = Ports.free();
  private final List<Node> nodes = new ArrayList<>();

  /** The first node has the shards' coordinator. */
  @ParameterizedTest
  @CsvSource({"0, false", "1, true"})
  void aNodeThatLosesOnlyItsDatabaseHandsOverWhatItSafelyCan(int victim, boolean silently)
      throws Exception {
    String database = Nodes.postgres().newDatabase();
    try (DatabaseLink link = new DatabaseLink(database)) {
      Node first = start(victim == 0 ? link.url() : database);
      start(victim == 1 ? link.url() : database);
      Node stranded = nodes.get(victim);
      try (Quadrat quadrat = Quadrat.connect("127.0.0.1:" + first.port())) {
        List<WorldClient> sync = new ArrayList<>();
        List<WorldClient> kept = new ArrayList<>();
        BitSet keptShards = new BitSet();
        for (Durability durability :
            List.of(Durability.DURABILITY_RELAXED, Durability.DURABILITY_MEMORY)) {
          WorldClient world = createOn(stranded, quadrat, durability, new BitSet());
          kept.add(world);
          keptShards.set(shardOf(world));
        }
        while (sync.size() < 4) {
          sync.add(createOn(stranded, quadrat, Durability.DURABILITY_SYNC, keptShards));
        }

        if (silently) {
          link.freeze();
        } else {
          link.cut();
        }
        kept.forEach(world -> world.put(Nodes.points(1, 1, 2, 2)));
        sync.forEach(
            world ->
                Waits.await(
                    "it takes writes again",
                    () -> Checks.succeeds(() -> world.put(Nodes.points(1, 1, 2, 2, 3, 3)))));
        Waits.await(
            "only the shards of relaxed worlds stay",
            () -> stranded.grid().host().messenger().shardsHere().equals(keptShards));
        kept.forEach(world -> world.put(Nodes.points(1, 1, 2, 2, 3, 3)));

        link.mend();
        Waits.await(
            "it takes shards again",
            () ->
                stranded.grid().host().messenger().shardsHere().cardinality()
                    > keptShards.cardinality());
        stranded.close();
        try (Quadrat other = Quadrat.connect("127.0.0.1:" + nodes.get(1 - victim).port())) {
          Stream.concat(sync.stream(), kept.stream())
              .forEach(
                  world ->
                      assertThat(other.world(world.name()).intersect(ALL))
                          .containsExactly(0, 1, 2));
        }
      } finally {
        link.mend();
        Nodes.close(nodes);
      }
    }
  }

  @Test
  void aNodeThatGaveAllItsShardsUpTakesSomeAgain() throws Exception {
    String database = Nodes.postgres().newDatabase();
    try (DatabaseLink link = new DatabaseLink(database)) {
      Node stranded = start(link.url());
      try (Quadrat quadrat = Nodes.client(start(database))) {
        List<WorldClient> worlds =
            Stream.generate(
                    () -> createOn(stranded, quadrat, Durability.DURABILITY_SYNC, new BitSet()))
                .limit(4)
                .toList();
        link.cut();
        worlds.forEach(
            world ->
                Waits.await(
                    "it takes writes again",
                    () -> Checks.succeeds(() -> world.put(Nodes.points(2, 2)))));
        Waits.await(
            "it has no shard", () -> stranded.grid().host().messenger().shardsHere().isEmpty());
        link.mend();
        Waits.await(
            "it says that it has the database",
            () ->
                quadrat.status().getNodesList().stream().noneMatch(node -> node.getDatabaseDown()));
        Waits.await(
            "it takes shards again",
            () -> !stranded.grid().host().messenger().shardsHere().isEmpty());
      } finally {
        link.mend();
        Nodes.close(nodes);
      }
    }
  }

  @Test
  void worldsThatHaveMovedToANewNodeAnswerWithoutTheDatabase() {
    try (Postgres postgres = new Postgres()) {
      String database = postgres.newDatabase();
      Node first = start(database);
      try (Quadrat quadrat = Nodes.client(first)) {
        List<WorldClient> worlds =
            Stream.generate(() -> quadrat.create(Nodes.square())).limit(40).toList();
        worlds.forEach(world -> world.put(Nodes.points(1, 1)));
        int used = first.grid().host().messenger().shardsHere().cardinality();
        Node second = start(database);
        Waits.await(
            "half of the shards have moved, and are loaded",
            () ->
                second.grid().host().messenger().shardsHere().cardinality() == used / 2
                    && nodes.stream()
                            .mapToLong(node -> node.grid().host().meters().colliders.get())
                            .sum()
                        == worlds.size());
        postgres.stop();
        try (Quadrat fresh = Quadrat.connect("127.0.0.1:" + second.port())) {
          // For longer than a node waits before it takes an outage for its own.
          Deadline outage = Deadline.after(Duration.ofSeconds(7));
          do {
            worlds.forEach(
                world -> assertThat(fresh.world(world.name()).intersect(ALL)).containsExactly(0));
            LockSupport.parkNanos(500_000_000);
          } while (!outage.hasPassed());
        } finally {
          postgres.start();
        }
      } finally {
        Nodes.close(nodes);
      }
    }
  }

  /** A world with one point, whose registry is on a node, and not in one of these shards. */
  private WorldClient createOn(Node node, Quadrat quadrat, Durability durability, BitSet avoided) {
    while (true) {
      WorldClient world = quadrat.create(Nodes.square().setDurability(durability));
      world.put(Nodes.points(1, 1));
      if (node.grid().host().messenger().isHere(registryOf(world))
          && !avoided.get(shardOf(world))) {
        return world;
      }
      world.delete();
    }
  }

  private int shardOf(WorldClient world) {
    return registryOf(world).shard(SHARDS);
  }

  private Address.OfRegistry registryOf(WorldClient world) {
    return nodes
        .get(0)
        .grid()
        .directory()
        .refresh(world.name(), Deadline.after(Duration.ofSeconds(30)))
        .join()
        .spec()
        .registry(0);
  }

  private Node start(String database) {
    Node node =
        Node.start(
            Map.of(
                "port",
                0,
                "cluster-port",
                nodes.isEmpty() ? seed : Ports.free(),
                "join",
                "127.0.0.1:" + seed,
                "database",
                database,
                "shards",
                SHARDS,
                "warm-up",
                0));
    nodes.add(node);
    node.ready().join();
    Waits.await(
        "all are up",
        () ->
            nodes.stream().allMatch(each -> each.grid().host().nodes().getAsInt() == nodes.size()));
    return node;
  }
}
