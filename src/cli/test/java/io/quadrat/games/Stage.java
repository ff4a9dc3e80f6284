package io.quadrat.games;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Obstacle;
import io.quadrat.geometry.character.Slide;
import io.quadrat.geometry.character.Surroundings;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.testing.Defaults;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A few obstacles for the controller alone, with no node. y is up. */
final class Stage {
  private final ShapeReader shapes;
  private final List<Obstacle> obstacles = new ArrayList<>();

  /** A tick's outcome, and how far the body has got by then. */
  record Tick(Slide.Outcome outcome, Vec total) {
    boolean grounded() {
      return outcome.ground() != null;
    }
  }

  Stage(Forms forms, List<Form> level) {
    shapes = new ShapeReader(false, forms.flat() ? 2 : 3, Defaults.LIMITS);
    level.forEach(form -> add(form, null));
  }

  Stage add(Form form, Vec oneWay) {
    obstacles.add(new Obstacle(obstacles.size(), "", shapes.shape(form.shape()), oneWay, false));
    return this;
  }

  /** The same slide again and again. */
  List<Tick> walk(Form body, Slide slide, int ticks) {
    Shape start = shapes.shape(body.shape());
    Surroundings all = new Surroundings(obstacles, List.of(Convex.boxAround(start, start, 1e16)));
    List<Tick> way = new ArrayList<>();
    for (Vec total = Vec.ZERO; way.size() < ticks; ) {
      Slide.Outcome outcome = slide.run(start.shifted(total), all);
      Vec next = total.plus(outcome.motion());
      // A slide depends only on where it starts, so a body at rest repeats this tick for ever.
      way.addAll(
          Collections.nCopies(
              next.equals(total) ? ticks - way.size() : 1, new Tick(outcome, next)));
      total = next;
    }
    return way;
  }

  Tick end(Form body, Slide slide, int ticks) {
    return walk(body, slide, ticks).get(ticks - 1);
  }
}
