package io.quadrat.grid.codec;

import io.quadrat.geometry.Vec;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.visit.FeedSpec;
import io.quadrat.index.visit.Trails;
import io.quadrat.index.visit.Visit;
import io.quadrat.index.visit.ZoneEvent;
import java.util.List;

/** Feeds, visits and events. Part of the storage format. */
public final class FeedCodec {
  /** The first byte of a stored row with the time of a collider's last fix. */
  private static final int FIX_ROW = 32;

  /** The same for all of a collider's open visits. */
  private static final int VISITS_ROW = 64;

  private static final ZoneEvent.Kind[] KINDS = ZoneEvent.Kind.values();
  private static final ZoneEvent.Cause[] CAUSES = ZoneEvent.Cause.values();

  private FeedCodec() {}

  public static void write(Output out, FeedSpec feed) {
    out.putLong(feed.id())
        .putString(feed.name())
        .putInt(feed.zoneLayers())
        .putInt(feed.visitorLayers());
    out.putDouble(feed.exitMargin())
        .putDouble(feed.dwellSeconds())
        .putString(feed.sameProperty())
        .putDouble(feed.keepSeconds());
  }

  public static FeedSpec readFeed(Input in) {
    return new FeedSpec(
        in.getLong(),
        in.getString(),
        in.getInt(),
        in.getInt(),
        in.getDouble(),
        in.getDouble(),
        in.getString(),
        in.getDouble());
  }

  public static void writeFix(Output out, long id, double observed) {
    out.putByte(FIX_ROW).putLong(id).putDouble(observed);
  }

  public static void writeVisits(Output out, long id, List<Visit> visits) {
    out.putByte(VISITS_ROW).putLong(id).putInt(visits.size());
    for (Visit visit : visits) {
      out.putLong(visit.feed()).putLong(visit.zone()).putString(visit.zoneKey());
      out.putDouble(visit.since())
          .putDouble(visit.dwellAt())
          .putBoolean(visit.live())
          .putDouble(visit.zoneEnd());
    }
  }

  /** Applies a stored row of any kind to what the rows before it have left, and returns its id. */
  public static long replayRow(Input in, ColliderTable table, Trails trails) {
    int flags = in.getByte();
    long id = in.getLong();
    if (flags == FIX_ROW) {
      trails.observe(id, in.getDouble());
    } else if (flags == VISITS_ROW) {
      trails.setVisits(
          id,
          List.copyOf(
              in.getList(
                  () ->
                      new Visit(
                          in.getLong(),
                          in.getLong(),
                          // A zone's visits share its key, as they did before they were saved.
                          in.getString().intern(),
                          in.getDouble(),
                          in.getDouble(),
                          in.getBoolean(),
                          in.getDouble()))));
    } else {
      ColliderCodec.replayRow(in, flags, id, table);
    }
    return id;
  }

  @SuppressWarnings("EnumOrdinal") // Their order is part of the format.
  public static void write(Output out, ZoneEvent event) {
    out.putByte(event.kind().ordinal()).putByte(event.cause().ordinal());
    out.putLong(event.zone())
        .putString(event.zoneKey())
        .putLong(event.visitor())
        .putString(event.visitorKey());
    out.putDouble(event.time()).putDouble(event.since());
    out.putDouble(event.place().x()).putDouble(event.place().y()).putDouble(event.place().z());
  }

  public static ZoneEvent readEvent(Input in, long feed) {
    return new ZoneEvent(
        feed,
        KINDS[in.getByte()],
        CAUSES[in.getByte()],
        in.getLong(),
        in.getString(),
        in.getLong(),
        in.getString(),
        in.getDouble(),
        in.getDouble(),
        new Vec(in.getDouble(), in.getDouble(), in.getDouble()));
  }
}
