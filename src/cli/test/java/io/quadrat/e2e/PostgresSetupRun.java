package io.quadrat.e2e;

import static io.quadrat.e2e.PostgresSetupTest.addRow;
import static io.quadrat.e2e.PostgresSetupTest.execute;
import static io.quadrat.e2e.PostgresSetupTest.introduce;
import static io.quadrat.e2e.PostgresSetupTest.open;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.store.Database;
import io.quadrat.grid.store.Store;
import io.quadrat.testing.Checks;
import io.quadrat.testing.DatabaseLink;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.PgBouncer;
import io.quadrat.testing.Postgres;
import io.quadrat.testing.Waits;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

/** A database that is late, behind a pool, or has a standby. */
@Timeout(180)
class PostgresSetupRun {
  private final String database = Nodes.postgres().newDatabase();
  @TempDir Path folder;

  @Test
  void aStartWaitsForASlowDatabase() throws Exception {
    try (DatabaseLink link = new DatabaseLink(database)) {
      link.slow(Duration.ofSeconds(3));
      try (Store store =
          openAfterWaiting(() -> Database.postgres(link.url(), null), "slow to connect").join()) {
        assertThat(found(store, 1)).isTrue();
      }
    }
  }

  @Test
  void aStartWaitsForAnEmbeddedDatabaseThatIsLocked() throws Exception {
    CompletableFuture<Store> opened;
    try (Connection other =
        DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("quadrat.db"))) {
      other.createStatement().execute("BEGIN EXCLUSIVE");
      opened = openAfterWaiting(() -> Database.embedded(folder), "");
    }
    try (Store store = opened.join()) {
      assertThat(store.worlds("", "", 1).join().worlds()).isEmpty();
    }
  }

  @Test
  void aStartWaitsForAnAbsentDatabaseButNotWithAWrongPassword() throws Exception {
    try (Postgres postgres = new Postgres()) {
      String url = postgres.newDatabase();
      execute(url, "CREATE USER guarded SUPERUSER PASSWORD 'right'");
      postgres.requirePassword("guarded");
      postgres.stop();
      String guarded = url.replace("user=postgres", "user=guarded");
      CompletableFuture<Store> opened =
          openAfterWaiting(() -> Database.postgres(guarded, "right"), "refused");
      postgres.start();
      opened.join().close();
      assertThatThrownBy(() -> new Store(Database.postgres(guarded, "wrong")))
          .hasMessageContaining("password authentication failed");
      assertThatThrownBy(() -> new Store(Database.postgres(guarded, null)))
          .hasMessageContaining("no password");
    }
  }

  @Test
  void aDeadNodeIsNoticedThoughPgBouncerKeepsItsSession() throws Exception {
    try (PgBouncer pool = new PgBouncer(Nodes.postgres(), folder);
        DatabaseLink link = new DatabaseLink(pool.before(database));
        Store dying = open(link.url(), 1);
        Store watcher = open(pool.before(database), 2);
        Connection older = DriverManager.getConnection(pool.before(database))) {
      assertThat(dying.roster().found().join()).isTrue();
      older.createStatement().execute(addRow(3));
      Waits.await("both are seen", () -> watcher.roster().users().size() == 2);
      assertThat(watcher.roster().hasDisconnected(1, Duration.ZERO)).isFalse();
      link.cut();
      Waits.await("the death is noticed", () -> watcher.roster().hasDisconnected(1, Duration.ZERO));
      link.mend();
      Waits.await("it is back", () -> !watcher.roster().hasDisconnected(1, Duration.ZERO));
      // A node of the release before holds no lock, and is alive for as long as its session.
      Waits.await("its row is overdue", () -> watcher.roster().isOverdue(3));
      assertThat(watcher.roster().users()).containsExactly("node1", "node3");
      assertThatThrownBy(
              () -> open(pool.before(database).replace("user=postgres", "user=stranger"), 4))
          .hasMessageContaining("authentication failed");
    }
  }

  @Test
  void aNodePassesOverAStandbyUntilItIsPromoted() throws Exception {
    try (Postgres primary = new Postgres()) {
      String first = primary.newDatabase();
      try (Postgres standby = primary.standby()) {
        String second = first.replace(":" + primary.port(), ":" + standby.port());
        String both = first.replace("//", "//127.0.0.1:" + standby.port() + ",");
        try (EmbeddedNode node = EmbeddedNode.start(Map.of("database", both))) {
          WorldClient world = node.client().create(Nodes.square());
          world.put(Nodes.points(1, 1));
          primary.stop();
          CompletableFuture<Store> late =
              openAfterWaiting(() -> Database.postgres(second, null), "primary");
          execute(second, "SELECT pg_promote()");
          late.join().close();
          Waits.await(
              "writes work again",
              () -> Checks.succeeds(() -> world.put(Nodes.points(1, 1, 2, 2))));
        }
        try (EmbeddedNode node = EmbeddedNode.start(Map.of("database", second))) {
          assertThat(
                  node.client()
                      .world(node.client().worlds().get(0).getName())
                      .intersect(Shapes.rect(0, 0, 9, 9)))
              .containsExactly(0, 1);
        }
      }
    }
  }

  /** Returns once the start has logged that it waits, for a reason with these words. */
  private static CompletableFuture<Store> openAfterWaiting(
      Supplier<Database> database, String reason) throws Exception {
    CompletableFuture<String> said = new CompletableFuture<>();
    CompletableFuture<Store> opened = new CompletableFuture<>();
    Thread start =
        new Thread(() -> opened.completeAsync(() -> new Store(database.get()), Runnable::run));
    AppenderBase<ILoggingEvent> listener =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            if (Thread.currentThread().equals(start)) {
              said.complete(event.getFormattedMessage());
            }
          }
        };
    Logger log = (Logger) LoggerFactory.getLogger(Database.class);
    listener.start();
    log.addAppender(listener);
    try {
      start.start();
      CompletableFuture.anyOf(said, opened).get(90, TimeUnit.SECONDS);
      assertThat(said.getNow("")).contains("waits for the database", reason);
      return opened;
    } finally {
      log.detachAppender(listener);
    }
  }

  private static boolean found(Store store, long uid) {
    introduce(store, uid);
    return store.roster().found().join();
  }
}
