package io.quadrat.index.time;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.Lists;
import com.google.common.collect.Multimap;
import io.quadrat.geometry.Shape;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Where some colliders were at the ticks of the game's clock. Only one that has changed within the
 * history has a track; the others are where they are now. Changes belong to the latest tick. Not
 * thread-safe.
 */
public final class History {
  /** More are kept only while they take less memory than the tracks. */
  private static final int SOME_INDEXES = 16;

  private static final int FEW_TRACKS = 32;

  final boolean onGlobe;

  /** The first may be older than the history, as the moves of the second began then. */
  private final DoubleArrayList times = new DoubleArrayList();

  private final List<Period> periods = new ArrayList<>();

  /** Those with an index, in the order of their last use. */
  private final Set<Period> indexed = new LinkedHashSet<>();

  private final Long2ObjectOpenHashMap<Track> living = new Long2ObjectOpenHashMap<>();
  private final Multimap<Long, Track> ended = LinkedHashMultimap.create();
  private double length;

  /** No earlier time is answered, even if the history is made longer. */
  private double horizon = Double.NEGATIVE_INFINITY;

  private long trackBytes;
  private long tracks;
  private long write;

  /** Tracks that have been dropped, and may still be listed in the latest period. */
  private int dropped;

  /** All that it knows. */
  public record Contents(double[] times, List<Track.Contents> tracks) {}

  public History(double length, boolean onGlobe) {
    this.length = length;
    this.onGlobe = onGlobe;
  }

  public void restore(Contents contents) {
    Arrays.stream(contents.times).forEach(this::tick);
    for (Track.Contents stored : contents.tracks) {
      Track track = add(new Track(tracks++, stored));
      if (track.died < Double.POSITIVE_INFINITY) {
        trackBytes += track.bytesOnceEnded();
      }
      list(track, periodOf(track.lastChange()));
    }
    for (Track track : living.values()) {
      if (track.born == latest() && track.beganWithPatch()) {
        track.earlier =
            ended.get(track.base.id()).stream()
                .filter(old -> old.died == track.born)
                .findAny()
                .orElse(null);
      }
    }
    setLength(length);
  }

  /** A view, which holds for as long as nothing changes. */
  public Contents contents() {
    return new Contents(times.toDoubleArray(), Lists.transform(allTracks(), Track::contents));
  }

  public Span span() {
    return times.isEmpty()
        ? Span.NONE
        : new Span(Math.min(latest(), Math.max(times.getDouble(0), horizon)), latest());
  }

  public void setLength(double wanted) {
    length = wanted;
    if (!times.isEmpty()) {
      forgetBefore(latest() - length);
    }
  }

  /** About its heap. */
  public long bytes() {
    return trackBytes + 8L * times.size() + indexBytes();
  }

  /** About what the first changes of so many colliders would add to that. */
  public long bytesToTrack(int colliders) {
    return (Track.OWN_BYTES + 48L) * Math.max(0, colliders - living.size());
  }

  /** Frees what can be made again. */
  public void dropIndexes() {
    indexed.forEach(Period::dropIndex);
    indexed.clear();
  }

  /** Forgets what the clock leaves behind once it gets to a time. */
  public void makeRoom(double time) {
    forgetBefore(time - length);
    if (times.size() > 1 && horizon >= latest()) {
      // Even the latest period is over, and the next moves start from where the colliders are.
      times.removeElements(0, times.size() - 1);
      dropIndexes();
      periods.clear();
      living.clear();
      ended.clear();
      trackBytes = 0;
      dropped = 0;
    }
  }

  /** A write begins. One with no time, or no later one, belongs to the latest tick. */
  public void begin(@Nullable Double time) {
    write++;
    if (time != null && (times.isEmpty() || time > latest())) {
      tick(time);
      forgetBefore(time - length);
    }
  }

  /** Call before a collider moves, and {@link #moved} with the result afterwards. */
  public @Nullable Track moving(Colliders all, int row) {
    if (times.size() < 2) {
      return null;
    }
    Track track = living.get(all.id(row));
    if (track == null) {
      track = add(new Track(tracks++, all.get(row), Double.NEGATIVE_INFINITY));
      for (Period period : indexed) {
        period.outdate(track);
      }
    }
    return changed(track);
  }

  public void moved(Track track, Colliders all, int row) {
    if (track.born < latest()) {
      track.earlier = null;
    }
    extend(track, all.x(row), all.y(row), all.body(row));
  }

  /** Call after that, if the track {@link Track#continues}, with what the move does to a shape. */
  public void movedEarlier(Track track, UnaryOperator<Shape> move) {
    Track earlier = changed(requireNonNull(track.earlier));
    Shape to = move.apply(earlier.last(onGlobe));
    extend(earlier, to.x(), to.y(), to);
  }

  private void extend(Track track, double x, double y, @Nullable Shape body) {
    trackBytes -= track.bytes();
    track.add(latest(), write, x, y, body, times.getDouble(0));
    trackBytes += track.bytes();
  }

  /**
   * Call before a patch, and {@link #patched} with the result afterwards. That is the life which
   * leads up to the latest tick, if there is one.
   */
  public @Nullable Track patching(Colliders all, int row, boolean keepsShape) {
    Track track = moving(all, row);
    if (track != null) {
      track.handsOnShape = keepsShape;
    }
    Track earlier = track == null ? null : track.born < latest() ? track : track.earlier;
    ending(all, row);
    return earlier;
  }

  public void patched(@Nullable Track earlier, Colliders all, int row) {
    born(all, row);
    if (earlier != null) {
      living.get(all.id(row)).continueFrom(earlier);
    }
  }

  /** Call before a collider is removed or replaced. */
  public void ending(Colliders all, int row) {
    Track track = moving(all, row);
    if (track == null) {
      return;
    }
    track.died = latest();
    track.earlier = null;
    living.remove(all.id(row));
    if (track.born < track.died) {
      ended.put(all.id(row), track);
      trackBytes += track.bytesOnceEnded();
      return;
    }
    // No time has it, and on a paused clock such tracks would pile up.
    trackBytes -= track.bytes();
    track.period = null;
    List<Track> listed = periods.get(periods.size() - 1).changed;
    if (++dropped > listed.size() / 8) {
      listed.removeIf(each -> each.period == null);
      dropped = 0;
    }
  }

  /** Call after a put. */
  public void born(Colliders all, int row) {
    if (times.size() > 1) {
      changed(add(new Track(tracks++, all.get(row), latest())));
    }
  }

  /**
   * The colliders of a time within the span. Those at rest are looked up in an index of the
   * present.
   */
  public Moment at(double time, int present, Supplier<CellIndex> now) {
    int found = Arrays.binarySearch(times.elements(), 0, times.size(), time + 0.0);
    int later = found >= 0 ? found : ~found;
    return new Moment(
        this,
        time,
        times.getDouble(Math.max(0, later - 1)),
        times.getDouble(later),
        present > living.size() ? now.get() : null);
  }

  /** All its tracks, or null if they are so many that an index pays. */
  @Nullable Iterable<Track> fewTracks() {
    return living.size() + ended.size() > FEW_TRACKS
        ? null
        : ended.isEmpty() ? living.values() : Iterables.concat(living.values(), ended.values());
  }

  boolean tracks(long id) {
    return living.containsKey(id);
  }

  int tracked() {
    return living.size();
  }

  /** One collider at a time within the span, given how it is now. */
  public @Nullable Collider find(long id, double time, @Nullable Collider now) {
    Track track = living.get(id);
    if (track == null && now != null) {
      return now;
    }
    Moment moment = at(time, 0, CellIndex::new);
    if (track != null && track.born <= time) {
      return moment.of(track);
    }
    return ended.get(id).stream().map(moment::of).filter(Objects::nonNull).findAny().orElse(null);
  }

  private double latest() {
    return times.getDouble(times.size() - 1);
  }

  private void tick(double time) {
    if (!times.isEmpty()) {
      Period last = periods.isEmpty() ? null : periods.get(periods.size() - 1);
      if (last != null && last.ticks == Period.TICKS) {
        last.end = latest();
      }
      if (last == null || last.ticks == Period.TICKS) {
        periods.add(new Period(latest()));
      }
      periods.get(periods.size() - 1).ticks++;
    }
    times.add(time + 0.0);
  }

  private Track add(Track track) {
    trackBytes += track.bytes();
    if (track.died == Double.POSITIVE_INFINITY) {
      living.put(track.base.id(), track);
    } else {
      ended.put(track.base.id(), track);
    }
    return track;
  }

  private Track changed(Track track) {
    Period latest = periods.get(periods.size() - 1);
    latest.outdate(track);
    list(track, latest);
    return track;
  }

  private static void list(Track track, Period period) {
    if (!period.equals(track.period)) {
      track.period = period;
      period.changed.add(track);
    }
  }

  private Period periodOf(double time) {
    int low = 0;
    for (int high = periods.size() - 1; low < high; ) {
      int middle = (low + high) >>> 1;
      low = periods.get(middle).end < time ? middle + 1 : low;
      high = low > middle ? high : middle;
    }
    return periods.get(low);
  }

  /** Over the boxes that the tracks stay within around a time. */
  CellIndex trailsAt(double time) {
    Period period = periodOf(time);
    indexed.remove(period);
    indexed.add(period);
    while (indexed.size() > SOME_INDEXES && indexBytes() > trackBytes) {
      Period unused = indexed.iterator().next();
      unused.dropIndex();
      indexed.remove(unused);
    }
    return period.index(this::allTracks, onGlobe);
  }

  private long indexBytes() {
    long bytes = 0;
    for (Period period : indexed) {
      bytes += period.indexBytes();
    }
    return bytes;
  }

  private List<Track> allTracks() {
    return periods.stream()
        .flatMap(period -> period.changed.stream().filter(track -> period.equals(track.period)))
        .toList();
  }

  /** It keeps the last two ticks, so that the changes of the latest are always recorded. */
  private void forgetBefore(double time) {
    horizon = times.isEmpty() ? horizon : Math.max(horizon, time);
    int old = 0;
    while (old + 2 < times.size() && times.getDouble(old + 1) <= horizon) {
      old++;
    }
    times.removeElements(0, old);
    while (old > 0 && periods.get(0).end <= times.getDouble(0)) {
      Period period = periods.remove(0);
      indexed.remove(period);
      period.changed.forEach(track -> forget(track, period));
    }
  }

  private void forget(Track track, Period over) {
    if (track.period == null) {
      return;
    }
    trackBytes -= track.bytes();
    if (!over.equals(track.period)) {
      track.trim(times.getDouble(0));
      trackBytes += track.bytes();
      return;
    }
    track.period = null;
    if (track.died == Double.POSITIVE_INFINITY) {
      living.remove(track.base.id());
    } else {
      ended.remove(track.base.id(), track);
      trackBytes -= track.bytesOnceEnded();
    }
  }
}
