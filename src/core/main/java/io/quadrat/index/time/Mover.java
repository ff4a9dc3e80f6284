package io.quadrat.index.time;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.query.Way;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.ArrayList;
import java.util.List;

/**
 * A collider, and the way that one write took it.
 *
 * @param box around all that way
 */
public record Mover(long id, Attributes attributes, Way way, Shape box) {
  public Mover(long id, Attributes attributes, Way way) {
    this(id, attributes, way, way.box());
  }

  /** Where it has ended. */
  public Collider collider() {
    return new Collider(id, way.last(), attributes);
  }

  /** Notes the moves of one write. Not thread-safe. */
  public static final class Recorder {
    private final Long2IntOpenHashMap places;
    private final List<List<Shape>> stops = new ArrayList<>();
    private final Colliders firsts;
    private final boolean onGlobe;

    public Recorder(int moves, boolean onGlobe) {
      this.onGlobe = onGlobe;
      places = new Long2IntOpenHashMap(moves);
      places.defaultReturnValue(-1);
      firsts = new Colliders(moves);
    }

    /** Call after a move. */
    public void moved(Shape from, Colliders all, int row) {
      int place = places.putIfAbsent(all.id(row), stops.size());
      if (place < 0) {
        stops.add(List.of(from, all.shape(row)));
        firsts.add(all, row);
        return;
      }
      if (stops.get(place).size() == 2) {
        stops.set(place, new ArrayList<>(stops.get(place)));
      }
      stops.get(place).add(all.shape(row));
    }

    public List<Mover> movers() {
      List<Mover> movers = new ArrayList<>(stops.size());
      for (int i = 0; i < stops.size(); i++) {
        movers.add(new Mover(firsts.id(i), firsts.attributes(i), new Way(stops.get(i), onGlobe)));
      }
      return movers;
    }
  }
}
