package io.quadrat.grid.cell;

import static io.quadrat.testing.LoneEntity.points;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Versions;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.protocol.CellProtocol.Applied;
import io.quadrat.grid.protocol.CellProtocol.Apply;
import io.quadrat.grid.protocol.CellProtocol.Delta;
import io.quadrat.grid.protocol.CellProtocol.Describe;
import io.quadrat.grid.protocol.CellProtocol.Description;
import io.quadrat.grid.protocol.CellProtocol.Found;
import io.quadrat.grid.protocol.CellProtocol.Idle;
import io.quadrat.grid.protocol.CellProtocol.Retire;
import io.quadrat.grid.protocol.CellProtocol.Search;
import io.quadrat.grid.protocol.RegistryProtocol.LoadSlice;
import io.quadrat.grid.protocol.RegistryProtocol.Slice;
import io.quadrat.grid.protocol.WorldProtocol.InUse;
import io.quadrat.grid.protocol.WorldProtocol.Usage;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.tree.Territory;
import io.quadrat.testing.FutureReply;
import io.quadrat.testing.LoneEntity;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** One cell, with the test in the place of its registry. */
class CellActorTest {
  private static final long FIRST = Versions.first(1);
  private static final WorldSettings SETTINGS = LoneEntity.world(1, false).settings();

  private final LoneEntity cell =
      new LoneEntity(
          (host, shard) -> CellActor.create(new Address.OfCell(1, 1, 2, 1), host, shard));

  @AfterEach
  void stop() {
    cell.stop();
    assertThat(cell.host.meters().cells).hasValue(0);
    assertThat(cell.host.meters().colliders).hasValue(0);
  }

  @Test
  void answersOnlyOnceLoadedAndThenWithTheDeltasThatOvertookTheSlice() {
    FutureReply<Found> early = search();
    apply(FIRST, FIRST + 1, 2);
    assertThat(early.isDone()).isFalse();

    serveSlice(FIRST, 1);

    assertThat(ids(early)).containsExactly(1, 2);
  }

  @Test
  void reloadsAfterAGapAndIgnoresARepeat() {
    serveSlice(FIRST, 1);
    search().value();

    apply(FIRST + 1, FIRST + 2, 3);
    FutureReply<Found> waiting = search();
    serveSlice(FIRST + 2, 2, 3);
    assertThat(ids(waiting)).containsExactly(2, 3);

    apply(FIRST, FIRST + 1, 9);
    assertThat(ids(search())).containsExactly(2, 3);
  }

  @Test
  void tellsARegistryThatItHasASuccessor() {
    serveSlice(Versions.first(2), 1);
    search().value();

    assertThat(apply(FIRST, FIRST + 1, 2).superseded()).isTrue();
    assertThat(ids(search())).containsExactly(1);
  }

  @Test
  void refusesWithoutTheLease() {
    serveSlice(FIRST, 1);
    cell.leased.set(false);

    assertThat(search().refusal().code()).isEqualTo(Refusal.Code.AGAIN);
  }

  @Test
  void dropsARequestThatNobodyWaitsFor() {
    FutureReply<Description> late = new FutureReply<>();
    cell.tell(new Describe(late));
    late.deadline().cancel();

    serveSlice(FIRST, 1);

    assertThat(cell.ask(Describe::new).value()).isEqualTo(new Description(1, "here"));
    assertThat(late.isDone()).isFalse();
  }

  @Test
  void sendsThoseWhoWaitAwayWhenRetired() {
    FutureReply<Found> waiting = search();

    cell.ask(Retire::new).value();

    cell.expectPassivation();
    assertThat(waiting.refusal().code()).isEqualTo(Refusal.Code.STALE);
    assertThat(search().refusal().code()).isEqualTo(Refusal.Code.AGAIN);
  }

  @Test
  void passesOnWhyItsSliceCannotBeLoaded() {
    FutureReply<Found> waiting = search();

    cell.expect(LoadSlice.class).reply().refuse(Refusal.unavailable("the database failed"));

    assertThat(waiting.refusal()).hasMessage("the database failed");
    cell.expectPassivation();
  }

  @Test
  void leavesWhenItsWorldIsNoLongerUsed() {
    serveSlice(FIRST, 1);
    search().value();

    cell.tell(new Idle());
    cell.expect(InUse.class).reply().send(new Usage(false));

    cell.expectPassivation();
  }

  private Applied apply(long previous, long version, long id) {
    Delta delta = new Delta(0, previous, version, true, points(id), new long[0]);
    return cell.<Applied>ask(reply -> new Apply(delta, reply)).value();
  }

  private FutureReply<Found> search() {
    return cell.ask(
        reply ->
            new Search(List.of(io.quadrat.index.search.Query.intersect(SETTINGS.bounds())), reply));
  }

  private static long[] ids(FutureReply<Found> found) {
    return Ids.sort(found.value().hits().get(0).ids());
  }

  private void serveSlice(long version, long... ids) {
    cell.expect(LoadSlice.class)
        .reply()
        .send(new Slice(version, points(ids), Territory.EVERYWHERE, SETTINGS));
  }
}
