package io.quadrat.clustering;

import io.quadrat.geometry.Sphere;
import io.quadrat.index.Territory;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * DBSCAN of one territory. It is run with a margin of twice eps, which makes exact the roles of its
 * own points and of all their neighbours.
 *
 * @param components for each own point, a number below componentCount, or -1 for noise
 * @param linkIds core points of other territories, with their components here in linkComponents
 * @param tallies one for each component, if summaries are wanted
 */
public record DbscanPart(
    long[] ids,
    int[] components,
    byte[] core,
    int componentCount,
    long[] linkIds,
    int[] linkComponents,
    List<Tally> tallies) {
  /** What to compute. On the sphere eps is in metres. */
  public record Rules(
      double eps, long minPoints, boolean weighted, boolean summaries, boolean geographic) {}

  public static DbscanPart of(Points points, Territory own, Rules rules, Runnable check) {
    Points measured = rules.geographic ? points.onSphere() : points;
    double angle = rules.eps / Sphere.RADIUS;
    double eps = !rules.geographic ? rules.eps : angle >= Math.PI ? 3 : 2 * Math.sin(angle / 2);
    Dbscan.Labels labels =
        Dbscan.run(
            measured,
            eps,
            rules.weighted ? 0 : (double) rules.minPoints,
            rules.weighted ? (double) rules.minPoints : 0,
            check);
    Int2IntOpenHashMap numbers = new Int2IntOpenHashMap();
    int[] numbered =
        Arrays.stream(labels.components())
            .map(
                name ->
                    name == Dbscan.NOISE
                        ? name
                        : numbers.computeIfAbsent(name, first -> numbers.size()))
            .toArray();
    int[] mine =
        IntStream.range(0, points.size())
            .filter(i -> own.holds(points.x(i), points.y(i)))
            .toArray();
    int[] links =
        IntStream.range(0, points.size())
            .filter(i -> labels.core()[i] && !own.holds(points.x(i), points.y(i)))
            .toArray();
    byte[] core = new byte[mine.length];
    List<Tally> tallies =
        new ArrayList<>(Collections.nCopies(rules.summaries ? numbers.size() : 0, Tally.NONE));
    for (int i = 0; i < mine.length; i++) {
      core[i] = (byte) (labels.core()[mine[i]] ? 1 : 0);
      if (rules.summaries && numbered[mine[i]] >= 0) {
        tallies.set(
            numbered[mine[i]],
            tallies.get(numbered[mine[i]]).plus(Tally.of(points, measured, mine[i])));
      }
    }
    return new DbscanPart(
        Arrays.stream(mine).mapToLong(i -> points.ids()[i]).toArray(),
        Arrays.stream(mine).map(i -> numbered[i]).toArray(),
        core,
        numbers.size(),
        Arrays.stream(links).mapToLong(i -> points.ids()[i]).toArray(),
        Arrays.stream(links).map(i -> numbered[i]).toArray(),
        tallies);
  }
}
