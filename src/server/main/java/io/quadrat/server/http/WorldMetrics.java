package io.quadrat.server.http;

import static java.util.Comparator.comparingLong;

import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.store.FeedLog;
import io.quadrat.server.security.Grant;
import java.util.Collection;
import java.util.Comparator;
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
  private static final int READERS = 100;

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

  /** Of the named readers that are furthest behind. Every node reports them all. */
  static String ofReaders(List<FeedLog.Lag> all, Grant grant) {
    List<FeedLog.Lag> slowest =
        all.stream()
            .filter(lag -> grant.covers(lag.world()))
            .sorted(Comparator.comparingDouble(FeedLog.Lag::seconds).reversed())
            .limit(READERS)
            .toList();
    Function<FeedLog.Lag, String> labels =
        lag ->
            "world=\"%s\",feed=\"%s\",reader=\"%s\""
                .formatted(lag.world(), lag.feed(), lag.reader());
    return family("quadrat_feed_lag_seconds", "gauge", slowest, labels, FeedLog.Lag::seconds)
        + family("quadrat_feed_lag_events", "gauge", slowest, labels, FeedLog.Lag::events);
  }

  private static String family(
      String name,
      String type,
      Set<WorldAccount.Used> worlds,
      Function<WorldAccount.Used, Number> value) {
    return family(name, type, worlds, used -> "world=\"" + used.world() + "\"", value);
  }

  /** No name in a label has a character that needs an escape. */
  private static <T> String family(
      String name,
      String type,
      Collection<T> items,
      Function<T, String> labels,
      Function<T, Number> value) {
    StringBuilder lines = new StringBuilder("# TYPE " + name + " " + type + "\n");
    items.forEach(
        item -> lines.append(name + "{" + labels.apply(item) + "} " + value.apply(item) + "\n"));
    return lines.toString();
  }
}
