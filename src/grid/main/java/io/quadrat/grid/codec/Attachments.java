package io.quadrat.grid.codec;

import io.quadrat.geometry.parts.Figure;
import java.util.IdentityHashMap;
import java.util.List;

/** The large figures of one message, which travel apart from it. Not thread-safe. */
public final class Attachments {
  /** Their ids must fit in one frame. Any more go in the message itself. */
  private static final int MOST = 20_000;

  private final List<Figure> figures;
  private final IdentityHashMap<Figure, Integer> places = new IdentityHashMap<>(0);

  public Attachments(List<Figure> figures) {
    this.figures = figures;
  }

  public List<Figure> figures() {
    return figures;
  }

  /** Its place in the list, or -1 if that is full. */
  int add(Figure figure) {
    if (!places.containsKey(figure) && figures.size() < MOST) {
      places.put(figure, figures.size());
      figures.add(figure);
    }
    return places.getOrDefault(figure, -1);
  }
}
