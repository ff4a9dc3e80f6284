package io.quadrat.server.http;

import static java.util.Comparator.comparingLong;

import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.server.security.Grant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * Prometheus lines for the few worlds that use most of this node. A token sees only its own worlds.
 */
final class WorldMetrics {
  private static final int FEW = 5;

  private WorldMetrics() {}

  static String of(List<WorldAccount.Used> all, Grant grant) {
    Set<WorldAccount.Used> largest = new LinkedHashSet<>();
    Stream.<ToLongFunction<WorldAccount.Used>>of(
            WorldAccount.Used::memoryBytes,
            WorldAccount.Used::cpuNanos,
            WorldAccount.Used::refusals)
        .forEach(
            figure ->
                all.stream()
                    .filter(used -> used.memoryBytes() > 0 || used.refusals() > 0)
                    .filter(used -> grant.covers(used.world()))
                    .sorted(comparingLong(figure).reversed())
                    .limit(FEW)
                    .forEach(largest::add));
    return family("quadrat_world_memory_bytes", "gauge", largest, WorldAccount.Used::memoryBytes)
        + family(
            "quadrat_world_cpu_seconds_total", "counter", largest, used -> used.cpuNanos() / 1e9)
        + family("quadrat_world_refusals_total", "counter", largest, WorldAccount.Used::refusals);
  }

  /** A world's name has no character that needs an escape. */
  private static String family(
      String name,
      String type,
      Set<WorldAccount.Used> worlds,
      Function<WorldAccount.Used, Number> value) {
    StringBuilder lines = new StringBuilder("# TYPE " + name + " " + type + "\n");
    worlds.forEach(
        used ->
            lines.append(name + "{world=\"" + used.world() + "\"} " + value.apply(used) + "\n"));
    return lines.toString();
  }
}
