package io.quadrat.grid.store;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import java.sql.SQLException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the tables, and refuses data in a format that is newer than this release. */
final class Schema {
  /**
   * Covers the tables and the encoding of worlds and pages. Each format only adds to the one
   * before. Format 2 has more shapes, rows that hold a pose, and a world's flags and history.
   * Format 3 has rows with a one-way direction or a group, snapshots, worlds that are in memory or
   * end when idle, rows with fixes and visits, and feeds.
   */
  static final int FORMAT = 3;

  private static final Logger LOG = LoggerFactory.getLogger(Schema.class);
  private static final long CREATION_LOCK = 0x7175616472617400L;
  private static final String IDENTIFY_ROWS = "ALTER TABLE quadrat_format REPLICA IDENTITY FULL";

  private Schema() {}

  /** Returns the format that the data has. Waits for a database that is slow or away. */
  static long prepare(Database database) {
    long format = database.patiently(() -> createMissing(database));
    if (!database.isEmbedded()) {
      allowPublishing(database);
    }
    return format;
  }

  /**
   * PostgreSQL refuses to update a published table whose rows have no identity. A backup that is
   * running must not keep the node from starting, nor the others behind this lock.
   */
  private static void allowPublishing(Database database) {
    try {
      database.transaction(
          sql -> {
            if (sql.number(
                    "SELECT count(*) FROM pg_class WHERE oid = 'quadrat_format'::regclass AND relreplident = 'd'")
                > 0) {
              sql.execute("SET LOCAL lock_timeout = '200ms'");
              sql.execute(IDENTIFY_ROWS);
            }
            return Ack.DONE;
          });
    } catch (DatabaseFailure failure) {
      LOG.warn(
          "Logical replication needs \"{}\", which the next start will try again: {}",
          IDENTIFY_ROWS,
          failure.reason);
    }
  }

  private static long createMissing(Database database) {
    boolean embedded = database.isEmbedded();
    if (embedded) {
      database.connected(
          sql -> {
            sql.execute("PRAGMA auto_vacuum = INCREMENTAL");
            sql.execute("PRAGMA journal_mode = WAL");
            return Ack.DONE;
          });
    }
    long format =
        database.transaction(
            sql -> {
              if (!embedded) { // Nodes that start together take turns.
                sql.execute("SET LOCAL lock_timeout = 0");
                lock(sql);
              }
              ensure(sql, embedded, "quadrat_format", "version INTEGER NOT NULL");
              long found = sql.number("SELECT version FROM quadrat_format");
              if (found <= FORMAT) {
                addPassingTables(sql, embedded);
                addFeedTables(sql, embedded);
              }
              long version = found == 0 ? create(sql, embedded) : found;
              if (version <= FORMAT) {
                indexNames(sql, embedded);
              }
              return version;
            });
    if (format > FORMAT) {
      throw Refusal.precondition(
          "the data in "
              + database.description()
              + " has storage format "
              + format
              + ", and this release reads up to format "
              + FORMAT);
    }
    return format;
  }

  /**
   * Call in the transaction that first needs a format. Until then earlier releases can open the
   * data, and a kill leaves both or neither.
   */
  static void raise(Sql sql, int format) throws SQLException {
    sql.update("UPDATE quadrat_format SET version = ? WHERE version < ?", format, format);
  }

  /**
   * Raises the format to the latest, unless a node of the release before is running. Such a node
   * reads the format once, as it starts, under the same lock. So it has a session by now, or will
   * find the new format and stay out.
   */
  static void raiseToLatest(Sql sql) throws SQLException {
    if (!sql.isEmbedded()) {
      lock(sql);
      if (sql.number("SELECT version FROM quadrat_format") < FORMAT) {
        Sessions.requireNoneOlder(
            sql, "feeds, observed, one_way, group, copy_of, idle_seconds or DURABILITY_MEMORY");
      }
    }
    raise(sql, FORMAT);
  }

  private static void lock(Sql sql) throws SQLException {
    sql.query("SELECT pg_advisory_xact_lock(?)", row -> {}, CREATION_LOCK);
  }

  /** Their rows last for minutes, so a release that does not know them loses nothing. */
  private static void addPassingTables(Sql sql, boolean embedded) throws SQLException {
    ensure(
        sql,
        embedded,
        "quadrat_fence",
        "world BIGINT, registry INTEGER, name TEXT NOT NULL, writer BIGINT, sequence BIGINT NOT NULL, raised_at BIGINT NOT NULL, PRIMARY KEY (world, registry, writer)");
    if (!embedded) {
      ensure(
          sql,
          false,
          "quadrat_node",
          "uid BIGINT PRIMARY KEY, address TEXT NOT NULL, session INTEGER NOT NULL, renewed_at TIMESTAMPTZ NOT NULL, expelled BOOLEAN NOT NULL, server TIMESTAMPTZ NOT NULL");
      ensure(sql, false, "quadrat_locker", "uid BIGINT PRIMARY KEY");
    }
  }

  /** They stay empty until the format is 3. See {@link FeedTable}. */
  private static void addFeedTables(Sql sql, boolean embedded) throws SQLException {
    ensure(
        sql,
        embedded,
        "quadrat_feed",
        "feed BIGINT PRIMARY KEY, world TEXT NOT NULL, name TEXT NOT NULL, keep_millis BIGINT NOT NULL, events BIGINT NOT NULL, bytes BIGINT NOT NULL, ended TEXT NOT NULL");
    ensure(
        sql,
        embedded,
        "quadrat_event",
        "feed BIGINT, events BIGINT, bytes BIGINT NOT NULL, stamp BIGINT NOT NULL, stored_at BIGINT NOT NULL, content "
            + (embedded ? "BLOB" : "BYTEA")
            + " NOT NULL, PRIMARY KEY (feed, events)");
    ensure(
        sql,
        embedded,
        "quadrat_reader",
        "feed BIGINT, name TEXT, events BIGINT NOT NULL, stamp BIGINT NOT NULL, PRIMARY KEY (feed, name)");
  }

  /** Many short-lived worlds are each deleted by name. */
  private static void indexNames(Sql sql, boolean embedded) throws SQLException {
    if (embedded
        || sql.number(
                "SELECT count(*) FROM pg_indexes WHERE schemaname = current_schema() AND indexname = 'quadrat_registry_name'")
            == 0) {
      sql.execute("CREATE INDEX IF NOT EXISTS quadrat_registry_name ON quadrat_registry (name)");
    }
  }

  /** PostgreSQL wants the right to create even for a table that exists. */
  private static void ensure(Sql sql, boolean embedded, String table, String columns)
      throws SQLException {
    if (embedded
        || sql.number(
                "SELECT count(*) FROM pg_tables WHERE schemaname = current_schema() AND tablename = ?",
                table)
            == 0) {
      sql.execute("CREATE TABLE IF NOT EXISTS " + table + " (" + columns + ")");
    }
  }

  private static long create(Sql sql, boolean embedded) throws SQLException {
    String bytes = embedded ? "BLOB" : "BYTEA";
    sql.execute(
        "CREATE TABLE quadrat_world (name TEXT PRIMARY KEY, revision BIGINT NOT NULL, state "
            + bytes
            + " NOT NULL)");
    sql.execute(
        "CREATE TABLE quadrat_registry (world BIGINT, registry INTEGER, name TEXT NOT NULL, incarnation BIGINT NOT NULL, PRIMARY KEY (world, registry))");
    sql.execute(
        "CREATE TABLE quadrat_page (world BIGINT, registry INTEGER, page BIGINT, content "
            + bytes
            + " NOT NULL, PRIMARY KEY (world, registry, page))");
    if (!embedded) {
      // Coordinates do not compress, and trying is slow.
      sql.execute("ALTER TABLE quadrat_page ALTER COLUMN content SET STORAGE EXTERNAL");
    }
    sql.update("INSERT INTO quadrat_format VALUES (1)");
    return 1;
  }
}
