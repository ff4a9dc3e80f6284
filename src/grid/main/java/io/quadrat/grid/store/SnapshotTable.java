package io.quadrat.grid.store;

import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.visit.Trails;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/**
 * The statements on snapshots, within one transaction. A snapshot's pages lie under an id of its
 * own. Each world that refers to it has a row in quadrat_registry with that id and a negative
 * number, so it is swept like any pages that no row owns.
 */
record SnapshotTable(Sql sql) {
  static Address.OfRegistry pagesOf(long snapshot) {
    return new Address.OfRegistry(snapshot, 0);
  }

  /** Starts a snapshot of a world, which refers to it until it has made two more. */
  void begin(WorldSpec source, long snapshot, long previous) throws SQLException {
    String name = source.settings().name();
    sql.update(
        "DELETE FROM quadrat_registry WHERE name = ? AND registry < 0 AND world NOT IN (?, ?)",
        name,
        previous,
        source.settings().keeping().snapshot());
    // The lock keeps the world from being deleted without this row.
    String exists =
        "SELECT 1 FROM quadrat_world WHERE name = ?" + (sql.isEmbedded() ? "" : " FOR SHARE");
    if (sql.number(exists, name) == 0) {
      throw Refusal.again();
    }
    sql.update("INSERT INTO quadrat_registry VALUES (?, -1, ?, 0)", snapshot, name);
  }

  /** Throws unless some world refers to it. That holds until the transaction ends. */
  void hold(long snapshot) throws SQLException {
    String any =
        "SELECT 1 FROM quadrat_registry WHERE world = ? LIMIT 1"
            + (sql.isEmbedded() ? "" : " FOR KEY SHARE");
    if (sql.number(any, snapshot) == 0) {
      throw Refusal.unavailable("the world to copy has changed or gone meanwhile");
    }
  }

  void refer(String name, long snapshot) throws SQLException {
    hold(snapshot);
    String insert = "INSERT INTO quadrat_registry VALUES (?, ?, ?, 0) ON CONFLICT DO NOTHING";
    int added = 0;
    while (added == 0) {
      added =
          sql.update(
              insert, snapshot, ThreadLocalRandom.current().nextInt(Integer.MIN_VALUE, -1), name);
    }
  }

  /** The snapshots that a world refers to. */
  List<Long> of(String name) throws SQLException {
    List<Long> ids = new ArrayList<>();
    sql.query(
        "SELECT world FROM quadrat_registry WHERE name = ? AND registry < 0",
        row -> ids.add(row.getLong(1)),
        name);
    return ids;
  }

  /** Once it is true, it stays so. */
  boolean isUnused(long snapshot) throws SQLException {
    return sql.number("SELECT 1 FROM quadrat_registry WHERE world = ? LIMIT 1", snapshot) == 0;
  }

  /** Tells onPage what it has so far. */
  ColliderTable load(long snapshot, Consumer<ColliderTable> onPage) throws SQLException {
    ColliderTable table = new ColliderTable();
    table.beginFilling();
    sql.queryBytes(
        "SELECT content FROM quadrat_page WHERE world = ? AND registry = 0 ORDER BY page",
        row -> {
          Pages.replay(row.getBytes(1), table, new Trails());
          onPage.accept(table);
        },
        snapshot);
    table.endFilling();
    // Its pages may have been swept meanwhile.
    if (isUnused(snapshot)) {
      throw Refusal.stale();
    }
    return table;
  }
}
