package io.quadrat.grid.budget;

/** What an account is charged for. Calls and watches are counted, and the rest is in bytes. */
public enum Resource {
  /** Colliders and their actors. */
  DATA(true),
  /** Watches, contacts, visits and history. */
  KEPT(true),
  /** Open streams, once they have named their world. */
  STREAMS(true),
  /** Connections, and their other calls. */
  CONNECTIONS(true),
  /** Requests, replies and what is made in between. A full node must still answer. */
  IN_FLIGHT(false),
  READS(false),
  /** These wait for the database, and must hold no read up. */
  WRITES(false),
  WATCHES(false);

  /** About the heap of an open stream. */
  public static final int STREAM_BYTES = 14_000;

  /** About the heap of a cell, registry or world with no data. */
  public static final int ACTOR_BYTES = 8000;

  /** Whether it counts toward the node's heap, and toward a tenant's cap. */
  final boolean lasts;

  Resource(boolean lasts) {
    this.lasts = lasts;
  }
}
