package io.quadrat.index.collider;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.work.Deadline;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the colliders that pass every part.
 *
 * @param layers a collider must be on one of these, or null for no such test
 * @param kinds the bits of the kinds of shape that pass
 * @param excluded ids in signed order
 * @param mask a collider must be on one of these layers too
 * @param excludedGroups in signed order, and without 0
 */
public record Filter(
    @Nullable Integer layers,
    int kinds,
    List<PropertyTest> tests,
    long[] excluded,
    @Nullable Integer mask,
    long[] excludedGroups) {
  public static final int ALL_KINDS = -1;
  public static final Filter NONE = new Filter(null, ALL_KINDS, List.of(), new long[0]);

  public Filter(@Nullable Integer layers, int kinds, List<PropertyTest> tests, long[] excluded) {
    this(layers, kinds, tests, excluded, null, new long[0]);
  }

  public boolean keepsAll() {
    return layers == null
        && mask == null
        && kinds == ALL_KINDS
        && tests.isEmpty()
        && excluded.length == 0
        && excludedGroups.length == 0;
  }

  public boolean keeps(Colliders all, int row) {
    return keeps(all.id(row), all.body(row), all.attributes(row));
  }

  /** A point needs no body. */
  public boolean keeps(long id, @Nullable Shape body, Attributes attributes) {
    if ((mask != null && (mask & attributes.layers()) == 0)
        || (layers != null && (layers & attributes.layers()) == 0)
        || (kinds != ALL_KINDS
            && (kinds & (body == null ? ShapeKind.POINT : body.kind()).bit()) == 0)
        || Arrays.binarySearch(excluded, id) >= 0
        || Arrays.binarySearch(excludedGroups, attributes.group()) >= 0) {
      return false;
    }
    for (int i = 0; i < tests.size(); i++) {
      Deadline.checkpoint();
      if (!tests.get(i).passes(attributes.properties())) {
        return false;
      }
    }
    return true;
  }

  public Filter ofKinds(int only) {
    return new Filter(layers, only, tests, excluded, mask, excludedGroups);
  }

  public Filter without(long id) {
    return new Filter(layers, kinds, tests, with(excluded, id), mask, excludedGroups);
  }

  /** Keeps only what a collider with these attributes can run into. */
  public Filter metBy(Attributes mover) {
    long[] groups = mover.group() == 0 ? excludedGroups : with(excludedGroups, mover.group());
    return new Filter(layers, kinds, tests, excluded, mover.mask(), groups);
  }

  private static long[] with(long[] sorted, long value) {
    long[] more = Arrays.copyOf(sorted, sorted.length + 1);
    more[sorted.length] = value;
    Arrays.sort(more);
    return more;
  }
}
