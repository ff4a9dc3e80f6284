package io.quadrat.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Status;
import io.quadrat.cli.Ports;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.server.Node;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Postgres;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Shape;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a PostgreSQL may do to its users, and they to it. */
@Order(1)
class PostgresTest {
  private static final Shape ALL = Shapes.rect(0, 0, 100, 100);

  private final String database = Nodes.postgres().newDatabase();

  @Test
  void commitsAreSynchronousAndBoundedWhateverTheServersDefaults() throws SQLException {
    execute("ALTER DATABASE " + name() + " SET synchronous_commit = off");
    try (EmbeddedNode node = start(database)) {
      execute(
          """
          CREATE FUNCTION strict() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            ASSERT current_setting('synchronous_commit') = 'on';
            ASSERT current_setting('lock_timeout') <> '0' AND current_setting('statement_timeout') <> '0';
            RETURN NEW;
          END $$;
          CREATE TRIGGER strict BEFORE INSERT ON quadrat_page FOR EACH ROW EXECUTE FUNCTION strict()
          """);
      WorldClient world = node.client().create(Nodes.square());
      world.put(Nodes.points(1, 1));
      assertThat(world.intersect(ALL)).containsExactly(0);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DELETE FROM quadrat_page WHERE page > 0",
        "DELETE FROM quadrat_page; UPDATE quadrat_registry SET incarnation = 0"
      })
  void commitsThatVanishAreSavedAgainWithTheNextWrite(String loss) throws SQLException {
    try (EmbeddedNode node = start(database)) {
      WorldClient world = node.client().create(Nodes.square().setName("w"));
      Nodes.points(1, 1, 2, 2, 3, 3).forEach(world::put);
      execute(loss);
      world.put(Shapes.collider(3, Shapes.point(4, 4)).build());
    }
    try (EmbeddedNode node = start(database)) {
      assertThat(node.client().world("w").intersect(ALL)).containsExactly(0, 1, 2, 3);
    }
  }

  @Test
  void aWorldThatAFailoverLosesWholeIsSavedAgainUnasked() throws SQLException {
    try (EmbeddedNode node = start(database)) {
      node.client().create(Nodes.square().setName("w")).put(Nodes.points(1, 1, 2, 2));
      execute("TRUNCATE quadrat_page, quadrat_registry, quadrat_world, quadrat_node");
      execute(
          "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()");
      Waits.await("the pages are back", () -> count("quadrat_page") > 0);
    }
    try (EmbeddedNode node = start(database)) {
      assertThat(node.client().world("w").intersect(ALL)).containsExactly(0, 1);
    }
  }

  @Test
  void aLockThatIsNeverGivenUpStopsOnlyItsOwnWorld() throws SQLException {
    try (EmbeddedNode node = start(database);
        Quadrat once = Quadrat.options().retryFor(Duration.ZERO).connect(node.address());
        Connection stuck = DriverManager.getConnection(database)) {
      WorldClient locked = once.create(Nodes.square());
      locked.put(Nodes.points(1, 1));
      stuck.setAutoCommit(false);
      stuck.createStatement().execute("UPDATE quadrat_registry SET incarnation = incarnation");
      Checks.refused(Status.Code.UNAVAILABLE, "locked", () -> locked.put(Nodes.points(2, 2)));
      once.create(Nodes.square()).put(Nodes.points(3, 3));
      stuck.rollback();
      node.client().world(locked.name()).put(Nodes.points(4, 4));
      assertThat(locked.intersect(Shapes.point(4, 4))).containsExactly(0);
    }
  }

  @Test
  void aUserWhoMayNotCreateTablesIsToldAndNeedsThatOnlyOnce() throws SQLException {
    String user = name() + "_user";
    String url = database.replace("user=postgres", "user=" + user);
    execute("CREATE USER " + user + "; REVOKE CREATE ON SCHEMA public FROM public");
    assertThatThrownBy(() -> start(url))
        .hasMessageContainingAll("permission denied", "CREATE on its schema");
    execute("GRANT CREATE ON SCHEMA public TO " + user);
    start(url).close();
    execute("REVOKE CREATE ON SCHEMA public FROM " + user);
    try (EmbeddedNode node = start(url)) {
      node.client().create(Nodes.square()).put(Nodes.points(1, 1));
    }
    assertThat(count("quadrat_page")).isEqualTo(1);
  }

  @Test
  void aNodeThatJoinsWithAnotherDatabaseStaysOut() {
    List<Node> cluster = Nodes.cluster(1, database, Map.of());
    try {
      Node stranger =
          Node.start(
              Map.of(
                  "port",
                  0,
                  "cluster-port",
                  Ports.free(),
                  "join",
                  cluster.get(0).grid().host().address(),
                  "database",
                  Nodes.postgres().newDatabase()));
      assertThatThrownBy(() -> stranger.ready().join()).hasMessageContaining("the same --database");
    } finally {
      Nodes.close(cluster);
    }
  }

  @Test
  void aLoneNodeStaysOffADatabaseThatIsInUse() {
    try (EmbeddedNode owner = start(database)) {
      assertThatThrownBy(() -> start(database)).hasMessageContaining("in use by another cluster");
      assertThat(owner.client().worlds()).isEmpty();
    }
  }

  @Test
  void aCleanStopWaitsUntilTheDatabaseHasTakenItsRelaxedWrites() throws Exception {
    try (Postgres postgres = new Postgres()) {
      List<Node> nodes = Nodes.cluster(2, postgres.newDatabase(), Map.of());
      try (Quadrat quadrat = Quadrat.connect("127.0.0.1:" + nodes.get(0).port())) {
        List<WorldClient> worlds =
            Stream.generate(
                    () ->
                        quadrat.create(Nodes.square().setDurability(Durability.DURABILITY_RELAXED)))
                .limit(8)
                .toList();
        worlds.forEach(world -> world.put(Nodes.points(1, 1)));
        Waits.await(
            "both have worlds",
            () ->
                quadrat.status().getNodesList().stream()
                    .allMatch(node -> node.getRegistryCount() > 0));
        worlds.forEach(world -> world.put(Nodes.points(1, 1)));
        postgres.stop();
        worlds.forEach(world -> world.put(Nodes.points(5, 5)));

        CompletableFuture<Void> stop =
            CompletableFuture.runAsync(nodes.get(1)::close, task -> new Thread(task).start());
        assertThatThrownBy(() -> stop.get(3, TimeUnit.SECONDS))
            .isInstanceOf(TimeoutException.class);
        assertThat(worlds).allMatch(world -> world.intersect(Shapes.point(5, 5)).length == 1);
        postgres.start();
        stop.join();
        assertThat(worlds).allMatch(world -> world.intersect(Shapes.point(5, 5)).length == 1);
      } finally {
        Nodes.close(nodes);
      }
    }
  }

  private static EmbeddedNode start(String url) {
    return EmbeddedNode.start(Map.of("database", url));
  }

  private String name() {
    return database.replaceAll(".*/|\\?.*", "");
  }

  private void execute(String statements) throws SQLException {
    try (Connection connection = DriverManager.getConnection(database)) {
      connection.createStatement().execute(statements);
    }
  }

  private long count(String table) {
    try (Connection connection = DriverManager.getConnection(database);
        ResultSet rows =
            connection.createStatement().executeQuery("SELECT count(*) FROM " + table)) {
      return rows.next() ? rows.getLong(1) : 0;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}
