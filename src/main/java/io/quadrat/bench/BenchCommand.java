package io.quadrat.bench;

import io.quadrat.cli.Printer;
import io.quadrat.server.TempFolders;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs benchmarks. */
@Command(
    name = "bench",
    description = "Runs benchmarks on nodes of its own, beside a peer.",
    footer = {"%nExamples:", "  quadrat bench", "  quadrat bench fleet --json"})
public final class BenchCommand implements Callable<Integer> {
  @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

  @Parameters(
      paramLabel = "NAME",
      description = "Any of ${COMPLETION-CANDIDATES} (default: fleet).",
      defaultValue = "fleet")
  private List<Name> names;

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Option(
      names = "--minutes",
      description = "How long disk (default: 10) or soak (default: 20) runs.")
  private @Nullable Integer minutes;

  @Option(
      names = "--database",
      paramLabel = "URL",
      description = "For cluster: a PostgreSQL database that no other node uses.")
  private @Nullable String database;

  @Option(
      names = "--file",
      description = "For clustering, a file of places. For zones, one of polygons in the USA.")
  private @Nullable String file;

  enum Name {
    FLEET,
    STEP,
    ROOMS,
    WATCH,
    RESTART,
    DISK,
    CLUSTER,
    CLUSTERING,
    ZONES,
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

  BenchCommand() {}

  @Override
  public Integer call() throws IOException, InterruptedException {
    for (Name name : names) {
      Bench bench = new Bench(TempFolders.create(), new Printer(spec.commandLine().getOut()), json);
      try {
        switch (name) {
          case FLEET -> FleetBench.run(bench);
          case STEP -> StepBench.run(bench);
          case ROOMS -> RoomsBench.run(bench);
          case WATCH -> WatchBench.run(bench);
          case RESTART -> StorageBench.restart(bench);
          case DISK -> StorageBench.disk(bench, Duration.ofMinutes(minutes == null ? 10 : minutes));
          case CLUSTER -> ClusterBench.run(bench, needed(database, "cluster needs --database"));
          case CLUSTERING -> ClusteringBench.run(bench, needed(file, "clustering needs --file"));
          case ZONES -> ZonesBench.run(bench, needed(file, "zones needs --file"));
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
    return 0;
  }

  private static String needed(@Nullable String option, String problem) {
    if (option == null) {
      throw new IllegalArgumentException(problem);
    }
    return option;
  }
}
