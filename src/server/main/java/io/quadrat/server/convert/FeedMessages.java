package io.quadrat.server.convert;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.store.FeedCursor;
import io.quadrat.grid.store.FeedLog;
import io.quadrat.index.visit.FeedSpec;
import io.quadrat.index.visit.ZoneEvent;
import io.quadrat.v1.Event;
import io.quadrat.v1.EventCause;
import io.quadrat.v1.EventKind;
import io.quadrat.v1.Feed;
import io.quadrat.v1.FeedState;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Feeds, their cursors and their events, from and to messages. */
public final class FeedMessages {
  private static final double A_DAY = 86_400;
  private static final HexFormat HEX = HexFormat.of();

  private FeedMessages() {}

  /** It gets a new id. */
  public static FeedSpec read(Feed feed, ShapeReader shapes) {
    shapes.requireFewDimensions("feeds");
    String name = Worlds.name("name", feed.getName(), "feed");
    BadField.unless(feed.getZoneLayers() != 0, "zone_layers", "is 0, so nothing would be a zone");
    BadField.unless(
        feed.getVisitorLayers() != 0, "visitor_layers", "is 0, so nothing would be a visitor");
    BadField.unless(
        feed.getSamePropertyBytes().size() <= shapes.limits().keyBytes(),
        "same_property",
        "its length is " + Limits.past("key-bytes", shapes.limits().keyBytes()));
    double keep = shapes.size("keep_seconds", feed.getKeepSeconds());
    return new FeedSpec(
        UUID.randomUUID().getLeastSignificantBits(),
        name,
        feed.getZoneLayers(),
        feed.getVisitorLayers(),
        shapes.size("exit_margin", feed.getExitMargin()),
        shapes.size("dwell_seconds", feed.getDwellSeconds()),
        feed.getSameProperty(),
        keep == 0 ? A_DAY : keep);
  }

  public static Feed write(String world, FeedSpec feed) {
    return Feed.newBuilder()
        .setWorld(world)
        .setName(feed.name())
        .setZoneLayers(feed.zoneLayers())
        .setVisitorLayers(feed.visitorLayers())
        .setExitMargin(feed.exitMargin())
        .setDwellSeconds(feed.dwellSeconds())
        .setSameProperty(feed.sameProperty())
        .setKeepSeconds(feed.keepSeconds())
        .build();
  }

  /** The lags may be of other feeds too. */
  public static FeedState write(
      String world, FeedSpec feed, FeedLog.State state, List<FeedLog.Lag> lags) {
    FeedState.Builder message =
        FeedState.newBuilder()
            .setFeed(write(world, feed))
            .setEventCount(state.end().events())
            .setKeptCount(state.kept())
            .setKeptBytes(state.bytes())
            .setCursor(write(state.end()))
            .setError(state.ended());
    lags.stream()
        .filter(lag -> lag.feed().equals(feed.name()))
        .sorted(Comparator.comparing(FeedLog.Lag::reader))
        .forEach(
            lag ->
                message
                    .addReadersBuilder()
                    .setName(lag.reader())
                    .setLagEvents(lag.events())
                    .setLagSeconds(lag.seconds()));
    return message.build();
  }

  /** Null for an empty one. */
  public static @Nullable FeedCursor cursor(String field, ByteString cursor) {
    BadField.unless(
        cursor.isEmpty() || cursor.size() == FeedCursor.BYTES,
        field,
        "is not a cursor from a reply");
    return cursor.isEmpty() ? null : FeedCursor.of(cursor.asReadOnlyByteBuffer());
  }

  public static ByteString write(FeedCursor cursor) {
    return UnsafeByteOperations.unsafeWrap(cursor.toBytes());
  }

  /** The cursor is the one after it. */
  public static Event write(ZoneEvent event, FeedCursor cursor, Axes axes) {
    return Event.newBuilder()
        .setId(HEX.toHexDigits(cursor.stamp()) + "-" + cursor.events())
        .setKind(
            switch (event.kind()) {
              case ENTER -> EventKind.EVENT_KIND_ENTER;
              case EXIT -> EventKind.EVENT_KIND_EXIT;
              case DWELL -> EventKind.EVENT_KIND_DWELL;
            })
        .setCause(
            switch (event.cause()) {
              case MOVE -> EventCause.EVENT_CAUSE_MOVE;
              case PUT -> EventCause.EVENT_CAUSE_PUT;
              case REMOVE -> EventCause.EVENT_CAUSE_REMOVE;
              case EXPIRY -> EventCause.EVENT_CAUSE_EXPIRY;
              case ZONE -> EventCause.EVENT_CAUSE_ZONE;
              case TIME -> EventCause.EVENT_CAUSE_TIME;
            })
        .setZone(event.zone())
        .setZoneKey(event.zoneKey())
        .setVisitor(event.visitor())
        .setVisitorKey(event.visitorKey())
        .setTime(event.time())
        .setSince(event.since())
        .setPlace(axes.write(event.place()))
        .setCursor(write(cursor))
        .build();
  }
}
