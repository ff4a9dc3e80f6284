package io.quadrat.grid.cell;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.contact.ContactTracker;
import io.quadrat.index.tree.Territory;
import io.quadrat.testing.Defaults;
import io.quadrat.work.Deadline;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TrackersTest {
  private final CellIndex index = new CellIndex();
  private final Trackers trackers = new Trackers(index, Defaults.LIMITS);
  private final WorldAccount account = Defaults.BUDGET.of(UUID.randomUUID().toString());

  @Test
  void manyRegionsKeepTheirTrackersAndAChangeCostsOnlyThoseAroundIt() {
    apply(
        LongStream.range(0, 2000)
            .mapToObj(id -> new Collider(id, new Circle((double) id, 0, 0.6)))
            .toList());
    long[] marks = IntStream.range(0, 200).mapToLong(i -> changes(strip(i), 0).mark()).toArray();
    apply(List.of(new Collider(55, new Circle(55, 500, 0.6))));
    long before = index.steps();

    for (int i = 0; i < marks.length; i++) {
      ContactTracker.Changes changes = changes(strip(i), marks[i]);
      assertThat(changes.whole()).isFalse();
      assertThat(changes.toggled()).hasSize(i == 5 ? 4 : 0);
    }

    assertThat(trackers.made()).isEqualTo(200);
    assertThat(index.steps() - before).isLessThan(20);
  }

  @Test
  void aRegionThatTravelsLeavesNoTrackersBehind() {
    apply(List.of(new Collider(1, new Point(0, 0))));
    long mark = changes(strip(0), 0).mark();
    long one = account.used().memoryBytes();

    for (int i = 1; i < 100; i++) {
      mark = changes(strip(i), mark).mark();
    }

    assertThat(account.used().memoryBytes()).isPositive().isLessThanOrEqualTo(one);
    trackers.close();
    assertThat(account.used().memoryBytes()).isZero();
  }

  @Test
  void oneMoreContactWithALargeZoneCostsOnlyItself() {
    apply(
        LongStream.range(0, 200_000)
            .mapToObj(
                id ->
                    new Collider(id, id == 0 ? new Rect(0, 0, 1e6, 1) : new Point((double) id, 0)))
            .toList());
    ContactTracker.Changes all = changes(null, 0);
    apply(List.of(new Collider(7, new Point(7, 9))));
    long before = index.steps();

    assertThat(changes(null, all.mark()).toggled()).containsExactly(7, 0);

    assertThat(all.toggled()).hasSize(2 * 199_999);
    assertThat(index.steps() - before).isLessThan(20);
  }

  private static Rect strip(int number) {
    return new Rect(10.0 * number + 1, -1, 10.0 * number + 8, 1);
  }

  private ContactTracker.Changes changes(Shape region, long since) {
    return trackers.changes(Territory.EVERYWHERE, region, since, account, Deadline.never());
  }

  private void apply(List<Collider> put) {
    Delta delta = new Delta(0, 0, 1, true, Colliders.of(put), new long[0]);
    trackers.changing(delta);
    index.putAll(delta.put());
  }
}
