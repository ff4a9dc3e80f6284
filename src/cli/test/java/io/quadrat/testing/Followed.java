package io.quadrat.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.v1.Collider;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WatchResponse;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a client knows from a watch or from steps. It fails on any event that does not fit what came
 * before.
 */
public final class Followed {
  public final Map<Long, Collider> inside = new ConcurrentHashMap<>();
  public final Set<List<Long>> contacts = ConcurrentHashMap.newKeySet();

  public void apply(WatchResponse update) {
    update.getExitedList().forEach(id -> assertThat(inside.remove(id)).isNotNull());
    update.getEnteredList().forEach(each -> assertThat(inside.put(each.getId(), each)).isNull());
    update.getMovedList().forEach(each -> assertThat(inside.put(each.getId(), each)).isNotNull());
  }

  public void apply(StepResponse step) {
    pairs(step.getEnded()).forEach(pair -> assertThat(contacts.remove(pair)).isTrue());
    pairs(step.getBegan()).forEach(pair -> assertThat(contacts.add(pair)).isTrue());
  }

  public static List<List<Long>> pairs(Pairs pairs) {
    return IntStream.range(0, pairs.getACount())
        .mapToObj(i -> List.of(pairs.getA(i), pairs.getB(i)))
        .toList();
  }

  /** The contacts by brute force, for ids below 2^63. */
  public static Set<List<Long>> contactsOf(List<Collider> all, Shape... mustTouch) {
    List<Oracle.Body> bodies = all.stream().map(each -> Oracle.Body.of(each.getShape())).toList();
    int[] counted =
        IntStream.range(0, all.size())
            .filter(
                i ->
                    Stream.of(mustTouch)
                        .allMatch(region -> bodies.get(i).touches(Oracle.Body.of(region))))
            .toArray();
    Set<List<Long>> pairs = new HashSet<>();
    for (int i : counted) {
      for (int j : counted) {
        if (all.get(i).getId() < all.get(j).getId()
            && (all.get(i).getGroup() == 0 || all.get(i).getGroup() != all.get(j).getGroup())
            && accepts(all.get(i), all.get(j))
            && accepts(all.get(j), all.get(i))
            && bodies.get(i).touches(bodies.get(j))) {
          pairs.add(List.of(all.get(i).getId(), all.get(j).getId()));
        }
      }
    }
    return pairs;
  }

  private static boolean accepts(Collider a, Collider b) {
    return ((a.hasMask() ? a.getMask() : -1) & (b.hasLayers() ? b.getLayers() : 1)) != 0;
  }
}
