package io.quadrat.grid.store;

import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import io.quadrat.work.Deadline;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Tells from PostgreSQL's sessions which protocol versions are using a database. Every node keeps a
 * session open, so this also finds those that a new node would not meet by joining.
 */
final class Sessions {
  /** What release 1.0 calls its sessions. */
  static final String UNVERSIONED = "quadrat";

  private static final String PREFIX = "quadrat protocol ";
  static final String OWN = PREFIX + ProtocolVersion.CURRENT;

  /** The sessions of a node that has just stopped take a moment to end. */
  private static final Duration GRACE = Duration.ofSeconds(3);

  private Sessions() {}

  /** Throws if nodes are running that this one cannot serve beside. It writes nothing. */
  static void requireCompatible(Database database) {
    Deadline deadline = Deadline.after(GRACE);
    for (String other = clash(database); other != null; other = clash(database)) {
      if (deadline.hasPassed()) {
        throw Refusal.precondition(
            ProtocolVersion.advice(versionOf(other))
                + ". If none is running, end the sessions named '"
                + other
                + "' that they left in "
                + database.description());
      }
      LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
    }
  }

  /** Refuses a feature while a node of an earlier release is running, as a member or not. */
  static void requireNoneOlder(Sql sql, String feature) throws SQLException {
    for (String name : names(sql)) {
      if (versionOf(name) < ProtocolVersion.CURRENT) {
        throw ProtocolVersion.tooOld(
            feature, versionOf(name), "has a session named '" + name + "' in the database");
      }
    }
  }

  private static List<String> names(Sql sql) throws SQLException {
    List<String> names = new ArrayList<>();
    sql.query(
        "SELECT DISTINCT application_name FROM pg_stat_activity WHERE datname = current_database() AND application_name ~ ?",
        row -> names.add(row.getString(1)),
        "^(" + UNVERSIONED + "|" + PREFIX + "[0-9]{1,9})$");
    return names;
  }

  private static @Nullable String clash(Database database) {
    return database.patiently(() -> database.connected(Sessions::names)).stream()
        .filter(name -> !ProtocolVersion.serveTogether(ProtocolVersion.CURRENT, versionOf(name)))
        .findFirst()
        .orElse(null);
  }

  private static int versionOf(String name) {
    return name.equals(UNVERSIONED)
        ? ProtocolVersion.UNSTATED
        : Integer.parseInt(name.substring(PREFIX.length()));
  }
}
