package io.quadrat.geometry.character;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import org.jspecify.annotations.Nullable;

/**
 * A collider, as a character meets it.
 *
 * @param oneWay a unit vector, if it stops only what comes against that
 * @param walker whether it is another character, which gives way to what is fixed
 */
public record Obstacle(long id, String key, Shape shape, @Nullable Vec oneWay, boolean walker) {
  public Obstacle withShape(Shape other) {
    return new Obstacle(id, key, other, oneWay, walker);
  }
}
