package io.quadrat.cli.files;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.CreateWorldRequest;
import io.quadrat.v1.Durability;
import io.quadrat.v1.World;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for a new world that {@code create} and {@code load} share. */
public final class WorldOptions {
  @Option(
      names = "--copy-of",
      paramLabel = "WORLD",
      description = "Start with that world's colliders, space and bounds.")
  public @Nullable String copyOf;

  @Option(names = "--relaxed", description = "Acknowledge writes before they are saved.")
  private boolean relaxed;

  @Option(
      names = "--memory",
      negatable = true,
      description = "Keep the world in memory only, so that a crash ends it.")
  private @Nullable Boolean memory;

  @Option(
      names = "--idle",
      paramLabel = "SECONDS",
      description = "Delete the world once it has not been used for this long. 0 means never.")
  private @Nullable Double idle;

  @Option(
      names = "--history",
      paramLabel = "TIME",
      description = "How far back queries can ask, on the game's clock.")
  private @Nullable Double history;

  /** What was given overrides these settings. */
  public WorldClient create(Quadrat quadrat, World.Builder settings) {
    World.Builder world = over(settings.build());
    if (copyOf == null) {
      return quadrat.create(world);
    }
    quadrat.call(
        Rpcs.CREATE_WORLD,
        CreateWorldRequest.newBuilder().setWorld(world).setCopyOf(copyOf).build());
    return quadrat.world(world.getName());
  }

  /** The same command can be run again, but none seems to change a world that it cannot. */
  void checkAgainst(World existing) {
    World.Builder wanted = over(existing);
    if (copyOf != null) {
      throw taken(existing, ", and --copy-of makes a new one");
    }
    if (wanted.getDurability() != existing.getDurability()) {
      throw taken(existing, " with another durability");
    }
    if (wanted.getIdleSeconds() != existing.getIdleSeconds()) {
      throw taken(existing, " with another --idle");
    }
    if (wanted.getHistory() != existing.getHistory()) {
      throw taken(existing, " with another --history");
    }
  }

  World.Builder over(World settings) {
    World.Builder world = settings.toBuilder();
    if (Boolean.TRUE.equals(memory)) {
      if (relaxed) {
        throw new IllegalArgumentException("give --relaxed or --memory, not both");
      }
      world.setDurability(Durability.DURABILITY_MEMORY);
    } else if (relaxed) {
      world.setDurability(Durability.DURABILITY_RELAXED);
    } else if (memory != null && world.getDurability() == Durability.DURABILITY_MEMORY) {
      world.setDurability(Durability.DURABILITY_SYNC);
    }
    if (idle != null) {
      world.setIdleSeconds(idle);
    }
    return history == null ? world : world.setHistory(history);
  }

  private static IllegalArgumentException taken(World world, String how) {
    return new IllegalArgumentException(
        "the world " + world.getName() + " exists already" + how + "; nothing was loaded");
  }
}
