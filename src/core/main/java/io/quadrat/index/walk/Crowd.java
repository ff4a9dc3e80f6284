package io.quadrat.index.walk;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Bounds;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Shove;
import io.quadrat.geometry.character.Slide;
import io.quadrat.geometry.character.Surroundings;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.search.Hits;
import io.quadrat.index.search.Query;
import io.quadrat.index.time.Mover;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.ints.IntAVLTreeSet;
import it.unimi.dsi.fastutil.ints.IntSortedSet;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The walks of one step. All are shoved by what the step has moved, and then each walks in turn.
 *
 * <p>It fetches nothing itself. Answer its {@link #questions}, and {@link #walk}; if a walker has
 * got further than it had looked, there are more questions.
 */
public final class Crowd {
  private final List<Walker> walkers = new ArrayList<>();
  private final Long2ObjectMap<Walker> byId = new Long2ObjectOpenHashMap<>();
  private final List<Mover> noticed = new ArrayList<>(0);
  private final BoxIndex ranges;

  /** The places of the walkers that have left their range. */
  private final IntSortedSet strays = new IntAVLTreeSet();

  /** A walk that cannot be worked out. */
  public static final class Unwalkable extends RuntimeException {
    private static final long serialVersionUID = 1;

    Unwalkable(long id, Surroundings.TooIntricate cause) {
      super("the walk of " + Long.toUnsignedString(id) + ": " + cause.getMessage(), cause);
    }
  }

  /**
   * Takes at least one walk, each of another collider.
   *
   * @param bodies has each walker
   * @param movers what the step's changes have moved
   */
  public Crowd(List<Walk> walks, ColliderTable bodies, List<Mover> movers) {

    for (Walk walk : walks) {
      int row = bodies.find(walk.id());
      Walker walker = new Walker(walk, bodies.rows().shape(row), bodies.rows().attributes(row));
      walkers.add(walker);
      byId.put(walk.id(), walker);
    }
    BoxIndex first = ranges();
    notice(movers, first);
    ranges = noticed.isEmpty() ? first : ranges();
    walkers.forEach(walker -> walker.wanted = walker.range);
  }

  /** The movers that are near enough to matter. */
  public List<Mover> noticed() {
    return noticed;
  }

  public List<Query> questions() {
    List<Query> questions = new ArrayList<>(walkers.size());
    waiting().forEach(walker -> questions.add(walker.nearby.ask(requireNonNull(walker.wanted))));
    return questions;
  }

  public void learn(List<Hits> answers) {
    List<Walker> waiting = waiting();
    for (int i = 0; i < waiting.size(); i++) {
      waiting.get(i).nearby.add(answers.get(i).colliders());
      waiting.get(i).wanted = null;
    }
  }

  /** How each walk ends. Null if there are more questions. */
  public @Nullable List<Walked> walk() {
    strays.clear();
    walkers.forEach(Walker::startAgain);
    Slide.Outcome[] outcomes = new Slide.Outcome[walkers.size()];
    Walked[] ends = new Walked[walkers.size()];
    if (!noticed.isEmpty()) {
      each(this::findRide);
      each(this::shove);
    }
    each(place -> outcomes[place] = slide(place));
    if (waiting().isEmpty()) {
      each(place -> ends[place] = end(walkers.get(place), outcomes[place]));
    }
    return waiting().isEmpty() ? List.of(ends) : null;
  }

  private void notice(List<Mover> movers, BoxIndex first) {
    // Registries report their movers in no order.
    List<Mover> sorted = new ArrayList<>(movers);
    sorted.sort(Comparator.comparingLong(Mover::id));
    for (Mover mover : sorted) {
      Deadline.checkpoint();
      boolean[] matters = {false};
      if (!byId.containsKey(mover.id()) && !mover.way().endsAsItBegan()) {
        first.touching(mover.box(), place -> matters[0] |= walkers.get(place).notice(mover));
      }
      if (matters[0]) {
        noticed.add(mover);
      }
    }
  }

  private void findRide(int place) {
    Walker walker = walkers.get(place);
    if (!walker.moved.isEmpty()) {
      walker.ride =
          Shove.ride(walker.slide(), walker.shape(), around(walker, other -> true), walker.moved);
    }
  }

  private void shove(int place) {
    Walker walker = walkers.get(place);
    if (!walker.moved.isEmpty()) {
      Surroundings bystanders = around(walker, other -> other.ride.equals(Vec.ZERO));
      walker.shove =
          Shove.of(walker.slide(), walker.shape(), walker.ride, bystanders, walker.moved);
      move(place, walker.shove.motion());
    }
  }

  private Slide.Outcome slide(int place) {
    Walker walker = walkers.get(place);
    Slide.Outcome outcome = walker.slideAmong(around(walker, other -> true));
    move(place, outcome.motion());
    return outcome;
  }

  private Walked end(Walker walker, Slide.Outcome outcome) {
    // A later walker may have made room.
    boolean crushed =
        outcome.crushed() && walker.slide().overlaps(walker.shape(), around(walker, other -> true));
    return new Walked(walker.at, outcome.ground(), crushed || walker.shove.overrun());
  }

  /** One that has not looked far enough is passed over, so that the others' questions come too. */
  private void each(IntConsumer stage) {
    for (int place = 0; place < walkers.size(); place++) {
      Deadline.checkpoint();
      Walker walker = walkers.get(place);
      try {
        if (walker.wanted == null) {
          stage.accept(place);
        }
      } catch (Surroundings.Unknown beyond) {
        walker.wanted = beyond.box();
      } catch (Surroundings.TooIntricate refused) {
        throw new Unwalkable(walker.walk.id(), refused);
      }
    }
  }

  private void move(int place, Vec motion) {
    Walker walker = walkers.get(place);
    walker.moveBy(motion);
    if (!Bounds.covers(walker.range, walker.shape())) {
      strays.add(place);
    }
  }

  /**
   * What was fetched, with the other walkers where they are now in place of where they are stored.
   */
  private Surroundings around(Walker walker, Predicate<Walker> wanted) {
    Surroundings around = walker.nearby.surroundings(byId::containsKey);
    IntSortedSet near = new IntAVLTreeSet();
    for (Shape box : around.known()) {
      IntConsumer consider =
          place -> {
            Walker other = walkers.get(place);
            if (Bounds.touch(box, other.shape()) && walker.meets(other) && wanted.test(other)) {
              near.add(place);
            }
          };
      ranges.touching(box, consider);
      strays.forEach(consider);
    }
    near.forEach((int place) -> around.obstacles().add(walkers.get(place).body));
    return around;
  }

  private List<Walker> waiting() {
    List<Walker> waiting = new ArrayList<>(walkers);
    waiting.removeIf(walker -> walker.wanted == null);
    return waiting;
  }

  private BoxIndex ranges() {
    return new BoxIndex(walkers.stream().map(walker -> walker.range).toList());
  }
}
