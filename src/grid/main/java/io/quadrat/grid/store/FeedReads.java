package io.quadrat.grid.store;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The statements that read feeds and keep their readers' cursors, within one transaction. See
 * {@link FeedTable}.
 */
record FeedReads(Sql sql) {
  private static final int MOST_CHUNKS = 2048;

  private static final String OLDEST =
      " FROM quadrat_event e WHERE e.feed = f.feed ORDER BY e.events LIMIT 1)";

  long find(String world, String name) throws SQLException {
    long feed =
        sql.number("SELECT feed FROM quadrat_feed WHERE world = ? AND name = ?", world, name);
    if (feed == 0) {
      throw FeedLog.missing(world, name);
    }
    return feed;
  }

  /** About so many bytes of events after a cursor, or with null from the oldest on. */
  FeedLog.Page read(long feed, @Nullable FeedCursor after, long bytes) throws SQLException {
    String[] ended = {null};
    long[] total = {0};
    sql.query(
        "SELECT events, ended FROM quadrat_feed WHERE feed = ? AND world <> ''",
        row -> {
          total[0] = row.getLong(1);
          ended[0] = row.getString(2);
        },
        feed);
    List<FeedLog.Chunk> chunks = new ArrayList<>();
    long[] left = {bytes};
    sql.queryWhile(
        "SELECT events, stamp, content FROM quadrat_event WHERE feed = ? AND events >= ? ORDER BY events LIMIT "
            + MOST_CHUNKS,
        row -> {
          byte[] content = row.getBytes(3);
          chunks.add(new FeedLog.Chunk(cursor(row), content == null ? new byte[0] : content));
          left[0] -=
              after != null && row.getLong(1) == after.events()
                  ? 0
                  : chunks.get(chunks.size() - 1).content().length;
          return left[0] > 0;
        },
        feed,
        after == null ? 0 : after.events());
    if (ended[0] == null) {
      throw Refusal.notFound("the feed has been deleted");
    }
    if (after != null
        && (chunks.isEmpty()
            || chunks.get(0).end().stamp() != after.stamp()
            || (chunks.get(0).content().length == 0
                && chunks.get(0).end().events() != after.events()))) {
      throw outOfRange(after, chunks);
    }
    return new FeedLog.Page(
        after == null ? chunks.get(0).end() : after, chunks, total[0], ended[0]);
  }

  private static Refusal outOfRange(FeedCursor after, List<FeedLog.Chunk> from) {
    long missed =
        from.isEmpty() || from.get(0).content().length > 0
            ? 0
            : from.get(0).end().events() - after.events();
    return new Refusal(
        Refusal.Code.OUT_OF_RANGE,
        (missed > 0
                ? "the cursor is too old: the next "
                    + missed
                    + " events are no longer kept (keep_seconds, limits.feed-bytes)"
                : "the cursor is of another feed, or the database has been restored to an earlier time")
            + "; read without it, or delete the reader, to start at the oldest event");
  }

  /** The feeds among some that are past a number of events, have ended or are gone. */
  Set<Long> news(Map<Long, Long> awaited) throws SQLException {
    Set<Long> news = new HashSet<>(awaited.keySet());
    for (List<Long> some : Iterables.partition(awaited.keySet(), 500)) {
      sql.query(
          "SELECT feed, events FROM quadrat_feed WHERE world <> '' AND ended = '' AND feed IN (?"
              + ", ?".repeat(some.size() - 1)
              + ")",
          row -> {
            if (row.getLong(2) == requireNonNull(awaited.get(row.getLong(1)))) {
              news.remove(row.getLong(1));
            }
          },
          some.toArray());
    }
    return news;
  }

  /** By id. */
  Map<Long, FeedLog.State> states(String world) throws SQLException {
    Map<Long, FeedLog.State> states = new HashMap<>();
    sql.query(
        "SELECT f.events, h.stamp, f.feed, f.events - (SELECT e.events"
            + OLDEST
            + ", f.bytes - (SELECT e.bytes"
            + OLDEST
            + ", ended"
            + " FROM quadrat_feed f JOIN quadrat_event h ON h.feed = f.feed AND h.events = f.events WHERE world = ?",
        row ->
            states.put(
                row.getLong(3),
                new FeedLog.State(cursor(row), row.getLong(4), row.getLong(5), row.getString(6))),
        world);
    return states;
  }

  /** Of one world's readers, or with "" of all. */
  List<FeedLog.Lag> lags(String world) throws SQLException {
    List<FeedLog.Lag> lags = new ArrayList<>();
    long now = System.currentTimeMillis();
    sql.query(
        "SELECT world, f.name, r.name, f.events - r.events, (SELECT stored_at FROM quadrat_event e WHERE e.feed = r.feed AND e.events > r.events ORDER BY e.events LIMIT 1)"
            + " FROM quadrat_reader r JOIN quadrat_feed f ON f.feed = r.feed WHERE world <> '' AND ? IN (world, '')",
        row ->
            lags.add(
                new FeedLog.Lag(
                    row.getString(1),
                    row.getString(2),
                    row.getString(3),
                    row.getLong(4),
                    row.getLong(5) == 0 ? 0 : Math.max(0, now - row.getLong(5)) / 1e3)),
        world);
    return lags;
  }

  @Nullable FeedCursor cursorOf(long feed, String reader) throws SQLException {
    FeedCursor[] found = {null};
    sql.query(
        "SELECT events, stamp FROM quadrat_reader WHERE feed = ? AND name = ?",
        row -> found[0] = cursor(row),
        feed,
        reader);
    return found[0];
  }

  /** Null makes a reader that is new start at the oldest event. */
  void store(long feed, String reader, @Nullable FeedCursor cursor, int mostReaders)
      throws SQLException {
    FeedCursor stored = cursorOf(feed, reader);
    if (stored != null && (cursor == null || cursor.equals(stored))) {
      return;
    }
    if (stored == null
        && sql.number("SELECT count(*) FROM quadrat_reader WHERE feed = ?", feed) >= mostReaders) {
      throw Refusal.exhausted(
          "the readers of this feed are " + Limits.past("feed-readers", mostReaders));
    }
    // Reading from it shows that it is this feed's.
    FeedCursor checked = read(feed, cursor, 0).start();
    sql.update(
        "INSERT INTO quadrat_reader VALUES (?, ?, ?, ?) ON CONFLICT (feed, name) DO UPDATE SET events = excluded.events, stamp = excluded.stamp WHERE quadrat_reader.events < excluded.events",
        feed,
        reader,
        checked.events(),
        checked.stamp());
  }

  boolean deleteReader(long feed, String reader) throws SQLException {
    return sql.update("DELETE FROM quadrat_reader WHERE feed = ? AND name = ?", feed, reader) == 1;
  }

  private static FeedCursor cursor(ResultSet row) throws SQLException {
    return new FeedCursor(row.getLong(1), row.getLong(2));
  }
}
