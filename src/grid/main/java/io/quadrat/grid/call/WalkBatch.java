package io.quadrat.grid.call;

import io.quadrat.index.walk.Walk;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The checked walks of a step, all in one list.
 *
 * @param missing for a walk's place, the message that says that its collider is not there
 */
public record WalkBatch(List<Walk> walks, IntFunction<String> missing) {
  long[] ids() {
    return walks.stream().mapToLong(Walk::id).toArray();
  }
}
