package io.quadrat.grid.protocol;

import io.quadrat.index.collider.Collider;
import io.quadrat.index.visit.Trails;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a batch's moves have if they come from devices.
 *
 * @param observed empty, or when each place was observed, in seconds since 1970
 * @param create what an unknown id is put as
 * @param keys empty, or the key that each moved id would be put with
 */
public record Fixes(double[] observed, @Nullable Collider create, List<String> keys) {
  public static final Fixes NONE = new Fixes(new double[0], null, List.of());

  public boolean isNone() {
    return observed.length == 0 && create == null;
  }

  /** {@link Trails#NEVER} if the moves have no times. */
  public double timeOf(int move) {
    return observed.length == 0 ? Trails.NEVER : observed[move];
  }

  Fixes pick(int[] moves) {
    if (isNone()) {
      return this;
    }
    double[] times = new double[observed.length == 0 ? 0 : moves.length];
    Arrays.setAll(times, i -> observed[moves[i]]);
    return new Fixes(
        times, create, keys.isEmpty() ? keys : Arrays.stream(moves).mapToObj(keys::get).toList());
  }
}
