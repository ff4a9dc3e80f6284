package io.quadrat.grid.store;

import java.nio.ByteBuffer;

/**
 * A place in a feed.
 *
 * @param events how many come before it
 * @param stamp that of the chunk with the last of those. It tells a cursor of another feed, or of
 *     events that a restore has undone.
 */
public record FeedCursor(long events, long stamp) {
  public static final int BYTES = 16;

  public static FeedCursor of(ByteBuffer bytes) {
    long stamp = bytes.getLong();
    return new FeedCursor(bytes.getLong(), stamp);
  }

  public byte[] toBytes() {
    return ByteBuffer.allocate(BYTES).putLong(stamp).putLong(events).array();
  }
}
