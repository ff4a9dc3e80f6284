package io.quadrat.grid.core;

/**
 * A message whose sender waits for a reply. Only requests and their replies cross between nodes.
 */
public interface Request {
  /** Each request narrows this to the type of its own reply. */
  Reply<?> reply();
}
