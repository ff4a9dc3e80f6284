package io.quadrat.cli;

import java.io.IOException;
import java.util.List;
import java.util.ServiceLoader;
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
final class BenchCommand implements Callable<Integer> {
  @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

  @Parameters(
      paramLabel = "NAME",
      description = "Any of ${COMPLETION-CANDIDATES} (default: fleet).",
      defaultValue = "fleet")
  private List<Benchmarks.Name> names;

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Option(
      names = "--minutes",
      description = "How long disk (default: 10) or soak (default: 20) runs.")
  private @Nullable Integer minutes;

  @Option(
      names = "--database",
      paramLabel = "URL",
      description =
          "For cluster, messages, and matches on three nodes: a PostgreSQL database that no other node uses.")
  private @Nullable String database;

  @Option(
      names = "--file",
      description =
          "For clustering, a file of places. For zones and feeds, one of polygons in the USA.")
  private @Nullable String file;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Benchmarks benchmarks =
        ServiceLoader.load(Benchmarks.class)
            .findFirst()
            .orElseThrow(() -> new IOException("lib/quadrat-bench.jar is missing"));
    Benchmarks.Options options = new Benchmarks.Options(json, minutes, database, file);
    for (Benchmarks.Name name : names) {
      benchmarks.run(name, options, new Printer(spec.commandLine().getOut()));
    }
    return 0;
  }
}
