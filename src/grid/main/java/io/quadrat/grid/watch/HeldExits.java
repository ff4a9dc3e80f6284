package io.quadrat.grid.watch;

import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * The exits from a following watch that may only be apparent. One write may move both the leader
 * and a mate. The mirror hears of each from its own registry, and of the new ground later still.
 *
 * <p>So exits wait until the watch is centred on its leader. The parts of a write name no common
 * whole, so with several registries exits also wait a moment for the other parts to arrive, and
 * then until every registry has been heard. They wait in groups, so that steady traffic cannot hold
 * them back for ever.
 */
final class HeldExits {
  /** How much later than one registry another may get its part of a write. */
  static final Duration SKEW = Duration.ofMillis(50);

  /** A registry may answer the first while the write still waits there for the next round. */
  private static final int BARRIERS = 2;

  /** For a registry that is away, or a leader that is always ahead of the mirror. */
  private static final Duration LONGEST = Duration.ofSeconds(1);

  /** The group that is waiting, and the exits that have come since it began. */
  private LongSet group = new LongOpenHashSet(0);

  private LongSet later = new LongOpenHashSet(0);
  private int barriersLeft;
  private long revision;
  private Deadline arrival = Deadline.after(SKEW);
  private Deadline patience = Deadline.after(LONGEST);
  private boolean adrift;

  /** Whether a group has been let go that the client has yet to be told. */
  private boolean released;

  void add(long id) {
    later.add(id);
  }

  void remove(long id) {
    if (contains(id) && !later.remove(id)) {
      group.remove(id);
    }
  }

  boolean contains(long id) {
    return size() > 0 && (group.contains(id) || later.contains(id));
  }

  int size() {
    return group.size() + later.size();
  }

  void clear() {
    group = new LongOpenHashSet(0);
    later = new LongOpenHashSet(0);
  }

  /** Its other news waits only for the watch to be centred. */
  boolean holdsUpdate() {
    return size() > 0 && adrift && !released;
  }

  void told() {
    released = false;
  }

  /**
   * Lets go the groups that have waited enough, and returns whether there were any.
   *
   * @param reached the revision that every registry has reached
   * @param barrier gives one that none has been asked for yet
   */
  boolean release(boolean centred, long reached, int registries, LongSupplier barrier) {
    adrift = !centred;
    boolean any = false;
    while (size() > 0) {
      if (group.isEmpty()) {
        begin(registries);
      }
      if (barriersLeft > 0 && reached >= revision && arrival.hasPassed()) {
        barriersLeft--;
        revision = barrier.getAsLong();
      }
      if ((adrift || barriersLeft > 0 || reached < revision) && !patience.hasPassed()) {
        break;
      }
      group.clear();
      any = true;
    }
    released |= any;
    return any;
  }

  private void begin(int registries) {
    group = later;
    later = new LongOpenHashSet(0);
    // A lone registry tells of a whole write at once.
    barriersLeft = registries == 1 ? 0 : BARRIERS;
    revision = 0;
    arrival = Deadline.after(SKEW);
    patience = Deadline.after(LONGEST);
  }
}
