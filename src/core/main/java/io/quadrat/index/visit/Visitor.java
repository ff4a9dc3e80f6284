package io.quadrat.index.visit;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.query.Gap;
import io.quadrat.geometry.query.Passage;
import io.quadrat.geometry.query.Touch;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.visit.ZoneEvent.Cause;
import io.quadrat.index.visit.ZoneEvent.Kind;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.doubles.DoubleList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;

/** One collider while its events are worked out. It changes nothing but itself. Not thread-safe. */
public final class Visitor {
  private final Zones zones;
  private final long id;
  private final double now;
  private final Consumer<ZoneEvent> events;
  private Shape shape;
  private Attributes attributes;
  private double observed;
  private List<Visit> visits;
  private boolean changed;

  /** An enter or an exit on a way. Those with a lower rank come first. */
  private record Crossing(double share, double rank, FeedSpec feed, long zone, String zoneKey) {}

  /** It starts as its trail has it. The node's clock is in seconds. */
  public Visitor(
      Collider collider, Trails trails, Zones zones, double now, Consumer<ZoneEvent> events) {
    this.zones = zones;
    this.now = now;
    this.events = events;
    id = collider.id();
    shape = collider.shape();
    attributes = collider.attributes();
    observed = trails.observed(id);
    visits = trails.visits(id);
  }

  public long id() {
    return id;
  }

  public Shape shape() {
    return shape;
  }

  public boolean hasChanged() {
    return changed;
  }

  public List<Visit> visits() {
    return List.copyOf(visits);
  }

  /** It is put, at an observed time or {@link Trails#NEVER}. Nothing is visited on the way. */
  public void put(Collider collider, double time) {
    dwellUntil(now);
    shape = collider.shape();
    attributes = collider.attributes();
    observed = time == Trails.NEVER ? observed : time;
    settle(time == Trails.NEVER ? now : time, Cause.PUT);
  }

  /** Catches up with the zones that have come, changed or gone. */
  public void review() {
    dwellUntil(now);
    settle(now, Cause.ZONE);
  }

  /** Ends all its visits. */
  public void leave(double time, Cause cause) {
    dwellUntil(time);
    for (Visit visit : visits()) {
      record(Kind.EXIT, cause, visit, time, shape.centre());
    }
    changed |= !visits.isEmpty();
    visits = List.of();
  }

  /** Records the dwells that the node's clock has brought by a time. */
  public void dwellUntil(double time) {
    dwell(time, true, due -> shape.centre());
  }

  /** It goes straight to a place, and gets there at an observed time or {@link Trails#NEVER}. */
  public void move(Shape to, double time) {
    boolean byClock = time == Trails.NEVER;
    double end = byClock ? now : time;
    double start = byClock || observed == Trails.NEVER ? end : Math.min(observed, end);
    Passage way = new Passage(shape, to, zones.onGlobe);
    DoubleFunction<Vec> placeAt =
        due -> way.placeAt(due > start ? (due - start) / (end - start) : 0);
    double share = 0;
    for (Crossing crossing : crossings(way)) {
      share = Math.max(share, crossing.share);
      double then = Math.min(end, start + share * (end - start));
      dwell(then, byClock, placeAt);
      cross(crossing.feed, crossing.zone, crossing.zoneKey, then, Cause.MOVE, way.placeAt(share));
    }
    dwell(end, byClock, placeAt);
    shape = to;
    observed = time == Trails.NEVER ? observed : time;
  }

  private List<Crossing> crossings(Passage way) {
    List<Crossing> crossings = new ArrayList<>(0);
    for (int i = 0; i < visits.size(); i++) {
      Visit visit = visits.get(i);
      FeedSpec feed = requireNonNull(zones.feed(visit.feed()));
      Shape zone = zones.shapeOf(visit, attributes);
      Deadline.checkpoint();
      add(
          crossings,
          zone == null ? DoubleList.of(0) : way.through(zone, feed.exitMargin(), true),
          true,
          feed,
          visit.zone(),
          visit.zoneKey());
    }
    zones.near(
        way.box(),
        id,
        attributes,
        (feed, zone, outline, key) -> {
          if (find(feed, zone) < 0) {
            add(crossings, way.through(outline, feed.exitMargin(), false), false, feed, zone, key);
          }
        });
    crossings.sort(Comparator.comparingDouble(Crossing::rank));
    return crossings;
  }

  /** At a shared border, the exit from one zone comes before the enter into the next. */
  private static void add(
      List<Crossing> crossings,
      DoubleList shares,
      boolean visiting,
      FeedSpec feed,
      long zone,
      String key) {
    double rank = -1;
    for (int i = 0; i < shares.size(); i++) {
      boolean exit = visiting == (i % 2 == 0);
      rank = Math.max(rank, shares.getDouble(i) - (exit ? Passage.SLACK : 0));
      crossings.add(new Crossing(shares.getDouble(i), rank, feed, zone, key));
    }
  }

  /** Ends and begins visits, so that they fit the place where it is. */
  private void settle(double time, Cause cause) {
    for (Visit visit : visits()) {
      FeedSpec feed = requireNonNull(zones.feed(visit.feed()));
      Shape zone = zones.shapeOf(visit, attributes);
      Deadline.checkpoint();
      if (zone == null || !Gap.isWithin(shape, zone, feed.exitMargin(), zones.onGlobe)) {
        cross(feed, visit.zone(), visit.zoneKey(), time, cause, shape.centre());
      }
    }
    zones.near(
        shape,
        id,
        attributes,
        (feed, zone, outline, key) -> {
          if (find(feed, zone) < 0 && Touch.test(shape, outline)) {
            cross(feed, zone, key, time, cause, shape.centre());
          }
        });
  }

  /** Ends its visit to a zone if it has one, and otherwise begins one. */
  private void cross(
      FeedSpec feed, long zone, String zoneKey, double time, Cause cause, Vec place) {
    int at = find(feed, zone);
    if (at >= 0) {
      record(Kind.EXIT, cause, changing().remove(at), time, place);
      return;
    }
    boolean dwells = feed.dwellSeconds() > 0;
    double dwellAt = dwells ? time + feed.dwellSeconds() : Double.POSITIVE_INFINITY;
    Visit visit = new Visit(feed.id(), zone, zoneKey, time, dwellAt, dwells && dwellAt >= now);
    changing().add(-at - 1, visit);
    record(Kind.ENTER, cause, visit, time, place);
  }

  private void dwell(double time, boolean byClock, DoubleFunction<Vec> placeAt) {
    List<Visit> due = new ArrayList<>(0);
    for (int i = 0; i < visits.size(); i++) {
      Visit visit = visits.get(i);
      if (visit.dwellAt() <= time && (visit.live() || !byClock)) {
        changing().set(i, visit.dwelt());
        due.add(visit);
      }
    }
    due.sort(Comparator.comparingDouble(Visit::dwellAt));
    for (Visit visit : due) {
      record(Kind.DWELL, Cause.TIME, visit, visit.dwellAt(), placeAt.apply(visit.dwellAt()));
    }
  }

  /** As a binary search gives it. */
  private int find(FeedSpec feed, long zone) {
    return Collections.binarySearch(
        visits, new Visit(feed.id(), zone, "", 0, 0, false), Visit.ORDER);
  }

  private List<Visit> changing() {
    visits = visits instanceof ArrayList ? visits : new ArrayList<>(visits);
    changed = true;
    return visits;
  }

  private void record(Kind kind, Cause cause, Visit visit, double time, Vec place) {
    // A zone's enter is by the node's clock, and the next fix may have been observed before.
    double since = Math.min(time, visit.since());
    events.accept(
        new ZoneEvent(
            visit.feed(),
            kind,
            cause,
            visit.zone(),
            visit.zoneKey(),
            id,
            attributes.key(),
            time,
            since,
            place));
  }
}
