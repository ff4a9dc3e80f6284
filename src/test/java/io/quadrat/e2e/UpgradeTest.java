package io.quadrat.e2e;

import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import com.google.common.collect.Lists;
import com.typesafe.config.ConfigFactory;
import io.grpc.Status;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Release;
import io.quadrat.grid.node.Members;
import io.quadrat.server.Node;
import io.quadrat.testing.Checks;
import io.quadrat.testing.NextReleaseSerializer;
import io.quadrat.testing.Nodes;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real nodes beside those of other releases. */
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
      Checks.await(
          "both have cells",
          () -> next.status().getNodesList().stream().allMatch(node -> node.getCellCount() > 0));

      assertThat(present.world(world.name()).intersect(rect(0, 0, 100, 100))).hasSize(50_000);
      assertThat(world.intersect(rect(0, 0, 100, 100))).hasSize(50_000);
      assertThat(present.status().getNodesList())
          .allMatch(node -> node.getVersion().equals(Release.VERSION))
          .extracting(node -> node.getProtocolVersion() - ProtocolVersion.CURRENT)
          .containsExactlyInAnyOrder(0, 1);
      Checks.refused(Status.Code.UNIMPLEMENTED, NextReleaseSerializer.NEW_TYPE, world::cells);
    } finally {
      Lists.reverse(nodes).forEach(Node::close);
    }
  }

  /** The cluster has the same settings, but no check of its own, as in the first release. */
  @ParameterizedTest
  @ValueSource(strings = {"", "protocol-" + (ProtocolVersion.CURRENT + 2)})
  void aNodeNeverBecomesAMemberOfAClusterThatItCannotServeIn(String role) {
    ActorTestKit kit =
        ActorTestKit.create(
            "quadrat",
            ConfigFactory.parseString(
                    "akka { cluster.roles = ["
                        + role
                        + "], remote.artery.canonical { hostname = 127.0.0.1, port = 0 } }")
                .withFallback(
                    ConfigFactory.parseResources("quadrat.conf")
                        .withoutPath("akka.cluster.configuration-compatibility-check"))
                .resolve());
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

  private Node join(String seed, Map<String, ?> more) {
    Map<String, Object> settings = new HashMap<>(more);
    settings.putAll(
        Map.of("port", 0, "cluster-port", Nodes.freePort(), "join", seed, "database", database));
    return Node.start(settings);
  }
}
