package io.quadrat.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.store.Database;
import io.quadrat.grid.store.Roster;
import io.quadrat.grid.store.Store;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Durability;
import io.quadrat.work.Deadline;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** PostgreSQL as people run it: with other defaults, or published. */
@Order(1)
@Timeout(180)
class PostgresSetupTest {
  private static final String LOCK = "SELECT pg_advisory_xact_lock(" + 0x7175616472617401L + ")";
  private static final String WAITING =
      "SELECT count(*) FROM pg_locks JOIN pg_database ON oid = database WHERE NOT granted AND datname = current_database()";

  private final String database = Nodes.postgres().newDatabase();

  @ParameterizedTest
  @ValueSource(strings = {"repeatable read", "serializable"})
  void oneOfTwoFoundersWinsWhateverTheDefaultIsolation(String level) throws SQLException {
    execute(
        database,
        "ALTER DATABASE " + name() + " SET default_transaction_isolation = '" + level + "'");
    try (Store first = open(database, 1);
        Store second = open(database, 2);
        Connection holder = inTransaction(LOCK)) {
      CompletableFuture<Boolean> one = queued(1, first.roster()::found);
      CompletableFuture<Boolean> other = queued(2, second.roster()::found);
      holder.commit();
      assertThat(one.join()).isTrue();
      assertThat(other.join()).isFalse();
      assertThat(number(database, "SELECT sum(uid) FROM quadrat_node")).isEqualTo(1);
    }
  }

  @Test
  void aFounderGivesWayToOneOfTheReleaseBeforeThatCannotSeeIt() throws SQLException {
    try (Store store = open(database, 1);
        Connection holder = inTransaction(LOCK)) {
      CompletableFuture<Boolean> founded = queued(1, store.roster()::found);
      CompletableFuture<?> older =
          queued(
              2, () -> withOldSnapshot(addRow(2) + " WHERE NOT EXISTS (SELECT FROM quadrat_node)"));
      holder.commit();
      older.join();
      assertThat(founded.join()).isFalse();
      assertThat(number(database, "SELECT sum(uid) FROM quadrat_node")).isEqualTo(2);
    }
  }

  @Test
  void aNodeOfTheReleaseBeforeCannotExpelTheOneThatExpelledIt() throws SQLException {
    try (Store store = open(database, 1)) {
      assertThat(store.roster().found().join()).isTrue();
      execute(database, addRow(2));
      try (Connection holder = inTransaction(LOCK)) {
        CompletableFuture<Boolean> expelled =
            queued(1, () -> store.roster().expel(2, "node2", Deadline.never()));
        CompletableFuture<?> older =
            queued(
                2, () -> withOldSnapshot("UPDATE quadrat_node SET expelled = true WHERE uid = 1"));
        holder.commit();
        assertThat(expelled.join()).isTrue();
        assertThatThrownBy(older::join).hasMessageContaining("could not serialize");
      }
    }
  }

  @Test
  void theFormatRisesInADatabaseThatIsPublished() throws SQLException {
    open(database, 1).close();
    // As the release before left it.
    execute(
        database,
        "ALTER TABLE quadrat_format REPLICA IDENTITY DEFAULT; CREATE PUBLICATION everything FOR ALL TABLES");
    try (Connection backup = inTransaction("LOCK quadrat_format IN ACCESS SHARE MODE")) {
      open(database, 1).close();
      backup.commit();
    }
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("database", database))) {
      WorldClient world =
          node.client().create(Nodes.square().setDurability(Durability.DURABILITY_MEMORY));
      world.put(Nodes.points(1, 1));
      assertThat(number(database, "SELECT version FROM quadrat_format")).isEqualTo(3);
    }
    assertThat(
            number(
                database,
                "SELECT count(*) FROM pg_class WHERE relname LIKE 'quadrat%' AND relkind = 'r' AND relreplident = 'd' AND NOT EXISTS (SELECT FROM pg_index WHERE indrelid = oid AND indisprimary)"))
        .isZero();
  }

  @Test
  void aWrongUrlEndsTheStart() {
    assertThatThrownBy(() -> open(database.replace(name(), "other"), 1))
        .hasMessageContaining("\"other\" does not exist");
    assertThatThrownBy(() -> open(database + "&sslmode=require", 1)).hasMessageContaining("SSL");
    assertThatThrownBy(() -> open("jdbc:postgresql://127.0.0.1:port/quadrat", 1))
        .hasMessageContaining("must be a URL like");
  }

  static Store open(String url, long uid) {
    Store store = new Store(Database.postgres(url, null));
    introduce(store, uid);
    return store;
  }

  static void introduce(Store store, long uid) {
    store.roster().introduce(new Roster.Self(uid, "node" + uid, Set::of, () -> {}));
  }

  /** Starts work, and returns when it has this place in the queue for the lock. */
  private <T> CompletableFuture<T> queued(int place, Supplier<CompletableFuture<T>> work) {
    CompletableFuture<T> started = work.get();
    Waits.await("it waits for the lock", () -> number(database, WAITING) == place);
    return started;
  }

  /** What 1.1 does where the default is REPEATABLE READ. */
  private CompletableFuture<Void> withOldSnapshot(String change) {
    return CompletableFuture.runAsync(
        () ->
            execute(
                database,
                "BEGIN ISOLATION LEVEL REPEATABLE READ; " + LOCK + "; " + change + "; COMMIT"),
        task -> new Thread(task).start());
  }

  static String addRow(long uid) {
    return "INSERT INTO quadrat_node SELECT %d, 'node%d', pg_backend_pid(), now(), false, pg_postmaster_start_time()"
        .formatted(uid, uid);
  }

  private Connection inTransaction(String statement) throws SQLException {
    Connection connection = DriverManager.getConnection(database);
    connection.setAutoCommit(false);
    connection.createStatement().execute(statement);
    return connection;
  }

  private String name() {
    return database.replaceAll(".*/|\\?.*", "");
  }

  static void execute(String url, String statements) {
    try (Connection connection = DriverManager.getConnection(url)) {
      connection.createStatement().execute(statements);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private static long number(String url, String query) {
    try (Connection connection = DriverManager.getConnection(url);
        ResultSet rows = connection.createStatement().executeQuery(query)) {
      return rows.next() ? rows.getLong(1) : 0;
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}
