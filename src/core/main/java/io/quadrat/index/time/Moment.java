package io.quadrat.index.time;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Some colliders as they were at one time. It holds until their history next changes. Not
 * thread-safe.
 */
public final class Moment {
  private final History history;
  private final double time;
  private final double earlier;
  private final double later;
  private final @Nullable CellIndex present;
  private @Nullable CellIndex trails;
  private @Nullable List<Collider> few;

  /** Takes the ticks around the time. The present is null if all its colliders have tracks. */
  Moment(History history, double time, double earlier, double later, @Nullable CellIndex present) {
    this.history = history;
    this.time = time;
    this.earlier = earlier;
    this.later = later;
    this.present = present;
  }

  /** This part of the answer, for {@link Hits#finish}. */
  public Hits answer(Query query, Rect bounds) {
    PastDescent walk = new PastDescent(query, bounds);
    Iterable<Track> tracks = history.fewTracks();
    if (tracks == null) {
      searchTrails(walk);
    } else {
      few = few == null ? placed(tracks) : few;
      few.forEach(walk::consider);
    }
    if (present != null) {
      searchResting(walk, present);
    }
    return walk.hits();
  }

  @Nullable Collider of(Track track) {
    Shape shape = track.at(time, earlier, later, history.onGlobe);
    return shape == null ? null : new Collider(track.base.id(), shape, track.base.attributes());
  }

  private void searchTrails(PastDescent walk) {
    CellIndex moved = trails == null ? history.trailsAt(time) : trails;
    trails = moved;
    walk.readRowsBy(
        row -> {
          Period.Trail trail = (Period.Trail) requireNonNull(moved.rows().body(row));
          return walk.mayWant(trail) && trail.track.period != null ? of(trail.track) : null;
        });
    moved.walk(walk);
  }

  private void searchResting(PastDescent walk, CellIndex now) {
    Colliders all = now.rows();
    walk.readRowsBy(row -> history.tracks(all.id(row)) ? null : all.get(row));
    if (now.size() == history.tracked()) {
      // As in a match: only its level is at rest.
      now.walkShared(walk);
    } else {
      now.walk(walk);
    }
  }

  private List<Collider> placed(Iterable<Track> tracks) {
    List<Collider> colliders = new ArrayList<>(history.tracked());
    for (Track track : tracks) {
      Collider then = of(track);
      if (then != null) {
        colliders.add(then);
      }
    }
    return colliders;
  }
}
