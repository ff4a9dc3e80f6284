package io.quadrat.grid.store;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What one session has seen of the other nodes' rows, and for how long. Times are this node's own,
 * and begin afresh with each session: after an outage the others have had no chance to renew.
 * Thread-safe.
 */
final class Sightings {
  /** A row that is not renewed for this long has lapsed. */
  static final Duration LAPSE = Duration.ofSeconds(10);

  /** A node that is running opens a new session well within this. */
  static final Duration RECONNECT = Duration.ofSeconds(3);

  /** When a server vanishes, a node may first wait out a read and then an attempt to connect. */
  static final Duration FIND_SERVER = Duration.ofSeconds(12);

  private Map<Long, Sighting> byUid = Map.of();
  private long lookedAt;

  /** A row, and since when it has been just so. */
  private record Sighting(NodeTable.Row row, long since, boolean wasConnected) {}

  synchronized void note(List<NodeTable.Row> rows, long now) {
    Map<Long, Sighting> next = new LinkedHashMap<>();
    for (NodeTable.Row row : rows) {
      Sighting last = byUid.get(row.uid());
      boolean wasConnected = row.connected() || (last != null && last.wasConnected);
      next.put(
          row.uid(),
          last != null && last.row.equals(row) ? last : new Sighting(row, now, wasConnected));
    }
    byUid = next;
    lookedAt = now;
  }

  synchronized void forget() {
    byUid = Map.of();
  }

  synchronized boolean isExpelled(long uid) {
    Sighting seen = byUid.get(uid);
    return seen != null && seen.row.expelled();
  }

  /** Whether the node's session was seen to end, at least so long ago. */
  synchronized boolean hasDisconnected(long uid, Duration ago) {
    Sighting seen = byUid.get(uid);
    return seen != null && seen.wasConnected && !seen.row.connected() && hasLasted(seen, ago);
  }

  synchronized boolean isOverdue(long uid) {
    Sighting seen = byUid.get(uid);
    return seen != null && hasLasted(seen, RECONNECT);
  }

  synchronized boolean hasLapsed(long uid) {
    Sighting seen = byUid.get(uid);
    return seen != null && hasLasted(seen, LAPSE);
  }

  /** Whether the row is as it was seen, and its node has stopped using the database. */
  synchronized boolean isAbandoned(NodeTable.Row row) {
    Sighting seen = byUid.get(row.uid());
    return seen != null
        && seen.row.equals(row)
        && hasLasted(seen, row.elsewhere() ? FIND_SERVER : row.connected() ? LAPSE : RECONNECT);
  }

  /** The rows of nodes that may be running. */
  synchronized List<NodeTable.Row> live() {
    return byUid.values().stream()
        .map(Sighting::row)
        .filter(row -> !row.expelled() && !isAbandoned(row))
        .toList();
  }

  private boolean hasLasted(Sighting seen, Duration time) {
    return lookedAt - seen.since >= time.toNanos();
  }
}
