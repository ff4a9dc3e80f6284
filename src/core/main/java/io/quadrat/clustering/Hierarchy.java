package io.quadrat.clustering;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.globe.Longitudes;
import io.quadrat.geometry.plane.Point;
import io.quadrat.index.collider.Colliders;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The map clusters of a copy of some points, at every zoom. A method other than the grid only says
 * which points belong together at a zoom; ids, zoom ranges and children follow from that alike for
 * all. A zoom is worked out when it is first needed. Thread-safe.
 */
public final class Hierarchy {

  private final Colliders colliders;
  private final Projection projection;
  private final MapRules rules;
  private final Points points;
  private final Map<Integer, int[]> greedy;
  private final Map<Integer, Groups> zooms = new ConcurrentHashMap<>();

  /** Takes colliders in id order. */
  public Hierarchy(Colliders colliders, Projection projection, MapRules rules) {
    this.colliders = colliders;
    this.projection = projection;
    this.rules = rules;
    points = projection.onMap(colliders);
    greedy = rules.method() == MapRules.Method.GREEDY ? Greedy.labels(points, rules) : Map.of();
  }

  /** About the most memory that a hierarchy of so many points takes. */
  public static long bytes(long points, MapRules rules) {
    return points * (64 + 36L * (rules.maxZoom() - rules.minZoom() + 2));
  }

  public int size() {
    return colliders.size();
  }

  public Projection projection() {
    return projection;
  }

  /** The markers in some boxes of the unit square, by their smallest id. */
  public Stream<Marker> markers(List<Rect> window, int zoom, Aggregate.Wanted wanted) {
    return at(zoom).within(window).mapToObj(group -> describe(zoom, group, wanted));
  }

  public Optional<Marker.Opened> open(Marker.Id id, int leaves, Aggregate.Wanted wanted) {
    int row = LongArrays.binarySearch(points.ids(), id.firstLeaf(), Long::compareUnsigned);
    if (row < 0) {
      return Optional.empty();
    }
    int zoom = id.maxZoom();
    int group = at(zoom).of(row);
    int[] members = at(zoom).members(group);
    return Optional.of(describe(zoom, group, wanted))
        .filter(cluster -> id.equals(cluster.id()))
        .map(
            cluster ->
                new Marker.Opened(
                    cluster,
                    Arrays.stream(members)
                        .map(at(zoom + 1)::of)
                        .distinct()
                        .mapToObj(child -> describe(zoom + 1, child, wanted))
                        .toList(),
                    colliders.pick(Arrays.stream(members).limit(leaves).toArray())));
  }

  private Groups at(int zoom) {
    return zooms.computeIfAbsent(
        rules.clamp(zoom),
        level ->
            new Groups(
                labels(level),
                points,
                rules.atHeaviest(),
                projection.geographic() ? colliders::x : null));
  }

  private Marker describe(int zoom, int group, Aggregate.Wanted wanted) {
    Deadline.checkpoint();
    Groups groups = at(zoom);
    int[] members = groups.members(group);
    int last = rules.clamp(zoom);
    int first = rules.firstZoom(last, lower -> isGroup(members, at(lower)));
    if (members.length == 1) {
      return Marker.lone(colliders, members[0], projection, first, wanted);
    }
    while (isGroup(members, at(last + 1))) {
      last++;
    }
    Rect box = Rect.around(members, colliders::x, colliders::y);
    Rect bounds =
        projection.geographic() ? Longitudes.around(members, colliders::x).over(box) : box;
    int heaviest = Marker.heaviest(colliders, Arrays.stream(members));
    Point onMap = new Point(groups.x(group), groups.y(group));
    return new Marker(
        rules.standsAtMember(bounds)
            ? new Point(colliders.x(heaviest), colliders.y(heaviest))
            : projection.inWorld(onMap, bounds),
        onMap,
        members.length,
        Arrays.stream(members).mapToDouble(row -> points.weights()[row]).sum(),
        bounds,
        first,
        wanted.over(colliders, members),
        new Marker.Id(last, colliders.id(members[0]), Marker.Id.fingerprint(colliders, members)),
        null);
  }

  private static boolean isGroup(int[] members, Groups groups) {
    int group = groups.of(members[0]);
    return groups.size(group) == members.length
        && Arrays.stream(members).allMatch(row -> groups.of(row) == group);
  }

  private int[] labels(int zoom) {
    if (zoom > rules.maxZoom()) {
      return IntStream.range(0, points.size()).toArray();
    }
    return switch (rules.method()) {
      case GREEDY -> requireNonNull(greedy.get(zoom));
      case DENSITY ->
          Dbscan.run(points, rules.reach(zoom), rules.minPoints(), rules.minWeight()).components();
      case PROPERTY -> byValues(rules.propertiesAt(zoom));
      case GRID -> throw new IllegalStateException("the cells sum the grid");
    };
  }

  /** Groups equal values, where they make enough for a cluster. A point that lacks one is lone. */
  private int[] byValues(List<String> properties) {
    Map<Object, Integer> firsts = new HashMap<>();
    int[] labels =
        IntStream.range(0, points.size())
            .map(
                row -> {
                  Deadline.checkpoint();
                  List<Object> values =
                      properties.stream()
                          .map(colliders.attributes(row).properties()::get)
                          .filter(Objects::nonNull)
                          .toList();
                  return values.size() < properties.size()
                      ? row
                      : firsts.computeIfAbsent(values, key -> row);
                })
            .toArray();
    int[] counts = new int[labels.length];
    double[] weights = new double[labels.length];
    for (int row = 0; row < labels.length; row++) {
      counts[labels[row]]++;
      weights[labels[row]] += points.weights()[row];
    }
    return Arrays.stream(labels)
        .map(label -> rules.isEnough(counts[label], weights[label]) ? label : -1)
        .toArray();
  }
}
