package io.quadrat.grid.protocol;

import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import io.quadrat.grid.core.WorldAccount;
import java.util.List;

/** All that a node's own actor receives, and what it replies. */
public interface NodeProtocol {
  /** What others may ask. */
  sealed interface Call extends Request {}

  /** Asks for a vote on the lease of the member with this uid. */
  record RequestVote(long uid, Reply<Vote> reply) implements Call {}

  /** Asks for the load. */
  record GetLoad(Reply<Load> reply) implements Call {}

  /** Asks what each world uses of the node. */
  record GetUsage(Reply<Usages> reply) implements Call {}

  /** One for each world that the node has lately had to do with. */
  record Usages(List<WorldAccount.Used> worlds) {}

  /** Whether the asker is still a member. */
  record Vote(boolean member) {}

  /** What a node carries. */
  record Load(long cells, long registries, long colliders, long heapBytes, double cpuSeconds) {}
}
