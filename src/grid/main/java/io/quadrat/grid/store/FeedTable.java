package io.quadrat.grid.store;

import io.quadrat.grid.codec.FeedCodec;
import io.quadrat.index.visit.FeedSpec;
import io.quadrat.index.visit.ZoneEvent;
import java.security.SecureRandom;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The statements that change feeds and their events, within one transaction.
 *
 * <p>A feed is one numbered sequence of events, in the order of their commits. They are stored in
 * chunks, each under the number of events and bytes up to its end. The oldest chunk is always
 * empty, and only says where those that are kept begin. A deleted feed has no world, and stays
 * until its chunks have gone.
 */
record FeedTable(Sql sql) {
  /** Keeps these advisory locks apart from those of other programs. */
  private static final int FEED_LOCKS = 0x51756165;

  private static final int CHUNK_BYTES = 64 << 10;

  /** What a chunk's row and its index entry take, beyond the content. */
  private static final int ROW_BYTES = 100;

  /** Event ids are made of them, so a restarted node must not repeat any. */
  private static final SecureRandom STAMPS = new SecureRandom();

  /**
   * Waiting for another node would hold up the saves of every world. The lock lasts until the
   * commit.
   */
  boolean tryLock(long world) throws SQLException {
    return sql.isEmbedded()
        || sql.number(
                "SELECT pg_try_advisory_xact_lock(?, ?)::int", FEED_LOCKS, Long.hashCode(world))
            == 1;
  }

  void replace(String world, List<FeedSpec> before, List<FeedSpec> after) throws SQLException {
    for (FeedSpec feed : before) {
      if (!after.contains(feed)) {
        sql.update("UPDATE quadrat_feed SET world = '' WHERE feed = ?", feed.id());
        sql.update("DELETE FROM quadrat_reader WHERE feed = ?", feed.id());
      }
    }
    for (FeedSpec feed : after) {
      if (!before.contains(feed)
          && sql.update(
                  "INSERT INTO quadrat_feed VALUES (?, ?, ?, ?, 0, 0, '') ON CONFLICT DO NOTHING",
                  feed.id(),
                  world,
                  feed.name(),
                  (long) Math.min(1e15, 1000 * feed.keepSeconds()))
              == 1) {
        insert(feed.id(), 0, 0, new byte[0]);
      }
    }
  }

  /** Those of a feed that has been deleted or ended are dropped. */
  void append(List<ZoneEvent> events) throws SQLException {
    for (List<ZoneEvent> ofFeed :
        events.stream().collect(Collectors.groupingBy(ZoneEvent::feed)).values()) {
      long feed = ofFeed.get(0).feed();
      int[] done = {0};
      while (done[0] < ofFeed.size()) {
        int first = done[0];
        byte[] chunk =
            Pages.sealed(
                out -> {
                  while (done[0] < ofFeed.size() && out.size() < CHUNK_BYTES) {
                    FeedCodec.write(out, ofFeed.get(done[0]++));
                  }
                });
        sql.query(
            "UPDATE quadrat_feed SET events = events + ?, bytes = bytes + ? WHERE feed = ? AND world <> '' AND ended = '' RETURNING events, bytes",
            row -> insert(feed, row.getLong(1), row.getLong(2), chunk),
            done[0] - first,
            chunk.length + ROW_BYTES,
            feed);
      }
    }
  }

  void end(Map<Long, String> reasons) throws SQLException {
    for (Map.Entry<Long, String> ended : reasons.entrySet()) {
      sql.update(
          "UPDATE quadrat_feed SET ended = ? WHERE feed = ?", ended.getValue(), ended.getKey());
    }
  }

  Map<Long, String> ended(String world) throws SQLException {
    Map<Long, String> reasons = new HashMap<>();
    sql.query(
        "SELECT feed, ended FROM quadrat_feed WHERE world = ? AND ended <> ''",
        row -> reasons.put(row.getLong(1), row.getString(2)),
        world);
    return reasons;
  }

  /** The feeds that are deleted, or keep events that are too old or too many. */
  List<Long> overdue(long mostBytes) throws SQLException {
    List<Long> feeds = new ArrayList<>();
    sql.query(
        "SELECT feed FROM quadrat_feed f WHERE world = ''"
            + " OR bytes - ? > (SELECT bytes FROM quadrat_event e WHERE e.feed = f.feed ORDER BY events LIMIT 1)"
            + " OR ? - keep_millis > (SELECT stored_at FROM quadrat_event e WHERE e.feed = f.feed ORDER BY events LIMIT 1 OFFSET 1)",
        row -> feeds.add(row.getLong(1)),
        mostBytes,
        System.currentTimeMillis());
    return feeds;
  }

  /** Drops about so many bytes of what a feed may not keep. Returns whether there may be more. */
  boolean trim(long feed, long mostBytes, long stepBytes) throws SQLException {
    long[] cut = {-1};
    long[] left = {stepBytes};
    long now = System.currentTimeMillis();
    sql.queryWhile(
        "SELECT e.events, length(content), world = '' OR e.bytes - length(content) - ? < f.bytes - ? OR stored_at < ? - keep_millis"
            + " FROM quadrat_feed f JOIN quadrat_event e ON e.feed = f.feed WHERE f.feed = ? ORDER BY e.events LIMIT "
            + (stepBytes / ROW_BYTES + 2),
        row -> {
          boolean goes = row.getBoolean(3) || row.getLong(2) == 0;
          if (goes) {
            cut[0] = row.getLong(1);
            left[0] -= row.getLong(2) + ROW_BYTES;
          }
          return goes && left[0] > 0;
        },
        ROW_BYTES,
        mostBytes,
        now,
        feed);
    sql.update("DELETE FROM quadrat_event WHERE feed = ? AND events < ?", feed, cut[0]);
    sql.update(
        "UPDATE quadrat_event SET content = ? WHERE feed = ? AND events = ?",
        new byte[0],
        feed,
        cut[0]);
    if (left[0] > 0
        && sql.update("DELETE FROM quadrat_feed WHERE feed = ? AND world = ''", feed) == 1) {
      sql.update("DELETE FROM quadrat_event WHERE feed = ?", feed);
      sql.update("DELETE FROM quadrat_reader WHERE feed = ?", feed);
    }
    return left[0] <= 0;
  }

  private void insert(long feed, long events, long bytes, byte[] chunk) throws SQLException {
    sql.update(
        "INSERT INTO quadrat_event VALUES (?, ?, ?, ?, ?, ?)",
        feed,
        events,
        bytes,
        STAMPS.nextLong(),
        System.currentTimeMillis(),
        chunk);
  }
}
