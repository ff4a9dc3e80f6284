package io.quadrat.clustering;

import io.quadrat.geometry.globe.Sphere;
import io.quadrat.index.tree.Territory;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * DBSCAN of one territory. It is run with a margin of twice eps, which makes exact the roles of its
 * own points and of all their neighbours.
 *
 * @param components for each own point, a number below componentCount, or -1 for noise
 * @param linkIds core points that may have another component elsewhere, with their components here
 *     in linkComponents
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

  public static DbscanPart of(Points points, Territory own, Rules rules) {
    Points measured = rules.geographic ? points.onSphere() : points;
    double angle = rules.eps / Sphere.RADIUS;
    double eps = !rules.geographic ? rules.eps : angle >= Math.PI ? 3 : 2 * Math.sin(angle / 2);
    Dbscan.Labels labels =
        Dbscan.run(
            measured,
            eps,
            rules.weighted ? 0 : (double) rules.minPoints,
            rules.weighted ? (double) rules.minPoints : 0);
    return of(points, measured, labels, own, rules);
  }

  private static DbscanPart of(
      Points points, Points measured, Dbscan.Labels labels, Territory own, Rules rules) {
    // For each name its component plus 1, or 0 until that is first met.
    int[] numbers = new int[points.size()];

    LongArrayList ids = new LongArrayList(points.size());
    IntArrayList components = new IntArrayList(points.size());
    byte[] core = new byte[points.size()];
    LongArrayList linkIds = new LongArrayList();
    IntArrayList linkComponents = new IntArrayList();
    List<IntArrayList> members = new ArrayList<>();
    for (int point = 0; point < points.size(); point++) {
      int name = labels.components()[point];
      if (name != Dbscan.NOISE && numbers[name] == 0) {
        members.add(new IntArrayList());
        numbers[name] = members.size();
      }
      int component = name == Dbscan.NOISE ? name : numbers[name] - 1;
      if (own.holds(points.x(point), points.y(point))) {
        core[ids.size()] = (byte) (labels.core()[point] ? 1 : 0);
        ids.add(points.ids()[point]);
        components.add(component);

        if (rules.summaries && component >= 0) {
          members.get(component).add(point);
        }
      } else if (labels.core()[point]) {
        linkIds.add(points.ids()[point]);
        linkComponents.add(component);
      }
    }
    for (int name = 0; rules.geographic && rules.summaries && name < numbers.length; name++) {
      if (numbers[name] > 0 && splitOffWest(members, numbers[name] - 1, points)) {
        // The core point that names it links the two halves.
        linkIds.addAll(LongList.of(points.ids()[name], points.ids()[name]));
        linkComponents.addAll(IntList.of(numbers[name] - 1, members.size() - 1));
      }
    }
    return new DbscanPart(
        ids.toLongArray(),
        components.toIntArray(),
        Arrays.copyOf(core, ids.size()),
        members.size(),
        linkIds.toLongArray(),
        linkComponents.toIntArray(),
        rules.summaries
            ? members.stream().map(each -> Tally.of(points, measured, each.toIntArray())).toList()
            : List.of());
  }

  /**
   * Gives each hemisphere a tally of its own, since a least and a greatest longitude cannot tell
   * which way round the globe a cluster goes.
   */
  private static boolean splitOffWest(List<IntArrayList> members, int component, Points points) {
    IntArrayList all = members.get(component);
    IntArrayList west = IntArrayList.toList(all.intStream().filter(point -> points.x(point) < 0));
    if (west.isEmpty() || west.size() == all.size()) {
      return false;
    }
    members.set(
        component, IntArrayList.toList(all.intStream().filter(point -> points.x(point) >= 0)));
    members.add(west);
    return true;
  }
}
