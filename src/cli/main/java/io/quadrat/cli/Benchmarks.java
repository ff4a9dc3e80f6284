package io.quadrat.cli;

import java.io.IOException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What {@code quadrat bench} loads, so that no other command needs the benchmarks or their peers.
 */
public interface Benchmarks {
  /** The benchmarks that there are. */
  enum Name {
    FLEET,
    STEP,
    ROOMS,
    MATCHES,
    WATCH,
    RESTART,
    DISK,
    CLUSTER,
    MESSAGES,
    CLUSTERING,
    ZONES,
    FEEDS,
    LEVELS,
    SOLIDS,
    SIGHT,
    TIME,
    SCALE,
    WORLDS,
    SOAK;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The command's options. Those that were not given are null. */
  record Options(
      boolean json, @Nullable Integer minutes, @Nullable String database, @Nullable String file) {}

  void run(Name name, Options options, Printer printer) throws IOException, InterruptedException;
}
