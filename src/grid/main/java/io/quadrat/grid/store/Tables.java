package io.quadrat.grid.store;

import io.quadrat.grid.budget.Tenant;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.visit.Trails;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The statements that read and write worlds and registries, within one transaction. */
record Tables(Sql sql) {
  /** Keeps these advisory locks apart from those of other programs. */
  private static final int TENANT_LOCKS = 0x51756164;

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
   * is left behind loses its registries, which fences them and leaves its pages to be swept.
   */
  boolean replace(String name, StoredWorld expected, StoredWorld next, long[] carryOver)
      throws SQLException {
    if (!swap(name, expected, next)) {
      return false;
    }
    if (next.format() > 1) {
      Schema.raise(sql, next.format());
    }
    WorldSpec from = expected.current();
    WorldSpec to = next.current();
    if (from == null || to == null || from.id() != to.id()) {
      replaceRegistries(name, from, to, carryOver);
    }
    // Last, as a save locks its registry before its feeds.
    new FeedTable(sql)
        .replace(
            name, from == null ? List.of() : from.feeds(), to == null ? List.of() : to.feeds());
    return true;
  }

  private void replaceRegistries(
      String name, @Nullable WorldSpec from, @Nullable WorldSpec to, long[] carryOver)
      throws SQLException {
    for (int index = 0; from != null && index < carryOver.length; index++) {
      if (!new PageTable(sql).lock(from.registry(index), carryOver[index])) {
        throw Refusal.again();
      }
    }
    keepOnly(name, to);
    if (to != null && carryOver.length == 0) {
      addRegistries(to);
      long snapshot = to.settings().keeping().snapshot();
      if (snapshot != 0) {
        new SnapshotTable(sql).refer(name, snapshot);
      }
    } else if (to != null
        && sql.number("SELECT count(*) FROM quadrat_registry WHERE world = ?", to.id())
            != to.registries()) {
      // Another attempt has given the copy up.
      throw Refusal.again();
    }
  }

  /** Throws unless each tenant may have one more world. That holds until the transaction ends. */
  void requireRoom(List<Tenant> tenants) throws SQLException {
    for (Tenant tenant : tenants) {
      if (tenant.worlds() == Tenant.NO_CAP) {
        continue;
      }
      String prefix = tenant.prefix();
      if (!sql.isEmbedded()) {
        sql.query("SELECT pg_advisory_xact_lock(?, ?)", row -> {}, TENANT_LOCKS, prefix.hashCode());
      }
      String count = "SELECT count(*) FROM quadrat_world WHERE substr(name, 1, ?) = ?";
      if (sql.number(count, prefix.length(), prefix) >= tenant.worlds()) {
        throw tenant.tooManyWorlds();
      }
    }
  }

  /** Puts a world's row back as its actor knows it, if the database has lost that. */
  boolean restore(StoredWorld known, WorldSpec spec) throws SQLException {
    String name = spec.settings().name();
    StoredWorld found = world(name);
    return found.revision() != known.revision() && replace(name, found, known, new long[0]);
  }

  /** Adds the registries of a copy, and gives up any earlier copy. */
  Ack prepareCopy(StoredWorld stored, WorldSpec to) throws SQLException {
    String name = to.settings().name();
    if (!swap(name, stored, stored)) {
      throw Refusal.again();
    }
    keepOnly(name, stored.current());
    addRegistries(to);
    return Ack.DONE;
  }

  /**
   * Copies about so many bytes of pages from a number on. Returns where to go on, or -1 at the end.
   */
  long copy(Address.OfRegistry source, long from, WorldSpec to, long bytes) throws SQLException {
    PageTable table = new PageTable(sql);
    if (!table.lock(to.registry(0), 0)) {
      throw Refusal.again();
    }
    NavigableMap<Long, byte[]> pages = table.read(source, from, bytes);
    for (Map.Entry<Long, byte[]> page : pages.entrySet()) {
      // Each new registry has one source, so the numbers can stay.
      for (Map.Entry<Integer, byte[]> part :
          Pages.split(page.getValue(), to.registries()).entrySet()) {
        table.insert(to.registry(part.getKey()), page.getKey(), part.getValue());
      }
    }
    return pages.isEmpty() ? -1 : pages.lastKey() + 1;
  }

  /** Deletes a world's registries, and its references to snapshots, except those of one id. */
  private void keepOnly(String name, @Nullable WorldSpec kept) throws SQLException {
    sql.update(
        "DELETE FROM quadrat_registry WHERE name = ? AND world NOT IN (?, ?)",
        name,
        kept == null ? -1 : kept.id(),
        kept == null ? -1 : kept.settings().keeping().snapshot());
  }

  /**
   * The worlds whose names begin with a prefix and come after a name, in the order of their bytes.
   */
  List<StoredWorld> page(String prefix, String after, int most) throws SQLException {
    String name = sql.isEmbedded() ? "name" : "name COLLATE \"C\"";
    // No name has a character above the tilde.
    return worlds(
        " WHERE "
            + name
            + " >= ? AND "
            + name
            + " < ? AND "
            + name
            + " > ? ORDER BY "
            + name
            + " LIMIT ?",
        prefix,
        prefix + "~",
        after,
        most);
  }

  private void addRegistries(WorldSpec spec) throws SQLException {
    for (int index = 0; index < spec.registries(); index++) {
      sql.update(
          "INSERT INTO quadrat_registry VALUES (?, ?, ?, 0) ON CONFLICT DO NOTHING",
          spec.id(),
          index,
          spec.settings().name());
    }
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

  /** Returns the new incarnation, or 0 if the world is gone. */
  long claim(Address.OfRegistry registry) throws SQLException {
    if (new PageTable(sql).hold(registry, -1, 0) == PageTable.Hold.BUSY) {
      // Waiting here would hold up the saves of every world.
      throw new Refusal(
          Refusal.Code.AGAIN, "another session has locked this part of the world in the database");
    }
    return sql.number(
        "UPDATE quadrat_registry SET incarnation = incarnation + 1"
            + OF_REGISTRY
            + " RETURNING incarnation",
        registry.world(),
        registry.index());
  }

  /** Null if the registry's world is gone. */
  @Nullable WorldSpec specOf(Address.OfRegistry registry) throws SQLException {
    List<StoredWorld> found =
        worlds(
            " WHERE name = (SELECT name FROM quadrat_registry" + OF_REGISTRY + ")",
            registry.world(),
            registry.index());
    WorldSpec spec = found.isEmpty() ? null : found.get(0).current();
    return spec == null || spec.id() != registry.world() ? null : spec;
  }

  /** Replays a registry's pages on a table. Empty if it has been taken away meanwhile. */
  Optional<Claim> load(
      WorldSpec spec, int index, long incarnation, ColliderTable table, Store.Loader loader)
      throws SQLException {
    AtomicLong nextPage = new AtomicLong();
    AtomicLong entries = new AtomicLong();
    Trails trails = new Trails();
    table.beginFilling();
    sql.queryBytes(
        "SELECT page, content FROM quadrat_page" + OF_REGISTRY + " ORDER BY page",
        row -> {
          byte[] page = row.getBytes(2);
          if (Pages.isOutdatedMark(page)) {
            throw new Store.Lost(spec);
          }
          nextPage.set(row.getLong(1) + 1);
          entries.addAndGet(Pages.replay(page, table, trails));
          loader.grown(spec, table);
        },
        spec.id(),
        index);
    table.endFilling();
    Claim claim =
        new Claim(
            spec,
            incarnation,
            table,
            nextPage.get(),
            entries.get(),
            new PageTable(sql).fences(spec.settings().name()),
            spec.settings().history() > 0 ? new HistoryTable(sql).load(spec.registry(index)) : null,
            trails,
            spec.feeds().isEmpty() ? Map.of() : new FeedTable(sql).ended(spec.settings().name()));
    long held =
        sql.number("SELECT incarnation FROM quadrat_registry" + OF_REGISTRY, spec.id(), index);
    return held == incarnation ? Optional.of(claim) : Optional.empty();
  }
}
