package io.quadrat.index.time;

import io.quadrat.geometry.solid.Block;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.work.Deadline;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A run of ticks with one spatial index, over the box that each track stays within meanwhile. An
 * index for each tick would take more memory than the moves themselves. It is made when the period
 * is first asked about. Not thread-safe.
 */
final class Period {
  static final int TICKS = 12;
  private static final int BYTES_AN_ENTRY = HeapSizes.INDEXED + 108;

  /** The tick before its first. */
  final double start;

  /** Its last tick, or infinity while it is the latest period. */
  double end = Double.POSITIVE_INFINITY;

  int ticks;
  final List<Track> changed = new ArrayList<>();
  private @Nullable CellIndex index;
  private List<Track> stale = new ArrayList<>();

  /** An entry of the index. */
  static final class Trail extends Block {
    final Track track;

    Trail(Track track, double[] box) {
      super(box[0], box[1], box[2], box[3], box[4], box[5]);
      this.track = track;
    }
  }

  Period(double start) {
    this.start = start;
  }

  /** A track's box in this period may have changed. */
  void outdate(Track track) {
    if (index != null && stale.size() > index.size() + 64) {
      dropIndex();
    } else if (index != null) {
      stale.add(track);
    }
  }

  void dropIndex() {
    index = null;
    stale = new ArrayList<>();
  }

  long indexBytes() {
    return index == null ? 0 : (long) BYTES_AN_ENTRY * index.size();
  }

  CellIndex index(Supplier<List<Track>> all, boolean onGlobe) {
    if (index != null && stale.isEmpty()) {
      return index;
    }
    List<Track> tracks = index == null ? all.get() : stale;
    Colliders trails = new Colliders(tracks.size());
    for (Track track : tracks) {
      Deadline.checkpoint();
      if (track.born <= end && track.died > start) {
        trails.add(new Collider(track.number, new Trail(track, track.box(start, end, onGlobe))));
      }
    }
    stale = new ArrayList<>();
    index = index == null ? new CellIndex() : index;
    index.putAll(trails);
    return index;
  }
}
