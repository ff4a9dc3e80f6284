package io.quadrat.clustering;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Point;
import io.quadrat.geometry.Rect;
import io.quadrat.index.Colliders;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The map clusters of a copy of some points, at every zoom. A method only says which points belong
 * together at a zoom; ids, zoom ranges and children follow from that alike for all. A zoom is
 * worked out when it is first needed. Thread-safe.
 */
public final class Hierarchy {
  private static final Pattern ID = Pattern.compile("c(\\d{1,2})-([0-9a-f]{1,16})-[0-9a-f]{1,16}");

  private final Colliders colliders;
  private final Projection projection;
  private final MapRules rules;
  private final Points points;
  private final Map<Integer, int[]> greedy;
  private final Map<Integer, Groups> zooms = new ConcurrentHashMap<>();

  /**
   * A map cluster or a lone point.
   *
   * @param members rows of {@link #colliders}, ascending
   * @param maxZoom the last zoom at which it shows, if it is a cluster
   */
  public record Cluster(
      String id,
      double x,
      double y,
      int[] members,
      double weight,
      Rect bounds,
      int minZoom,
      int maxZoom) {}

  /** Takes colliders in id order. */
  public Hierarchy(Colliders colliders, Projection projection, MapRules rules, Runnable check) {
    this.colliders = colliders;
    this.projection = projection;
    this.rules = rules;
    int size = colliders.size();
    points = new Points(colliders.ids(), 2, new double[2 * size], new double[size]);
    for (int row = 0; row < size; row++) {
      points.coordinates()[2 * row] = projection.x(colliders.x(row));
      points.coordinates()[2 * row + 1] = projection.y(colliders.y(row));
      points.weights()[row] = colliders.attributes(row).weight();
    }
    greedy =
        rules.method() == MapRules.Method.GREEDY ? Greedy.labels(points, rules, check) : Map.of();
  }

  /** About the most memory that a hierarchy of so many points takes. */
  public static long bytes(long points, MapRules rules) {
    return points * (64 + 24L * (rules.maxZoom() - rules.minZoom() + 2));
  }

  public Colliders colliders() {
    return colliders;
  }

  public Projection projection() {
    return projection;
  }

  public MapRules rules() {
    return rules;
  }

  public Groups at(int zoom, Runnable check) {
    return zooms.computeIfAbsent(
        clamp(zoom), level -> new Groups(labels(level, check), points, rules.atHeaviest()));
  }

  /** The numbers of the groups whose positions are in the boxes. */
  public int[] within(List<Rect> boxes, int zoom, Runnable check) {
    Groups groups = at(zoom, check);
    List<Rect> projected =
        boxes.stream()
            .map(
                box ->
                    new Rect(
                        projection.x(box.minX()),
                        projection.y(box.maxY()),
                        projection.x(box.maxX()),
                        projection.y(box.minY())))
            .toList();
    return IntStream.range(0, groups.count())
        .filter(
            group ->
                projected.stream().anyMatch(box -> box.holds(groups.x(group), groups.y(group))))
        .toArray();
  }

  public Cluster describe(int zoom, int group, Runnable check) {
    Groups groups = at(zoom, check);
    int[] members = groups.members(group);
    int first = clamp(zoom);
    int last = first;
    while (first > rules.minZoom() && isGroup(members, at(first - 1, check))) {
      first--;
    }
    while (members.length > 1 && isGroup(members, at(last + 1, check))) {
      last++;
    }
    Rect bounds = new Point(colliders.x(members[0]), colliders.y(members[0])).bounds();
    double weight = 0;
    long fingerprint = 0;
    int heaviest = members[0];
    for (int row : members) {
      bounds =
          bounds.holds(colliders.x(row), colliders.y(row))
              ? bounds
              : bounds.union(new Point(colliders.x(row), colliders.y(row)));
      weight += points.weights()[row];
      fingerprint = HashCommon.murmurHash3(fingerprint + colliders.id(row) + 1);
      heaviest = points.weights()[row] > points.weights()[heaviest] ? row : heaviest;
    }
    String id =
        members.length == 1
            ? ""
            : "c"
                + last
                + "-"
                + Long.toHexString(colliders.id(members[0]))
                + "-"
                + Long.toHexString(fingerprint);
    boolean exact = rules.atHeaviest() || (bounds.width() == 0 && bounds.height() == 0);
    return new Cluster(
        id,
        exact ? colliders.x(heaviest) : projection.worldX(groups.x(group)),
        exact ? colliders.y(heaviest) : projection.worldY(groups.y(group)),
        members,
        weight,
        bounds,
        first,
        last);
  }

  /**
   * An id names a zoom, a first leaf and a hash of all leaves, so it never finds another cluster.
   */
  public Optional<Cluster> find(String id, Runnable check) {
    Matcher parts = ID.matcher(id);
    int row =
        parts.matches()
            ? LongArrays.binarySearch(
                points.ids(), Long.parseUnsignedLong(parts.group(2), 16), Long::compareUnsigned)
            : -1;
    if (row < 0) {
      return Optional.empty();
    }
    int zoom = Integer.parseInt(parts.group(1));
    return Optional.of(describe(zoom, at(zoom, check).of(row), check))
        .filter(cluster -> cluster.id.equals(id));
  }

  public List<Cluster> children(Cluster cluster, Runnable check) {
    int zoom = cluster.maxZoom + 1;
    return Arrays.stream(cluster.members)
        .map(at(zoom, check)::of)
        .distinct()
        .mapToObj(group -> describe(zoom, group, check))
        .toList();
  }

  private static boolean isGroup(int[] members, Groups groups) {
    int group = groups.of(members[0]);
    return groups.size(group) == members.length
        && Arrays.stream(members).allMatch(row -> groups.of(row) == group);
  }

  private int clamp(int zoom) {
    return Math.max(rules.minZoom(), Math.min(rules.maxZoom() + 1, zoom));
  }

  private int[] labels(int zoom, Runnable check) {
    check.run();
    if (zoom > rules.maxZoom()) {
      return IntStream.range(0, points.size()).toArray();
    }
    double reach = rules.reach(zoom);
    List<String> properties =
        List.copyOf(
            rules
                .levels()
                .headMap(
                    Math.max(zoom, rules.levels().isEmpty() ? 0 : rules.levels().firstKey()) + 1)
                .values());
    return switch (rules.method()) {
      case GREEDY -> requireNonNull(greedy.get(zoom));
      case DENSITY ->
          Dbscan.run(points, reach, rules.minPoints(), rules.minWeight(), check).components();
      case GRID ->
          byKey(
              row ->
                  new Point(Math.floor(points.x(row) / reach), Math.floor(points.y(row) / reach)));
      case PROPERTY ->
          byKey(
              row -> {
                List<Object> values =
                    properties.stream()
                        .map(colliders.attributes(row).properties()::get)
                        .filter(Objects::nonNull)
                        .toList();
                return values.size() == properties.size() ? values : (Object) row;
              });
    };
  }

  /** Groups equal keys, where they make enough for a cluster. */
  private int[] byKey(IntFunction<Object> keyOf) {
    Map<Object, Integer> firsts = new HashMap<>();
    int[] labels =
        IntStream.range(0, points.size())
            .map(row -> firsts.computeIfAbsent(keyOf.apply(row), key -> row))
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
