package io.quadrat.e2e;

import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import akka.actor.AddressFromURIString;
import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import com.google.common.collect.Lists;
import com.typesafe.config.ConfigFactory;
import io.grpc.Status;
import io.quadrat.cli.Ports;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Release;
import io.quadrat.grid.node.Members;
import io.quadrat.server.Node;
import io.quadrat.testing.Checks;
import io.quadrat.testing.NextReleaseSerializer;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Patch;
import io.quadrat.v1.Query;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real nodes beside those of other releases. */
@Order(1)
class UpgradeTest {
  private final String database = Nodes.postgres().newDatabase();

  @Test
  void twoReleasesInARowServeTogetherAndANewTypeIsRefusedByName() {
    List<Node> nodes = new ArrayList<>(Nodes.cluster(1, database, Map.of()));
    nodes.add(
        join(
            nodes.get(0).grid().host().address(),
            Map.of(
                "akka.cluster.roles", List.of(ProtocolVersion.role(ProtocolVersion.CURRENT + 1)),
                "akka.actor.serializers.quadrat", NextReleaseSerializer.class.getName())));
    try (Quadrat present = Nodes.client(nodes.get(0));
        Quadrat next = Nodes.client(nodes.get(1).ready().join())) {
      WorldClient world = next.create(Nodes.square().setDepth(4));
      world.put(Nodes.points(new Random(1).doubles(100_000, 0, 100).toArray()));
      Waits.await(
          "both have cells",
          () -> next.status().getNodesList().stream().allMatch(node -> node.getCellCount() > 0));

      assertThat(present.world(world.name()).intersect(rect(0, 0, 100, 100))).hasSize(50_000);
      assertThat(world.intersect(rect(0, 0, 100, 100))).hasSize(50_000);
      assertThat(present.status().getNodesList())
          .allMatch(node -> node.getVersion().equals(Release.VERSION))
          .extracting(node -> node.getProtocolVersion() - ProtocolVersion.CURRENT)
          .containsExactlyInAnyOrder(0, 1);
      Checks.refused(Status.Code.UNIMPLEMENTED, NextReleaseSerializer.NEW_TYPE, world::cells);
      for (Node node : nodes) {
        node.grid().host().requireProtocol(ProtocolVersion.CURRENT, "the present");
        assertThatThrownBy(
                () -> node.grid().host().requireProtocol(ProtocolVersion.CURRENT + 1, "teleports"))
            .hasMessageContainingAll("teleports", nodes.get(0).grid().host().address());
      }
    } finally {
      Lists.reverse(nodes).forEach(Node::close);
    }
  }

  /** The cluster has the same settings, but no check of its own, as in the first release. */
  @ParameterizedTest
  @ValueSource(strings = {"", "protocol-" + (ProtocolVersion.CURRENT + 2)})
  void aNodeNeverBecomesAMemberOfAClusterThatItCannotServeIn(String role) {
    ActorTestKit kit = bareNode(role);
    try {
      Cluster cluster = Cluster.get(kit.system());
      cluster.manager().tell(Join.create(cluster.selfMember().address()));

      Node node = join(Members.nameOf(cluster.selfMember()), Map.of());

      assertThatThrownBy(() -> node.ready().join())
          .hasMessageContainingAll("stays out", "stop all nodes");
      assertThat(cluster.state().getMembers()).hasSize(1);
    } finally {
      kit.shutdownTestKit();
    }
  }

  @Test
  void aNodeLeavesADatabaseAloneWhileTheFirstReleaseUsesIt() throws SQLException {
    Map<String, Object> settings = Map.of("database", database + "&ApplicationName=quadrat");
    try (Connection released = DriverManager.getConnection(database + "&ApplicationName=quadrat")) {
      assertThatThrownBy(() -> EmbeddedNode.start(settings))
          .hasMessageContainingAll("Quadrat 1.0", "stop all of them");

      assertThat(released.getMetaData().getTables(null, null, "quadrat%", null).next()).isFalse();
    }

    try (EmbeddedNode node = EmbeddedNode.start(settings)) {
      assertThat(node.client().status().getNodesCount()).isEqualTo(1);
    }
  }

  @Test
  void whatIsNewWaitsUntilTheLastNodeOfTheReleaseBeforeHasLeft() {
    List<Node> nodes = Nodes.cluster(2, database, Map.of());
    try (Quadrat quadrat = Nodes.client(nodes.get(0))) {
      WorldClient world = quadrat.create(Nodes.square());
      world.put(Nodes.points(1, 1));
      Collider.Builder point = Shapes.collider(0, Shapes.point(2, 2));
      Query.Builder apart =
          Shapes.intersect(rect(0, 0, 9, 9)).setFilter(Filter.newBuilder().addExcludeGroups(7));
      Map<String, Runnable> uses =
          Map.of(
              "one_way", () -> world.put(point.clone().setOneWay(Shapes.vector(0, 1, 0)).build()),
              "group", () -> world.put(point.clone().setGroup(7).build()),
              "exclude_groups", () -> world.query(apart),
              "patch",
                  () ->
                      world.write(
                          Changes.newBuilder()
                              .addPatch(
                                  Patch.newBuilder().setCollider(Shapes.ref(0)).setLayers(2))));

      ActorTestKit older = bareNode(ProtocolVersion.role(2));
      try {
        String seed = nodes.get(0).grid().host().address();
        Cluster.get(older.system())
            .manager()
            .tell(Join.create(AddressFromURIString.parse("akka://quadrat@" + seed)));
        Waits.await("it is a member", () -> !Checks.succeeds(uses.get("exclude_groups")));
        uses.forEach(
            (feature, use) ->
                Checks.refused(
                    Status.Code.FAILED_PRECONDITION,
                    "cannot use " + feature + " while a node of Quadrat 1.1",
                    use));
      } finally {
        older.shutdownTestKit();
      }

      Waits.await("it has left", () -> Checks.succeeds(uses.get("exclude_groups")));
      assertThat(world.get(0)).isEqualTo(Nodes.points(1, 1));
      uses.values().forEach(Runnable::run);
      // It has mostly left before it saw itself up, and must not be waited for when shards are
      // placed.
      assertThat(quadrat.create(Nodes.square().setDepth(5)).intersect(rect(0, 0, 100, 100)))
          .isEmpty();
    } finally {
      Lists.reverse(nodes).forEach(Node::close);
    }
  }

  /** Such a node has read the storage format, and would not look again before it joins. */
  @Test
  void aGroupWaitsForANodeOfTheReleaseBeforeThatIsStartingAndThenKeepsSuchNodesOut()
      throws SQLException {
    Collider grouped = Shapes.collider(1, Shapes.point(2, 2)).setGroup(7).build();
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("database", database))) {
      WorldClient world =
          node.client().create(Nodes.square().setDurability(Durability.DURABILITY_RELAXED));
      try (Connection starting =
          DriverManager.getConnection(database + "&ApplicationName=quadrat protocol 2")) {
        Checks.refused(
            Status.Code.FAILED_PRECONDITION, "'quadrat protocol 2'", () -> world.put(grouped));
        assertThat(world.get(1)).isEmpty();
        assertThat(formatOf(starting)).isEqualTo(1);
      }
      try (Connection other = DriverManager.getConnection(database)) {
        Waits.await("its session has ended", () -> Checks.succeeds(() -> world.put(grouped)));
        assertThat(formatOf(other)).isEqualTo(3);
      }
    }
  }

  private static int formatOf(Connection database) throws SQLException {
    try (ResultSet row =
        database.createStatement().executeQuery("SELECT version FROM quadrat_format")) {
      row.next();
      return row.getInt(1);
    }
  }

  /** With the same settings as a node, but none of its actors and no check of its own. */
  private static ActorTestKit bareNode(String role) {
    return ActorTestKit.create(
        "quadrat",
        ConfigFactory.parseString(
                "akka { cluster.roles = ["
                    + role
                    + "], remote.artery.canonical { hostname = 127.0.0.1, port = 0 } }")
            .withFallback(
                ConfigFactory.parseResources("quadrat.conf")
                    .withoutPath("akka.cluster.configuration-compatibility-check"))
            .resolve());
  }

  private Node join(String seed, Map<String, ?> more) {
    Map<String, Object> settings = new HashMap<>(more);
    settings.putAll(
        Map.of("port", 0, "cluster-port", Ports.free(), "join", seed, "database", database));
    return Node.start(settings);
  }
}
