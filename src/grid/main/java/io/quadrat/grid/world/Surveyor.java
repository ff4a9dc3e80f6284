package io.quadrat.grid.world;

import com.google.common.primitives.Ints;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.CellProtocol.Condition;
import io.quadrat.grid.protocol.CellProtocol.Survey;
import io.quadrat.grid.protocol.RegistryProtocol.Count;
import io.quadrat.grid.protocol.RegistryProtocol.Counted;
import io.quadrat.grid.protocol.WorldProtocol.Findings;
import io.quadrat.work.Deadline;
import java.util.concurrent.CompletableFuture;

/** Asks a world's registries and cells for their size and load. */
record Surveyor(Host host) {
  /**
   * Counting also wakes any registry that died with its node, so that its colliders still expire.
   */
  CompletableFuture<Findings> survey(WorldSpec spec) {
    Deadline deadline = host.deadline();
    int nodes = host.nodes().getAsInt();
    return host.messenger()
        .<Counted>each(
            spec.registries(),
            index ->
                host.messenger()
                    .to(spec.registry(index))
                    .insist(reply -> new Count(spec.generation(), reply), deadline))
        .thenCompose(
            counts -> {
              long total = counts.stream().mapToLong(each -> each.count() - each.shared()).sum();
              // Cells of their own hold the shared colliders too, which are no reason to split or
              // to stay so.
              long shared = spec.isSmall() ? 0 : counts.stream().mapToLong(Counted::shared).sum();
              int capacity =
                  Ints.saturatedCast(Balancer.capacity(spec.settings(), total, nodes) + 8 * shared);
              boolean overweight = counts.stream().anyMatch(Counted::overweight);
              return host.messenger()
                  .<Condition>each(
                      spec.settings().adaptive() && !overweight ? spec.cells().length : 0,
                      cell ->
                          host.messenger()
                              .to(spec.cell(cell))
                              .insist(reply -> new Survey(capacity, reply), deadline))
                  .thenApply(
                      cells ->
                          new Findings(
                              Balancer.registries(spec.registries(), total, nodes),
                              capacity,
                              cells,
                              overweight));
            });
  }
}
