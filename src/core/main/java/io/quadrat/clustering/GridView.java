package io.quadrat.clustering;

import io.quadrat.geometry.Rect;
import io.quadrat.index.collider.Colliders;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the grid method asks of each cell. The squares in the window are summed at the zoom. A point
 * outside them counts in the smallest larger square that touches the window, because the zoom at
 * which a marker appears depends on what is around it.
 *
 * @param window boxes on the unit square
 * @param zoom as {@link MapRules#clamp} gives it
 * @param leaves how many of each square's first points to keep; at least 1
 */
public record GridView(
    Projection projection,
    MapRules rules,
    Aggregate.Wanted wanted,
    List<Rect> window,
    int zoom,
    int leaves) {
  /** A cell's share. */
  public record Part(List<SquareSum> sums) {
    /** About how much memory it takes. */
    public long bytes() {
      return sums.stream().mapToLong(GridView::bytesOf).sum();
    }
  }

  /** The part of the world with all points that count. */
  public Rect area() {
    return projection.inWorld(
        window.stream()
            .reduce(Rect::union)
            .orElseThrow()
            .grown(rules.reach(rules.minZoom()) + 1e-9));
  }

  /** The zoom of the squares that are shown. */
  int level() {
    return Math.min(zoom, rules.maxZoom());
  }

  /** Sums a cell's points. Null if that takes more than so many bytes. */
  public @Nullable Part sum(Colliders points, long mostBytes) {
    Colliders all = Colliders.inIdOrder(List.of(points));
    Points given = Points.of(all, IntStream.range(0, all.size()).toArray(), 2);
    Points onMap = projection.onMap(all);
    List<SquareSum> sums = new ArrayList<>();
    long bytes = 0;
    for (Map.Entry<Square, IntArrayList> group : group(onMap).entrySet()) {
      Deadline.checkpoint();
      SquareSum sum = sum(group.getKey(), group.getValue().toIntArray(), all, given, onMap);
      bytes += bytesOf(sum);
      if (bytes > mostBytes) {
        return null;
      }
      sums.add(sum);
    }
    return new Part(sums);
  }

  private Map<Square, IntArrayList> group(Points onMap) {
    Square[] firsts =
        window.stream()
            .map(box -> Square.finest(box.minX(), box.minY(), rules))
            .toArray(Square[]::new);
    Square[] lasts =
        window.stream()
            .map(box -> Square.finest(box.maxX(), box.maxY(), rules))
            .toArray(Square[]::new);
    Map<Square, IntArrayList> groups = new HashMap<>();
    for (int row = 0; row < onMap.size(); row++) {
      Deadline.checkpoint(row);
      Square finest = Square.finest(onMap.x(row), onMap.y(row), rules);
      int deepest = rules.minZoom() - 1;
      for (int box = 0; box < firsts.length; box++) {
        while (deepest < level() && finest.at(deepest + 1).isBetween(firsts[box], lasts[box])) {
          deepest++;
        }
      }
      if (deepest >= rules.minZoom()) {
        groups.computeIfAbsent(finest.at(deepest), first -> new IntArrayList(1)).add(row);
      }
    }
    return groups;
  }

  private SquareSum sum(Square square, int[] rows, Colliders all, Points given, Points onMap) {
    Tally tally = Tally.of(given, onMap, rows);
    if (square.zoom() < level()) {
      return new SquareSum(square, square, tally, 0, List.of(), new Colliders(0));
    }
    Square tightest =
        Arrays.stream(rows)
            .mapToObj(row -> Square.finest(onMap.x(row), onMap.y(row), rules))
            .reduce(Square::around)
            .orElseThrow();
    int[] kept =
        rules.isCluster(zoom, tally.count(), tally.weight())
            ? IntStream.concat(
                    Arrays.stream(rows).limit(leaves),
                    IntStream.of(Marker.heaviest(all, Arrays.stream(rows))))
                .distinct()
                .toArray()
            : rows;
    return new SquareSum(
        square,
        tightest,
        tally,
        Marker.Id.fingerprint(all, rows),
        wanted.over(all, rows),
        all.pick(kept));
  }

  private static long bytesOf(SquareSum sum) {
    return 1000
        + 100L * sum.kept().size()
        + sum.aggregates().stream().mapToLong(each -> 200 + 100L * each.values().size()).sum();
  }
}
