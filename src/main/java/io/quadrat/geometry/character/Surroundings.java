package io.quadrat.geometry.character;

import io.quadrat.geometry.Regions;
import io.quadrat.geometry.Shape;
import java.util.List;

/**
 * The obstacles around a character, as far as they have been fetched.
 *
 * @param known boxes for which every obstacle is in the list
 */
public record Surroundings(List<Shape> obstacles, List<Shape> known) {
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

  void require(Shape box) {
    for (Shape fetched : known) {
      if (Regions.boxCovers(fetched, box)) {
        return;
      }
    }
    throw new Unknown(Regions.boxAround(box, box, box.size() / 2));
  }
}
