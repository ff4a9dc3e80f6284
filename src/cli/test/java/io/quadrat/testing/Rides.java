package io.quadrat.testing;

import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Event;
import io.quadrat.v1.EventCause;
import io.quadrat.v1.Feed;
import io.quadrat.v1.Moves;
import java.awt.geom.Line2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/**
 * Vans among round zones that come, change and go, and the events that a feed must give for them,
 * worked out by a formula.
 */
public final class Rides {
  private static final int FIRST_ZONE = 1_000_000;
  private static final double MARGIN = 1.5;

  private final Random random;
  private final int vans;
  private final int zoneIds;
  private final Map<Integer, double[]> zones = new HashMap<>();
  private final Map<Integer, double[]> places = new HashMap<>();
  private final Map<String, List<String>> expected = new HashMap<>();
  private final Map<String, List<String>> found = new HashMap<>();
  private final Set<String> ids = new HashSet<>();
  private final Map<Long, Double> lastTimes = new HashMap<>();
  private double clock = 1.7e9;

  private record Fix(int van, double[] at, double time) {}

  public Rides(long seed, int vans, int zones) {
    random = new Random(seed);
    this.vans = vans;
    zoneIds = zones;
  }

  public static Feed.Builder feed() {
    return Feed.newBuilder()
        .setName("rides")
        .setZoneLayers(1)
        .setVisitorLayers(2)
        .setExitMargin(MARGIN);
  }

  /**
   * The next batch, which must be applied before the one after it. It may be sent any number of
   * times.
   */
  public Changes.Builder next() {
    Changes.Builder changes = Changes.newBuilder();
    // If a van and its zone went at once, the exit could have either cause.
    int leaving = random.nextBoolean() ? random.nextInt(vans) : -1;
    if (places.remove(leaving) != null) {
      changes.addRemove(leaving);
      zones.keySet().forEach(zone -> expect(leaving, zone, false, "REMOVE"));
    }
    random
        .ints(FIRST_ZONE, FIRST_ZONE + zoneIds)
        .distinct()
        .limit(zones.isEmpty() ? zoneIds : random.nextInt(3))
        .boxed()
        .toList()
        .forEach(zone -> changeZone(zone, leaving < 0, changes));
    List<Fix> fixes = new ArrayList<>();
    for (int van = 0; van < vans; van++) {
      if (van != leaving) {
        drive(van, fixes);
      }
    }
    clock += 10;
    Collections.shuffle(fixes, random);
    Moves.Builder moves =
        changes
            .getMoveBuilder()
            .setCreate(Collider.newBuilder().setShape(point(0, 0)).setLayers(2));
    fixes.forEach(
        fix -> moves.addIds(fix.van).addXy(fix.at[0]).addXy(fix.at[1]).addObserved(fix.time));
    return changes;
  }

  public void read(Event event) {
    assertThat(ids.add(event.getId())).as("%s comes once", event).isTrue();
    found
        .computeIfAbsent(event.getVisitor() + " in " + event.getZone(), first -> new ArrayList<>())
        .add(event.getKind().name().substring(11) + " " + event.getCause().name().substring(12));
    if (event.getCause() == EventCause.EVENT_CAUSE_MOVE) {
      assertThat(event.getTime()).isBetween(lastTimes.getOrDefault(event.getVisitor(), 0.0), clock);
      lastTimes.put(event.getVisitor(), event.getTime());
    }
  }

  /** Call once all has been read. Gives the number of events. */
  public int check() {

    Sets.union(expected.keySet(), found.keySet())
        .forEach(pair -> assertThat(found.get(pair)).as(pair).isEqualTo(expected.get(pair)));
    return ids.size();
  }

  private void changeZone(int zone, boolean mayGo, Changes.Builder changes) {
    if (mayGo && zones.containsKey(zone) && random.nextBoolean()) {
      zones.remove(zone);
      changes.addRemove(zone);
      places.keySet().forEach(van -> expect(van, zone, false, "ZONE"));
      return;
    }
    double[] disc = {random.nextDouble(100), random.nextDouble(100), random.nextDouble(1, 15)};
    zones.put(zone, disc);
    changes.addPut(collider(zone, circle(disc[0], disc[1], disc[2])));
    places.forEach(
        (van, at) ->
            expect(van, zone, gap(at, at, disc) <= (isInside(van, zone) ? MARGIN : 0), "ZONE"));
  }

  private void drive(int van, List<Fix> fixes) {
    if (places.containsKey(van) && random.nextInt(20) == 0) {
      fixes.add(new Fix(van, new double[] {50, 50}, 1e9));
    }
    for (int fix = 0; fix <= van % 3; fix++) {
      double[] from = places.get(van);
      double[] to = new double[2];
      Arrays.setAll(
          to,
          axis ->
              from == null
                  ? random.nextDouble(100)
                  : Math.abs(100 - Math.abs(100 - from[axis] - random.nextDouble(-6, 6))));
      zones.forEach(
          (zone, disc) -> {
            String cause = from == null ? "PUT" : "MOVE";
            boolean entered = isInside(van, zone) || gap(from == null ? to : from, to, disc) <= 0;
            expect(van, zone, entered, cause);
            expect(van, zone, entered && gap(to, to, disc) <= MARGIN, cause);
          });
      places.put(van, to);
      fixes.add(new Fix(van, to, clock + fix));
    }
  }

  private boolean isInside(int van, int zone) {
    return expected.getOrDefault(van + " in " + zone, List.of()).size() % 2 == 1;
  }

  private void expect(int van, int zone, boolean inside, String cause) {
    if (inside != isInside(van, zone)) {
      expected
          .computeIfAbsent(van + " in " + zone, first -> new ArrayList<>())
          .add((inside ? "ENTER " : "EXIT ") + cause);
    }
  }

  /** From a straight way to a disc. */
  private static double gap(double[] from, double[] to, double[] disc) {
    return Line2D.ptSegDist(from[0], from[1], to[0], to[1], disc[0], disc[1]) - disc[2];
  }
}
