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
  private record Crossing(double share, double rank, FeedSpec feed, Collider zone) {}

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
      record(
          Kind.EXIT,
          visit.zoneEnd() < time ? Cause.ZONE : cause,
          visit,
          Math.min(time, visit.zoneEnd()),
          shape.centre());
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
      cross(crossing.feed, crossing.zone, then, Cause.MOVE, way.placeAt(share));
    }
    dwell(end, byClock, placeAt);
    shape = to;
    observed = time == Trails.NEVER ? observed : time;
  }

  /** Its visits must be up to date with the zones. */
  private List<Crossing> crossings(Passage way) {
    List<Crossing> crossings = new ArrayList<>(0);
    for (int i = 0; i < visits.size(); i++) {
      Deadline.checkpoint();
      Collider zone = zones.zoneOf(visits.get(i), attributes);
      if (zone != null) {
        add(crossings, way, true, requireNonNull(zones.feed(visits.get(i).feed())), zone);
      }
    }
    zones.near(
        way.box(),
        id,
        attributes,
        (feed, zone) -> {
          if (find(feed, zone.id()) < 0) {
            add(crossings, way, false, feed, zone);
          }
        });
    crossings.sort(Comparator.comparingDouble(Crossing::rank));
    return crossings;
  }

  /** At a shared border, the exit from one zone comes before the enter into the next. */
  private static void add(
      List<Crossing> crossings, Passage way, boolean visiting, FeedSpec feed, Collider zone) {
    DoubleList shares = way.through(zone.shape(), feed.exitMargin(), visiting);
    double rank = -1;
    for (int i = 0; i < shares.size(); i++) {
      boolean exit = visiting == (i % 2 == 0);
      rank = Math.max(rank, shares.getDouble(i) - (exit ? Passage.SLACK : 0));
      crossings.add(new Crossing(shares.getDouble(i), rank, feed, zone));
    }
  }

  /** Ends and begins visits, so that they fit the place where it is. */
  private void settle(double time, Cause cause) {
    for (Visit visit : visits()) {
      Deadline.checkpoint();
      FeedSpec feed = requireNonNull(zones.feed(visit.feed()));
      Collider zone = zones.zoneOf(visit, attributes);
      if (zone == null || !Gap.isWithin(shape, zone.shape(), feed.exitMargin(), zones.onGlobe)) {
        changing().remove(find(feed, visit.zone()));
        record(
            Kind.EXIT,
            cause,
            visit,
            zone == null ? Math.min(time, visit.zoneEnd()) : time,
            shape.centre());
      } else if (endOf(zone) != visit.zoneEnd()) {
        changing().set(find(feed, visit.zone()), visit.endingAt(endOf(zone)));
      }
    }
    zones.near(
        shape,
        id,
        attributes,
        (feed, zone) -> {
          if (find(feed, zone.id()) < 0 && Touch.test(shape, zone.shape())) {
            cross(feed, zone, time, cause, shape.centre());
          }
        });
  }

  private static double endOf(Collider zone) {
    return zone.attributes().ttlMillis() == 0
        ? Double.POSITIVE_INFINITY
        : zone.attributes().expiresAt() / 1e3;
  }

  /** Ends its visit to a zone if it has one, and otherwise begins one. */
  private void cross(FeedSpec feed, Collider zone, double time, Cause cause, Vec place) {
    int at = find(feed, zone.id());
    if (at >= 0) {
      record(Kind.EXIT, cause, changing().remove(at), time, place);
      return;
    }
    boolean dwells = feed.dwellSeconds() > 0;
    double dwellAt = dwells ? time + feed.dwellSeconds() : Double.POSITIVE_INFINITY;
    Visit visit =
        new Visit(
            feed.id(),
            zone.id(),
            zone.attributes().key(),
            time,
            dwellAt,
            dwells && dwellAt >= now,
            endOf(zone));
    changing().add(-at - 1, visit);
    record(Kind.ENTER, cause, visit, time, place);
  }

  private void dwell(double time, boolean byClock, DoubleFunction<Vec> placeAt) {
    List<Visit> due = new ArrayList<>(0);
    for (int i = 0; i < visits.size(); i++) {
      Visit visit = visits.get(i);
      if ((byClock ? visit.dwellByClock() : visit.dwellAt()) <= time) {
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
        visits, new Visit(feed.id(), zone, "", 0, 0, false, 0), Visit.ORDER);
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
