package io.quadrat.clustering;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.plane.Point;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A map cluster or a lone point.
 *
 * @param onMap its position on the unit square
 * @param bounds across the antimeridian, its minX is the greater
 * @param id null for a lone point
 * @param collider null for a map cluster
 */
public record Marker(
    Point position,
    Point onMap,
    long count,
    double weight,
    Rect bounds,
    int minZoom,
    List<Aggregate> aggregates,
    @Nullable Id id,
    @Nullable Collider collider) {
  /**
   * Names a map cluster by its last zoom, its first leaf and a hash of all leaves, so it never
   * finds another.
   */
  public record Id(int maxZoom, long firstLeaf, long fingerprint) {
    private static final Pattern TEXT =
        Pattern.compile("c(\\d{1,2})-([0-9a-f]{1,16})-([0-9a-f]{1,16})");

    public static Optional<Id> parse(String text) {
      return Optional.of(TEXT.matcher(text))
          .filter(Matcher::matches)
          .map(
              parts ->
                  new Id(
                      Integer.parseInt(parts.group(1)),
                      Long.parseUnsignedLong(parts.group(2), 16),
                      Long.parseUnsignedLong(parts.group(3), 16)));
    }

    /** The fingerprints of parts add up to that of the whole. */
    static long fingerprint(Colliders all, int[] rows) {
      return Arrays.stream(rows)
          .mapToLong(row -> HashCommon.murmurHash3(all.id(row) + 0x9E3779B97F4A7C15L))
          .sum();
    }

    public String text() {
      return "c"
          + maxZoom
          + "-"
          + Long.toHexString(firstLeaf)
          + "-"
          + Long.toHexString(fingerprint);
    }
  }

  /** A map cluster with what it falls into, and its first leaves by id. */
  public record Opened(Marker cluster, List<Marker> children, Colliders leaves) {}

  static Marker lone(
      Colliders all, int row, Projection projection, int minZoom, Aggregate.Wanted wanted) {
    Point position = new Point(all.x(row), all.y(row));
    return new Marker(
        position,
        projection.onMap(position),
        1,
        all.attributes(row).weight(),
        position.bounds(),
        minZoom,
        wanted.over(all, new int[] {row}),
        null,
        all.get(row));
  }

  /** The first of the heaviest rows. */
  static int heaviest(Colliders all, IntStream rows) {
    return rows.reduce(
            (best, row) ->
                all.attributes(row).weight() > all.attributes(best).weight() ? row : best)
        .orElseThrow();
  }

  long firstLeaf() {
    return id == null ? requireNonNull(collider).id() : id.firstLeaf;
  }
}
