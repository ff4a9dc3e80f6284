package io.quadrat.grid.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.quadrat.grid.core.Refusal;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnknownHostException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.postgresql.Driver;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Connections to one database, and all in which the two kinds differ. */
public final class Database implements AutoCloseable {
  static final int READERS = 4;

  private static final Logger LOG = LoggerFactory.getLogger(Database.class);
  private static final Duration RETRY = Duration.ofMillis(250);
  private static final Duration REMINDER = Duration.ofSeconds(15);

  /** Insufficient privilege, and no schema to create in. */
  private static final Set<String> NO_PRIVILEGE = Set.of("42501", "3F000");

  private static final int TIMEOUT_SECONDS = 5;

  private static final String SESSION_SETTINGS =
      String.join(
          ";",
          // What is read after the wait for a lock must include the work of its last holder.
          "SET default_transaction_isolation = 'read committed'",
          // A paused node must not hold the row locks that its successor needs.
          "SET idle_in_transaction_session_timeout = '4s'",
          "SET lock_timeout = '2s'",
          "SET statement_timeout = '50s'",
          // The server then ends the session of a machine that has vanished.
          "SET tcp_keepalives_idle = 5",
          "SET tcp_keepalives_interval = 2",
          "SET tcp_keepalives_count = 3",
          // A commit must be on disk, and on any synchronous standby, when it returns.
          "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') IN ('off', 'local')",
          // The URL may name the sessions, but not as those of another protocol.
          "SELECT set_config('application_name', '"
              + Sessions.OWN
              + "', false) WHERE current_setting('application_name') = '"
              + Sessions.UNVERSIONED
              + "'");

  private final HikariDataSource pool;
  private final @Nullable FileChannel lock;
  private final String description;
  private final HikariConfig config;

  /** The body of a transaction. */
  interface Work<T> {
    T run(Sql sql) throws SQLException;
  }

  private Database(HikariConfig config, @Nullable FileChannel lock, String description) {
    config.setPoolName("database");
    config.setMaximumPoolSize(READERS + 2);
    config.setMinimumIdle(1);
    config.setConnectionTimeout(2000);
    config.setValidationTimeout(1000);
    config.setInitializationFailTimeout(-1);
    this.pool = new HikariDataSource(config);
    this.lock = lock;
    this.config = config;
    this.description = description;
  }

  /** Opens SQLite in a folder, which no other process may be using. */
  public static Database embedded(Path folder) {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl("jdbc:sqlite:" + folder.resolve("quadrat.db").toUri());
    config.setConnectionInitSql("PRAGMA journal_size_limit = 1048576");
    config.addDataSourceProperty("synchronous", "FULL");
    config.addDataSourceProperty("busy_timeout", TIMEOUT_SECONDS * 1000 + "");
    return new Database(config, lock(folder), folder.toString());
  }

  /** Connects to PostgreSQL by a JDBC URL. */
  public static Database postgres(String url, @Nullable String password) {
    if (Driver.parseURL(url, null) == null) {
      throw Refusal.invalid(
          "the database must be a URL like jdbc:postgresql://HOST:5432/NAME?user=USER");
    }
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(url);
    config.setPassword(password);
    config.setConnectionInitSql(SESSION_SETTINGS);
    config.addDataSourceProperty("connectTimeout", TIMEOUT_SECONDS + "");
    config.addDataSourceProperty("socketTimeout", "60");
    // The pool would otherwise give a slow login only as long as a caller waits.
    config.addDataSourceProperty("loginTimeout", "0");
    config.addDataSourceProperty("targetServerType", "primary");
    config.addDataSourceProperty("ApplicationName", Sessions.OWN);
    return new Database(config, null, url.replaceFirst("\\?.*", ""));
  }

  private static FileChannel lock(Path folder) {
    try {
      Files.createDirectories(folder);
      FileChannel channel =
          FileChannel.open(
              folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (channel.tryLock() != null) {
        return channel;
      }
      channel.close();
      throw new OverlappingFileLockException();
    } catch (OverlappingFileLockException e) {
      throw Refusal.precondition("the data folder " + folder + " is in use by another node");
    } catch (IOException e) {
      throw Refusal.precondition("the data folder " + folder + " cannot be used: " + e);
    }
  }

  public boolean isEmbedded() {
    return lock != null;
  }

  /** Null for PostgreSQL. */
  @Nullable Path folder() {
    return isEmbedded() ? Path.of(description) : null;
  }

  /** Where it is, without any password. */
  public String description() {
    return description;
  }

  /** Commits the work, or throws a refusal that gives the cause. */
  <T> T transaction(Work<T> work) {
    return connected(
        sql -> {
          sql.connection().setAutoCommit(false);
          T result = work.run(sql);
          sql.connection().commit();
          return result;
        });
  }

  /** Runs each statement in a transaction of its own. */
  <T> T connected(Work<T> work) {
    try (Connection connection = pool.getConnection()) {
      try {
        return work.run(new Sql(connection));
      } catch (SQLException e) {
        // On a full disk SQLite ends the transaction unknown to its driver, which would then
        // commit each later statement on its own.
        pool.evictConnection(connection);
        throw e;
      }
    } catch (SQLException e) {
      throw new DatabaseFailure(e);
    }
  }

  /** For a node's start: repeats the work while the database is slow or away, and logs that. */
  <T> T patiently(Supplier<T> work) {
    Deadline reminder = Deadline.after(Duration.ZERO);
    while (true) {
      try {
        return work.get();
      } catch (DatabaseFailure failure) {
        if (!failure.mayPass || Thread.currentThread().isInterrupted()) {
          throw failure;
        }
        if (reminder.hasPassed()) {
          reminder = Deadline.after(REMINDER);
          LOG.warn("This node waits for the database {}: {}", description, failure.reason);
        }
        LockSupport.parkNanos(RETRY.toNanos());
      }
    }
  }

  /** After an outage, the pool would find each broken connection only by failing some work. */
  void dropIdleConnections() {
    pool.getHikariPoolMXBean().softEvictConnections();
  }

  /** A session on PostgreSQL that is no part of the pool, and gives up sooner. */
  Connection connectApart() throws SQLException {
    Properties properties = new Properties();
    properties.putAll(config.getDataSourceProperties());
    properties.setProperty("socketTimeout", TIMEOUT_SECONDS + "");
    if (config.getPassword() != null) {
      properties.setProperty("password", config.getPassword());
    }
    Connection connection = DriverManager.getConnection(config.getJdbcUrl(), properties);
    try (Statement statement = connection.createStatement()) {
      statement.execute(SESSION_SETTINGS);
      return connection;
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  static String causeOf(SQLException failure) {
    SQLException cause = failure.getCause() instanceof SQLException inner ? inner : failure;
    String text = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
    if (cause.getCause() instanceof UnknownHostException unknown) {
      return "its host is unknown: " + unknown.getMessage();
    }
    return NO_PRIVILEGE.contains(String.valueOf(cause.getSQLState()))
        ? text
            + "; the user needs USAGE and, at the first start and at upgrades, CREATE on its schema, and must own the quadrat_ tables"
        : text;
  }

  /**
   * Gives the room of deleted pages back. PostgreSQL's own vacuum comes too seldom for ticks.
   * SQLite gives up to so many bytes at a time, and returns whether it should be asked to go on.
   */
  boolean reclaim(boolean begun, long bytes) {
    return connected(
        sql -> {
          if (!isEmbedded()) {
            sql.execute("VACUUM (SKIP_LOCKED, TRUNCATE false) quadrat_page");
            return false;
          }
          long free = sql.number("PRAGMA freelist_count");
          if (!begun && free <= sql.number("PRAGMA page_count") / 2) {
            return false;
          }
          long pages = bytes / sql.number("PRAGMA page_size");
          sql.execute("PRAGMA incremental_vacuum(" + pages + ")");
          sql.execute("PRAGMA wal_checkpoint(PASSIVE)");
          return free > pages && sql.number("PRAGMA freelist_count") < free;
        });
  }

  @Override
  public void close() {
    pool.close();
    try {
      if (lock != null) {
        lock.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
