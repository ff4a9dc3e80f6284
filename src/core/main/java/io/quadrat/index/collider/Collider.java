package io.quadrat.index.collider;

import io.quadrat.geometry.Shape;

/** One collider. Batches of them are {@link Colliders}. */
public record Collider(long id, Shape shape, Attributes attributes) {
  public Collider(long id, Shape shape) {
    this(id, shape, Attributes.DEFAULT);
  }
}
