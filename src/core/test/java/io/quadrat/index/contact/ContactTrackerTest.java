package io.quadrat.index.contact;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.RandomShapes;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.query.Touch;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.tree.Territory;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContactTrackerTest {
  private final CellIndex index = new CellIndex();
  private final ContactTracker tracker = new ContactTracker(index, Territory.EVERYWHERE, null);
  private final Set<List<Long>> told = new HashSet<>();
  private long mark;

  /** Few and many changes take turns, and so do the two ways of finding contacts. */
  @ParameterizedTest
  @CsvSource({"2, 0, 100", "3, 0, 60", "2, 1e9, 100", "2, -5, 8"})
  void contactsAreThoseOfBruteForceHoweverMuchChanges(int dimensions, double from, double side) {
    Random random = new Random(dimensions);
    RandomShapes shapes = new RandomShapes(random, dimensions, from, from + side);
    for (int step = 0; step < 24; step++) {
      for (int i = 0; i < (step % 3 == 2 ? 4 : 70); i++) {
        long id = random.nextLong(-60, 60);
        if (random.nextInt(8) == 0) {
          tracker.changed(id);
          index.remove(id);
        } else {
          put(id, shapes.next(4), random.nextInt(4));
        }
      }
      catchUp();
      assertThat(told).as("step " + step).isEqualTo(bruteForce());
    }
  }

  @Test
  void aRoomWhoseBodiesAllMoveNeedsNoGrid() {
    for (int step = 0; step < 3; step++) {
      double pitch = step % 2 == 0 ? 2 : 3;
      IntStream.range(0, 200).forEach(id -> put(id, new Circle(pitch * id, 0, 1), 1));
      catchUp();
      assertThat(told).hasSize(step % 2 == 0 ? 199 : 0);
    }
    assertThat(index.rebuilds()).isZero();
  }

  private void put(long id, Shape shape, int mask) {
    Attributes with =
        new Attributes(0, 1 + (int) (id & 1), mask == 1 ? -1 : mask, 1, "", Map.of(), 0, 0);
    tracker.changed(id);
    index.putAll(Colliders.of(List.of(new Collider(id, shape, with))));
  }

  private void catchUp() {
    ContactTracker.Changes changes = requireNonNull(tracker.since(mark, 1 << 20, bytes -> {}));
    assertThat(changes.whole()).isEqualTo(mark == 0);
    mark = changes.mark();
    long[] ids = changes.toggled();
    for (int i = 0; i < ids.length; i += 2) {
      List<Long> pair = List.of(Math.min(ids[i], ids[i + 1]), Math.max(ids[i], ids[i + 1]));
      if (!told.add(pair)) {
        told.remove(pair);
      }
    }
  }

  private Set<List<Long>> bruteForce() {
    Set<List<Long>> pairs = new HashSet<>();
    List<Collider> all = index.rows().toList();
    for (Collider a : all) {
      for (Collider b : all) {
        if (a.id() < b.id()
            && a.attributes().collidesWith(b.attributes())
            && Touch.test(a.shape(), b.shape())) {
          pairs.add(List.of(a.id(), b.id()));
        }
      }
    }
    return pairs;
  }
}
