package io.quadrat.grid.core;

import akka.actor.typed.ActorRef;

/**
 * A ticket for a message that is too large for one frame, to be fetched from its sender in pages.
 */
public record Parcel(ActorRef<Message> depot, long id, int size) {
  /** Well under Artery's frame of 256 KiB. */
  public static final int PAGE = 224 * 1024;

  /** Asks the depot for one page. */
  public record Fetch(long id, int offset) implements Request<Page> {}

  /** A run of a parcel's bytes. */
  public record Page(byte[] bytes) {}
}
