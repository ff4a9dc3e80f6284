package io.quadrat.grid.world;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.actor.Host;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.RegistryProtocol.Weigh;
import io.quadrat.grid.protocol.RegistryProtocol.Weighed;
import io.quadrat.index.tree.Layout;
import io.quadrat.work.Deadline;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;

/**
 * Finds out from a world's registries whether the copies that a layout makes of long shapes fit.
 */
record Fitter(Host host) {
  /** Fails with RESOURCE_EXHAUSTED unless they do. */
  CompletableFuture<WorldSpec> require(WorldSpec next) {
    return fits(next)
        .thenApply(
            fits -> {
              if (!fits) {
                throw host.limits().tooManyCopies();
              }
              return next;
            });
  }

  /** The next generation, with the deepest cells merged until it fits. One cell always does. */
  CompletableFuture<WorldSpec> coarsen(WorldSpec spec) {
    return coarsen(spec, Layout.depthOf(Arrays.stream(spec.cells()).max().orElseThrow()) - 1);
  }

  private CompletableFuture<WorldSpec> coarsen(WorldSpec spec, int depth) {
    WorldSpec next = Generations.withCells(spec, Generations.cut(spec.cells(), Math.max(0, depth)));
    return fits(next)
        .thenCompose(fits -> fits || depth <= 0 ? completedFuture(next) : coarsen(spec, depth - 1));
  }

  private CompletableFuture<Boolean> fits(WorldSpec next) {
    Deadline deadline = host.deadline();
    return Futures.<Weighed>each(
            next.registries(),
            index ->
                host.messenger()
                    .to(next.registry(index))
                    .insist(reply -> new Weigh(next, reply), deadline))
        .thenApply(all -> all.stream().allMatch(Weighed::fits));
  }
}
