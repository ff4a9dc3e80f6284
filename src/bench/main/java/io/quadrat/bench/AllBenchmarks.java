package io.quadrat.bench;

import io.quadrat.cli.Benchmarks;
import io.quadrat.cli.Printer;
import io.quadrat.server.TempFolders;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Runs a benchmark by its name, in a folder of its own. */
public final class AllBenchmarks implements Benchmarks {
  @Override
  public void run(Name name, Options options, Printer printer)
      throws IOException, InterruptedException {
    Integer minutes = options.minutes();
    Bench bench = new Bench(TempFolders.create(), printer, options.json());
    try {
      switch (name) {
        case FLEET -> FleetBench.run(bench);
        case STEP -> StepBench.run(bench);
        case ROOMS -> RoomsBench.run(bench);
        case MATCHES -> MatchesBench.run(bench, options.database());
        case WATCH -> WatchBench.run(bench);
        case RESTART -> StorageBench.restart(bench);
        case DISK -> StorageBench.disk(bench, Duration.ofMinutes(minutes == null ? 10 : minutes));
        case CLUSTER ->
            ClusterBench.run(bench, needed(options.database(), "cluster needs --database"));
        case MESSAGES ->
            MessagesBench.run(bench, needed(options.database(), "messages needs --database"));
        case CLUSTERING ->
            ClusteringBench.run(bench, needed(options.file(), "clustering needs --file"));
        case ZONES -> ZonesBench.run(bench, needed(options.file(), "zones needs --file"));
        case FEEDS -> FeedsBench.run(bench, needed(options.file(), "feeds needs --file"));
        case LEVELS -> LevelsBench.run(bench);
        case SOLIDS -> SolidsBench.run(bench);
        case SIGHT -> SightBench.run(bench);
        case TIME -> TimeBench.run(bench);
        case SCALE -> ScaleBench.run(bench);
        case WORLDS -> WorldsBench.many(bench);
        case SOAK -> WorldsBench.soak(bench, Duration.ofMinutes(minutes == null ? 20 : minutes));
      }
    } finally {
      TempFolders.delete(bench.folder());
    }
  }

  private static String needed(@Nullable String option, String problem) {
    if (option == null) {
      throw new IllegalArgumentException(problem);
    }
    return option;
  }
}
