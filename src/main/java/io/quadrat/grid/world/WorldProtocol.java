package io.quadrat.grid.world;

import io.quadrat.geometry.Rect;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Host;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What a world is asked. One that does not exist refuses all but Create and InUse as not found. */
public interface WorldProtocol {
  /** Makes the world. */
  record Create(WorldSettings settings) implements Request<WorldSpec> {}

  /** Gives the present generation, and counts as use. */
  record Resolve() implements Request<WorldSpec> {}

  /** Changes the layout. Null keeps a value; depth and capacity come together. */
  record Update(
      @Nullable Rect bounds,
      @Nullable Integer depth,
      @Nullable Integer capacity,
      WorldSettings.@Nullable Axis firstAxis)
      implements Request<WorldSpec> {}

  /** Adapts the layout now. */
  record Rebalance() implements Request<WorldSpec> {}

  /** Removes all colliders. */
  record Clear() implements Request<Ack> {}

  /** Removes the world. */
  record Delete() implements Request<Ack> {}

  /** Asks whether the actors of this id should stay in memory. */
  record InUse(long id) implements Request<Usage> {}

  /** Whether any node has used the world lately. */
  record Usage(boolean used) {}

  static CompletableFuture<Boolean> isInUse(Host host, String name, long id) {
    return host.post()
        .ask(new Address.OfWorld(name), new InUse(id), host.deadline())
        .thenApply(Usage::used);
  }
}
