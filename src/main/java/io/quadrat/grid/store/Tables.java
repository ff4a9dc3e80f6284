package io.quadrat.grid.store;

import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Colliders;
import io.quadrat.index.Ids;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** The statements that read and write worlds, registries and pages, within one transaction. */
record Tables(Sql sql) {
  private static final String OF_REGISTRY = " WHERE world = ? AND registry = ?";

  StoredWorld world(String name) throws SQLException {
    List<StoredWorld> found = worlds(" WHERE name = ?", name);
    return found.isEmpty() ? StoredWorld.ABSENT : found.get(0);
  }

  List<StoredWorld> worlds(String where, Object... values) throws SQLException {
    List<StoredWorld> worlds = new ArrayList<>();
    sql.query(
        "SELECT revision, state FROM quadrat_world" + where,
        row -> worlds.add(StoredWorld.decode(row.getLong(1), row.getBytes(2))),
        values);
    return worlds;
  }

  /**
   * Replaces a world's row if it is still as expected. A new id gets its registries, and an id that
   * is left behind loses its data, which also fences its registries.
   */
  boolean replace(String name, StoredWorld expected, StoredWorld next, long[] carryOver)
      throws SQLException {
    if (!swap(name, expected, next)) {
      return false;
    }
    WorldSpec from = expected.current();
    WorldSpec to = next.current();
    if (from != null && to != null && from.id() == to.id()) {
      return true;
    }
    for (int index = 0; to != null && index < to.registries(); index++) {
      sql.update("INSERT INTO quadrat_registry VALUES (?, ?, ?, 0)", to.id(), index, name);
    }
    if (from != null) {
      for (int index = 0; index < carryOver.length; index++) {
        if (sql.update(
                "DELETE FROM quadrat_registry" + OF_REGISTRY + " AND incarnation = ?",
                from.id(),
                index,
                carryOver[index])
            == 0) {
          throw Refusal.again();
        }
      }
      sql.update("DELETE FROM quadrat_registry WHERE world = ?", from.id());
      if (to != null && carryOver.length > 0) {
        regroup(from, to);
      }
      sql.update("DELETE FROM quadrat_page WHERE world = ?", from.id());
    }
    return true;
  }

  private boolean swap(String name, StoredWorld expected, StoredWorld next) throws SQLException {
    if (expected.revision() == 0) {
      return sql.update(
              "INSERT INTO quadrat_world VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
              name,
              next.revision(),
              next.encode())
          == 1;
    }
    if (next.revision() == 0) {
      return sql.update(
              "DELETE FROM quadrat_world WHERE name = ? AND revision = ?",
              name,
              expected.revision())
          == 1;
    }
    return sql.update(
            "UPDATE quadrat_world SET revision = ?, state = ? WHERE name = ? AND revision = ?",
            next.revision(),
            next.encode(),
            name,
            expected.revision())
        == 1;
  }

  /** Deals colliders out to more registries. Their number is a multiple, so each has one source. */
  private void regroup(WorldSpec from, WorldSpec to) throws SQLException {
    for (int source = 0; source < from.registries(); source++) {
      Colliders all = load(from, source, 0).table().rows();
      Map<Integer, Colliders> groups = new HashMap<>();
      for (int row = 0; row < all.size(); row++) {
        groups
            .computeIfAbsent(Ids.range(all.id(row), to.registries()), index -> new Colliders())
            .add(all, row);
      }
      for (Map.Entry<Integer, Colliders> group : groups.entrySet()) {
        save(new Save(to.registry(group.getKey()), 0, 0, true, new long[0], group.getValue()));
      }
    }
  }

  /** Returns the new incarnation, or 0 if the world is gone. */
  long claim(Address.OfRegistry registry) throws SQLException {
    return sql.number(
        "UPDATE quadrat_registry SET incarnation = incarnation + 1"
            + OF_REGISTRY
            + " RETURNING incarnation",
        registry.world(),
        registry.index());
  }

  Optional<Claim> load(Address.OfRegistry registry, long incarnation) throws SQLException {
    List<StoredWorld> found =
        worlds(
            " WHERE name = (SELECT name FROM quadrat_registry" + OF_REGISTRY + ")",
            registry.world(),
            registry.index());
    WorldSpec spec = found.isEmpty() ? null : found.get(0).current();
    if (spec == null || spec.id() != registry.world()) {
      return Optional.empty();
    }
    Claim claim = load(spec, registry.index(), incarnation);
    // The pages may have been taken away between the two reads.
    boolean held =
        sql.number(
                "SELECT incarnation FROM quadrat_registry" + OF_REGISTRY,
                registry.world(),
                registry.index())
            == incarnation;
    return held ? Optional.of(claim) : Optional.empty();
  }

  private Claim load(WorldSpec spec, int index, long incarnation) throws SQLException {
    ColliderTable table = new ColliderTable();
    AtomicLong nextPage = new AtomicLong();
    AtomicLong entries = new AtomicLong();
    sql.query(
        "SELECT page, content FROM quadrat_page" + OF_REGISTRY + " ORDER BY page",
        row -> {
          nextPage.set(row.getLong(1) + 1);
          entries.addAndGet(Pages.replay(row.getBytes(2), table));
        },
        spec.id(),
        index);
    return new Claim(spec, incarnation, table, nextPage.get(), entries.get());
  }

  Save.Outcome save(Save save) throws SQLException {
    long world = save.registry().world();
    int index = save.registry().index();
    // The update locks the row, so no claim can come between this check and the commit.
    if (sql.update(
            "UPDATE quadrat_registry SET incarnation = incarnation"
                + OF_REGISTRY
                + " AND incarnation = ?",
            world,
            index,
            save.incarnation())
        == 0) {
      return new Save.Outcome(true, 0, 0);
    }
    sql.update(
        "DELETE FROM quadrat_page" + OF_REGISTRY + " AND page >= ?",
        world,
        index,
        save.whole() ? 0 : save.firstPage());
    AtomicInteger pages = new AtomicInteger();
    AtomicLong bytes = new AtomicLong();
    Pages.encode(
        save.removed(),
        save.put(),
        page -> {
          sql.update(
              "INSERT INTO quadrat_page VALUES (?, ?, ?, ?)",
              world,
              index,
              save.firstPage() + pages.getAndIncrement(),
              page);
          bytes.addAndGet(page.length);
        });
    return new Save.Outcome(false, pages.get(), bytes.get());
  }
}
