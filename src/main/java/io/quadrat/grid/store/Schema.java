package io.quadrat.grid.store;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import java.sql.SQLException;

/** Creates the tables, and refuses data in a format that is newer than this release. */
final class Schema {
  /** Covers the tables and the encoding of worlds and pages. */
  static final int FORMAT = 1;

  private static final long CREATION_LOCK = 0x7175616472617400L;

  private Schema() {}

  static void prepare(Database database) {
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
              if (!embedded) {
                // Nodes that start together take turns.
                sql.query("SELECT pg_advisory_xact_lock(?)", row -> {}, CREATION_LOCK);
              }
              sql.execute("CREATE TABLE IF NOT EXISTS quadrat_format (version INTEGER NOT NULL)");
              long found = sql.number("SELECT version FROM quadrat_format");
              if (found <= FORMAT) {
                // Its rows last for minutes, so a release that does not know it loses nothing.
                sql.execute(
                    "CREATE TABLE IF NOT EXISTS quadrat_fence (world BIGINT, registry INTEGER, name TEXT NOT NULL, writer BIGINT, sequence BIGINT NOT NULL, raised_at BIGINT NOT NULL, PRIMARY KEY (world, registry, writer))");
              }
              return found == 0 ? create(sql, embedded) : found;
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
    sql.update("INSERT INTO quadrat_format VALUES (?)", FORMAT);
    return FORMAT;
  }
}
