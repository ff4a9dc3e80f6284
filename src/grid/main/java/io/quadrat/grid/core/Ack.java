package io.quadrat.grid.core;

/** A reply that says only that it is done. */
public record Ack() {
  public static final Ack DONE = new Ack();
}
