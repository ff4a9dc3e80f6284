package io.quadrat.client;

import io.quadrat.v1.Pairs;
import io.quadrat.v1.StepResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The contacts that a game loop has been told of, with their keys. Not thread-safe. */
final class KnownContacts {
  private static final Keys NO_KEYS = new Keys("", "");

  private final Map<Pair, Keys> touching = new HashMap<>();

  private record Keys(String a, String b) {}

  private record Pair(long a, long b) implements Comparable<Pair> {
    static Pair at(Pairs pairs, int i) {
      return new Pair(pairs.getA(i), pairs.getB(i));
    }

    @Override
    public int compareTo(Pair other) {
      return a == other.a ? Long.compareUnsigned(b, other.b) : Long.compareUnsigned(a, other.a);
    }

    /** A record's own hash collides for the small ids that most worlds have. */
    @Override
    public int hashCode() {
      return Long.hashCode((a * 0x9E3779B97F4A7C15L + b) * 0x9E3779B97F4A7C15L);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Pair pair && a == pair.a && b == pair.b;
    }
  }

  void apply(StepResponse step) {
    for (int i = 0; i < step.getEnded().getACount(); i++) {
      touching.remove(Pair.at(step.getEnded(), i));
    }
    Pairs began = step.getBegan();
    for (int i = 0; i < began.getACount(); i++) {
      touching.put(
          Pair.at(began, i),
          began.getAKeysCount() > 0 ? new Keys(began.getAKeys(i), began.getBKeys(i)) : NO_KEYS);
    }
  }

  /** Turns a new stream's first reply, in which all contacts began, into the change from these. */
  StepResponse resume(StepResponse first, boolean withKeys) {
    Map<Pair, Keys> gone = new TreeMap<>(touching);
    for (int i = 0; i < first.getBegan().getACount(); i++) {
      gone.remove(Pair.at(first.getBegan(), i));
    }
    boolean keyed = withKeys && !gone.values().stream().allMatch(NO_KEYS::equals);
    Pairs.Builder ended = Pairs.newBuilder();
    gone.forEach(
        (pair, keys) -> {
          ended.addA(pair.a).addB(pair.b);
          if (keyed) {
            ended.addAKeys(keys.a).addBKeys(keys.b);
          }
        });
    StepResponse.Builder mended =
        first.toBuilder().setBegan(unknown(first.getBegan())).setEnded(ended);
    // The new stream cannot know which pairs touched before the step, and those have not passed.
    return (first.hasPassed() ? mended.setPassed(unknown(first.getPassed())) : mended).build();
  }

  private Pairs unknown(Pairs all) {
    Pairs.Builder kept = Pairs.newBuilder();
    int count = all.getACount();
    for (int i = 0; i < count; i++) {
      if (!touching.containsKey(Pair.at(all, i))) {
        kept.addA(all.getA(i))
            .addB(all.getB(i))
            .addAllNormals(row(all.getNormalsList(), count, i))
            .addAllDepths(row(all.getDepthsList(), count, i))
            .addAllShares(row(all.getSharesList(), count, i))
            .addAllAKeys(row(all.getAKeysList(), count, i))
            .addAllBKeys(row(all.getBKeysList(), count, i));
      }
    }
    return kept.build();
  }

  private static <T> List<T> row(List<T> column, int rows, int row) {
    int width = column.size() / rows;
    return column.subList(row * width, (row + 1) * width);
  }
}
