package io.quadrat.grid.store;

import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * The statements on the nodes that use a PostgreSQL database.
 *
 * <p>A pool such as PgBouncer keeps the session of a client that has gone, but frees its locks. So
 * a node shows that it is connected by an advisory lock, and says so in quadrat_locker. A node of
 * 1.1 has only its session.
 */
record NodeTable(Sql sql) {
  private static final long LOCK = 0x7175616472617401L;

  /**
   * A node's row.
   *
   * @param session the process id of the session that last renewed it
   * @param connected whether the node still has that session. Only other sessions can tell.
   * @param elsewhere whether that session was on another server, or before a restart of this one
   * @param renewedAt on the database's clock; only compared with itself
   */
  record Row(
      long uid,
      String address,
      int session,
      boolean connected,
      boolean elsewhere,
      long renewedAt,
      boolean expelled) {}

  /** The process id of this session. */
  int session() throws SQLException {
    return (int) sql.number("SELECT pg_backend_pid()");
  }

  /** Of the nodes that were expelled long ago, only the one that asks. */
  List<Row> rows(long asker) throws SQLException {
    List<Row> rows = new ArrayList<>();
    sql.query(
        "SELECT uid, address, session, CASE WHEN expelled THEN false"
            + " WHEN EXISTS (SELECT FROM quadrat_locker WHERE uid = quadrat_node.uid) THEN NOT pg_try_advisory_xact_lock_shared(uid # session)"
            + " ELSE EXISTS (SELECT FROM pg_stat_get_activity(session)) END,"
            + " renewed_at, expelled, server <> pg_postmaster_start_time() FROM quadrat_node WHERE NOT expelled OR uid = ? OR renewed_at > now() - interval '1 hour' ORDER BY address",
        row ->
            rows.add(
                new Row(
                    row.getLong(1),
                    row.getString(2),
                    row.getInt(3),
                    row.getBoolean(4),
                    row.getBoolean(7),
                    row.getTimestamp(5).getTime(),
                    row.getBoolean(6))),
        asker);
    return rows;
  }

  boolean isExpelled(long uid) throws SQLException {
    return sql.number("SELECT count(*) FROM quadrat_node WHERE uid = ? AND expelled", uid) > 0;
  }

  /** The rows that are not expelled. No other node adds or expels one until the commit. */
  List<Row> lockMembers() throws SQLException {
    sql.query("SELECT pg_advisory_xact_lock(?)", row -> {}, LOCK);
    return rows(0).stream().filter(row -> !row.expelled()).toList();
  }

  /** Each session has a key of its own, as an earlier one may linger on the server. */
  void showConnected(long uid) throws SQLException {
    sql.query("SELECT pg_advisory_lock(? # pg_backend_pid())", row -> {}, uid);
  }

  void add(long uid, String address) throws SQLException {
    showConnected(uid);
    sql.update("INSERT INTO quadrat_locker VALUES (?) ON CONFLICT DO NOTHING", uid);
    sql.update(
        "INSERT INTO quadrat_node VALUES (?, ?, pg_backend_pid(), now(), false, pg_postmaster_start_time()) ON CONFLICT DO NOTHING",
        uid,
        address);
  }

  void renew(long uid) throws SQLException {
    sql.update(
        "UPDATE quadrat_node SET session = pg_backend_pid(), server = pg_postmaster_start_time(), renewed_at = now() WHERE uid = ? AND NOT expelled",
        uid);
  }

  /** Makes a transaction with an older snapshot fail if it goes on to change this row. */
  void touch(long uid) throws SQLException {
    sql.update("UPDATE quadrat_node SET expelled = expelled WHERE uid = ?", uid);
  }

  /** The row stays, so that the node learns of it however late it wakes. */
  void expel(long uid, String address) throws SQLException {
    sql.update(
        "INSERT INTO quadrat_node VALUES (?, ?, 0, now(), true, now()) ON CONFLICT (uid) DO UPDATE SET expelled = true, renewed_at = now()",
        uid,
        address);
  }

  void remove(long uid) throws SQLException {
    sql.update("DELETE FROM quadrat_node WHERE uid = ? AND NOT expelled", uid);
    sql.update("DELETE FROM quadrat_locker WHERE uid = ?", uid);
  }

  /**
   * Ends the sessions of nodes that hold locks and have stopped sending. PostgreSQL's own timeouts
   * do not reach one that was cut in the middle of a statement.
   */
  void endStuckSessions(Duration stuckFor) throws SQLException {
    sql.query(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND usename = session_user"
            + " AND application_name = current_setting('application_name') AND backend_xid IS NOT NULL"
            + " AND wait_event_type = 'Client' AND state_change < now() - ? * interval '1 millisecond'",
        row -> {},
        stuckFor.toMillis());
  }
}
