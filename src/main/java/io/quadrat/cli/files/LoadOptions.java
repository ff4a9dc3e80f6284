package io.quadrat.cli.files;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a user can say about a file. What is left unsaid is worked out from it. */
public final class LoadOptions {
  @Option(names = "--x", paramLabel = "COLUMN", description = "The column of x or longitude.")
  public @Nullable String xColumn;

  @Option(names = "--y", paramLabel = "COLUMN", description = "The column of y or latitude.")
  public @Nullable String yColumn;

  @Option(names = "--id", paramLabel = "COLUMN", description = "The column of ids or text keys.")
  public @Nullable String idColumn;

  @Option(
      names = "--geographic",
      description = "Make a geographic world, whatever the columns are called.")
  public boolean geographic;

  @Option(
      names = "--depth",
      paramLabel = "N",
      description = "Give a new world a fixed tree of this depth.")
  public @Nullable Integer depth;

  @Option(names = "--skip-bad", description = "Load the good rows even if some are bad.")
  public boolean skipBad;
}
