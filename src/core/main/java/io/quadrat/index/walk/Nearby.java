package io.quadrat.index.walk;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.character.Obstacle;
import io.quadrat.geometry.character.Surroundings;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.search.Query;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The colliders around one character, as far as they have been fetched. They are kept in the order
 * of their ids, so that no layout of cells decides a tie.
 */
public final class Nearby {
  private final Filter filter;
  private final List<Shape> boxes = new ArrayList<>(1);
  private Colliders colliders = new Colliders(0);

  public Nearby(Filter filter) {
    this.filter = filter;
  }

  /** The query for what is in a box. Its hits must be added before the surroundings are used. */
  public Query ask(Shape box) {
    boxes.add(box);
    return new Query(
        Query.Mode.BOUNDING_BOXES, box, 0, Query.NO_LIMIT, false, Query.Detail.OBSTACLES, filter);
  }

  public void add(@Nullable Colliders found) {
    if (found == null) {
      return;
    }
    Colliders all = found;
    if (colliders.size() > 0) {
      all = colliders.copy();
      for (int row = 0; row < found.size(); row++) {
        if (rowOf(found.id(row)) < 0) {
          all.add(found, row);
        }
      }
    }
    colliders = all.size() > 1 ? byId(all) : all;
  }

  public Surroundings surroundings() {
    return surroundings(id -> false);
  }

  /** Its list of obstacles is new, and may be added to. */
  Surroundings surroundings(LongPredicate leftOut) {
    List<Obstacle> obstacles = new ArrayList<>(colliders.size() + 2);
    for (int row = 0; row < colliders.size(); row++) {
      if (!leftOut.test(colliders.id(row))) {
        obstacles.add(
            obstacle(colliders.id(row), colliders.shape(row), colliders.attributes(row), false));
      }
    }
    return new Surroundings(obstacles, boxes);
  }

  /** The first so many of some colliders that it has. */
  public Colliders pick(Iterable<Long> ids, int most) {
    Colliders picked = new Colliders(2);
    for (long id : ids) {
      if (picked.size() < most) {
        picked.add(colliders, rowOf(id));
      }
    }
    return picked;
  }

  static Obstacle obstacle(long id, Shape shape, Attributes attributes, boolean walker) {
    return new Obstacle(id, attributes.key(), shape, attributes.oneWay(), walker);
  }

  private int rowOf(long id) {
    int low = 0;
    int high = colliders.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (Long.compareUnsigned(colliders.id(middle), id) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low < colliders.size() && colliders.id(low) == id ? low : -1;
  }

  private static Colliders byId(Colliders all) {
    int[] order = new int[all.size()];
    Arrays.setAll(order, row -> row);
    IntArrays.quickSort(order, (a, b) -> Long.compareUnsigned(all.id(a), all.id(b)));
    return all.pick(order);
  }
}
