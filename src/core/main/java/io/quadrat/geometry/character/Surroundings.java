package io.quadrat.geometry.character;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Shape;
import java.util.List;

/**
 * The obstacles around a character, as far as they have been fetched.
 *
 * @param obstacles in an order that no layout decides, as it breaks ties
 * @param known boxes for which every obstacle is in the list
 */
public record Surroundings(List<Obstacle> obstacles, List<Shape> known) {
  /** The slide has to be run again, with the obstacles in this box too. */
  public static final class Unknown extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient Shape box;

    Unknown(Shape box) {
      super(null, null, false, false);
      this.box = box;
    }

    public Shape box() {
      return box;
    }
  }

  /** So many pieces of the body and of its surroundings are close that the slide is refused. */
  public static final class TooIntricate extends RuntimeException {
    private static final long serialVersionUID = 1;

    TooIntricate() {
      super(
          "the body passes too many pieces; use a simpler body, a coarser level or a shorter motion",
          null,
          false,
          false);
    }
  }

  Surroundings with(List<Obstacle> others) {
    return new Surroundings(others, known);
  }

  boolean knows(Shape box) {
    for (Shape fetched : known) {
      if (Bounds.covers(fetched, box)) {
        return true;
      }
    }
    return false;
  }
}
