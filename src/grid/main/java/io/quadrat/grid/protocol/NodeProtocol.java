package io.quadrat.grid.protocol;

import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.Request;
import java.util.BitSet;
import java.util.List;

/** All that a node's own actor receives, and what it replies. */
public interface NodeProtocol {
  /** What others may ask. */
  sealed interface Call extends Request {}

  /** Asks for a vote on the lease of the member with this uid. */
  record RequestVote(long uid, Reply<Vote> reply) implements Call {}

  /**
   * Asks whether a member may be expelled.
   *
   * @param insist the asker cannot reach it, though a majority may
   */
  record RequestConsent(long suspect, long asker, boolean insist, Reply<Consent> reply)
      implements Call {}

  /** Asks for the load. */
  record GetLoad(Reply<Load> reply) implements Call {}

  /** Asks what each world uses of the node. */
  record GetUsage(Reply<Usages> reply) implements Call {}

  /** One for each world that the node has lately had to do with. */
  record Usages(List<WorldAccount.Used> worlds) {}

  /**
   * Whether the asker is still a member.
   *
   * @param shards those that have entities on the voter's node
   * @param unsaved those that have left relaxed writes there, for which their successors must wait
   * @param leaving the voter's node is about to stop, and wants its shards taken
   */
  record Vote(boolean member, BitSet shards, BitSet unsaved, boolean leaving) {}

  /** Whether the voter's part of the suspect's lease has run out. */
  record Consent(boolean given) {}

  /** What a node carries, and where clients find it. */
  record Load(
      long cells,
      long registries,
      long colliders,
      long heapBytes,
      double cpuSeconds,
      String clientAddress,
      boolean databaseDown) {}
}
