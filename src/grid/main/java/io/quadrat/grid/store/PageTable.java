package io.quadrat.grid.store;

import io.quadrat.grid.core.Address;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The statements on a registry's pages and fences, within one transaction. */
record PageTable(Sql sql) {
  private static final String OF_REGISTRY = " WHERE world = ? AND registry = ?";

  /** A row costs the database about as much as this many bytes of content. */
  private static final int ROW_BYTES = 1024;

  /**
   * False if the registry has a successor, or is gone. No claim can come between this and the
   * commit.
   */
  boolean lock(Address.OfRegistry registry, long incarnation) throws SQLException {
    return sql.update(
            "UPDATE quadrat_registry SET incarnation = incarnation"
                + OF_REGISTRY
                + " AND incarnation = ?",
            registry.world(),
            registry.index(),
            incarnation)
        == 1;
  }

  /** How a registry's row stands to an incarnation that wants to save. */
  enum Hold {
    /** Locked as by {@link #lock}. */
    HELD,
    /** Locked too, but the database has lost commits of this incarnation. */
    BEHIND,
    /** Another session has the lock. */
    BUSY,
    SUPERSEDED,
    MISSING
  }

  /** Locks the row without waiting, and checks that the pages end where the registry left them. */
  Hold hold(Address.OfRegistry registry, long incarnation, long end) throws SQLException {
    if (sql.isEmbedded()) {
      return lock(registry, incarnation) ? Hold.HELD : Hold.SUPERSEDED;
    }
    long[] found = {-1, 0};
    sql.query(
        "SELECT incarnation, (SELECT max(page) + 1 FROM quadrat_page"
            + OF_REGISTRY
            + ") FROM quadrat_registry"
            + OF_REGISTRY
            + " FOR NO KEY UPDATE SKIP LOCKED",
        row -> {
          found[0] = row.getLong(1);
          found[1] = row.getLong(2);
        },
        registry.world(),
        registry.index(),
        registry.world(),
        registry.index());
    if (found[0] < 0) {
      return exists(registry) ? Hold.BUSY : Hold.MISSING;
    }
    if (found[0] > incarnation) {
      return Hold.SUPERSEDED;
    }
    return found[0] == incarnation && found[1] == end ? Hold.HELD : Hold.BEHIND;
  }

  boolean exists(Address.OfRegistry registry) throws SQLException {
    return sql.number(
            "SELECT count(*) FROM quadrat_registry" + OF_REGISTRY,
            registry.world(),
            registry.index())
        > 0;
  }

  void setIncarnation(Address.OfRegistry registry, long incarnation) throws SQLException {
    sql.update(
        "UPDATE quadrat_registry SET incarnation = ?" + OF_REGISTRY,
        incarnation,
        registry.world(),
        registry.index());
  }

  void insert(Address.OfRegistry registry, long number, byte[] page) throws SQLException {
    sql.update(
        "INSERT INTO quadrat_page VALUES (?, ?, ?, ?)",
        registry.world(),
        registry.index(),
        number,
        page);
  }

  /** The number after the last page's. */
  long end(Address.OfRegistry registry) throws SQLException {
    return sql.number(
        "SELECT max(page) + 1 FROM quadrat_page" + OF_REGISTRY, registry.world(), registry.index());
  }

  boolean isSmall(Address.OfRegistry registry, long bytes) throws SQLException {
    return endOfOldest(registry, Long.MAX_VALUE, bytes) == Long.MAX_VALUE;
  }

  void deleteAll(Address.OfRegistry registry) throws SQLException {
    deleteBefore(registry, Long.MAX_VALUE);
  }

  /** Deletes about so many bytes of the pages before a number. Returns whether any may be left. */
  boolean deleteOldest(Address.OfRegistry registry, long before, long bytes) throws SQLException {
    long end = endOfOldest(registry, before, bytes);
    deleteBefore(registry, end);
    return end < before;
  }

  /** About so many bytes of pages from a number on, by their numbers. */
  NavigableMap<Long, byte[]> read(Address.OfRegistry registry, long from, long bytes)
      throws SQLException {
    TreeMap<Long, byte[]> pages = new TreeMap<>();
    long[] left = {bytes};
    sql.queryWhile(
        "SELECT page, content FROM quadrat_page"
            + OF_REGISTRY
            + " AND page >= ? ORDER BY page LIMIT "
            + (bytes / ROW_BYTES + 1),
        row -> {
          byte[] page = row.getBytes(2);
          pages.put(row.getLong(1), page);
          left[0] -= page.length + ROW_BYTES;
          return left[0] > 0;
        },
        registry.world(),
        registry.index(),
        from);
    return pages;
  }

  /** The registries that have pages but no row. Nothing can reach those pages. */
  List<Address.OfRegistry> orphans() throws SQLException {
    List<Address.OfRegistry> orphans = new ArrayList<>();
    sql.query(
        "SELECT DISTINCT world, registry FROM quadrat_page WHERE world NOT IN (SELECT world FROM quadrat_registry)",
        row -> orphans.add(new Address.OfRegistry(row.getLong(1), row.getInt(2))));
    return orphans;
  }

  void raiseFences(Address.OfRegistry registry, Map<Long, Long> fences) throws SQLException {
    long now = System.currentTimeMillis();
    for (Map.Entry<Long, Long> fence : fences.entrySet()) {
      sql.update(
          "INSERT INTO quadrat_fence SELECT world, registry, name, ?, ?, ? FROM quadrat_registry"
              + OF_REGISTRY
              + " ON CONFLICT (world, registry, writer) DO UPDATE SET sequence = excluded.sequence, raised_at = excluded.raised_at",
          fence.getKey(),
          fence.getValue(),
          now,
          registry.world(),
          registry.index());
    }
    if (!fences.isEmpty()) {
      sql.update(
          "DELETE FROM quadrat_fence" + OF_REGISTRY + " AND raised_at < ?",
          registry.world(),
          registry.index(),
          now - Save.FENCES_LAST.toMillis());
    }
  }

  /** By name, so that they outlast a change in the world's registries. */
  Map<Long, Long> fences(String name) throws SQLException {
    Map<Long, Long> fences = new HashMap<>();
    sql.query(
        "SELECT writer, sequence FROM quadrat_fence WHERE name = ? AND raised_at >= ?",
        row ->
            fences.merge(
                row.getLong(1), row.getLong(2), (a, b) -> Long.compareUnsigned(a, b) > 0 ? a : b),
        name,
        System.currentTimeMillis() - Save.FENCES_LAST.toMillis());
    return fences;
  }

  int deleteOrphanFences() throws SQLException {
    return sql.update(
        "DELETE FROM quadrat_fence WHERE raised_at < ? AND world NOT IN (SELECT world FROM quadrat_registry)",
        System.currentTimeMillis() - Save.FENCES_LAST.toMillis());
  }

  /**
   * The number at which the oldest pages come to so many bytes, or the given one if they do not.
   */
  private long endOfOldest(Address.OfRegistry registry, long before, long bytes)
      throws SQLException {
    long[] left = {bytes};
    long[] end = {before};
    sql.queryWhile(
        "SELECT page, length(content) FROM quadrat_page"
            + OF_REGISTRY
            + " AND page < ? ORDER BY page LIMIT "
            + (bytes / ROW_BYTES + 1),
        row -> {
          left[0] -= row.getLong(2) + ROW_BYTES;
          end[0] = left[0] > 0 ? before : row.getLong(1) + 1;
          return left[0] > 0;
        },
        registry.world(),
        registry.index(),
        before);
    return end[0];
  }

  private void deleteBefore(Address.OfRegistry registry, long end) throws SQLException {
    sql.update(
        "DELETE FROM quadrat_page" + OF_REGISTRY + " AND page < ?",
        registry.world(),
        registry.index(),
        end);
  }
}
