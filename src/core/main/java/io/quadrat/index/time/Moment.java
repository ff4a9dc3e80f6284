package io.quadrat.index.time;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Some colliders as they were at one time. It holds until their history next changes. Not
 * thread-safe.
 */
public final class Moment {
  private final double time;
  private final double earlier;
  private final double later;
  private final boolean onGlobe;
  private final Supplier<CellIndex> trails;
  private final @Nullable CellIndex present;
  private final LongPredicate hasTrack;

  /** Takes the ticks around the time. The present is null if all its colliders have tracks. */
  Moment(
      double time,
      double earlier,
      double later,
      boolean onGlobe,
      Supplier<CellIndex> trails,
      @Nullable CellIndex present,
      LongPredicate hasTrack) {
    this.time = time;
    this.earlier = earlier;
    this.later = later;
    this.onGlobe = onGlobe;
    this.trails = trails;
    this.present = present;
    this.hasTrack = hasTrack;
  }

  /** This part of the answer, for {@link Hits#finish}. */
  public Hits answer(Query query, Rect bounds) {
    PastDescent walk = new PastDescent(query, bounds);
    CellIndex moved = trails.get();
    walk.through(
        moved,
        row -> {
          Period.Trail trail = (Period.Trail) requireNonNull(moved.rows().body(row));
          return walk.mayWant(trail) && trail.track.period != null ? of(trail.track) : null;
        });
    if (present != null) {
      Colliders all = present.rows();
      walk.through(present, row -> hasTrack.test(all.id(row)) ? null : all.get(row));
    }
    return walk.hits();
  }

  @Nullable Collider of(Track track) {
    Shape shape = track.at(time, earlier, later, onGlobe);
    return shape == null ? null : new Collider(track.base.id(), shape, track.base.attributes());
  }
}
