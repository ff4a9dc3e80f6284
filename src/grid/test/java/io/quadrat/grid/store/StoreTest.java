package io.quadrat.grid.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.plane.Point;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.visit.FeedSpec;
import io.quadrat.index.visit.ZoneEvent;
import io.quadrat.testing.Defaults;
import io.quadrat.testing.Postgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Execution(ExecutionMode.CONCURRENT)
class StoreTest {
  private static final WorldSpec SPEC =
      new WorldSpec(
          new WorldSettings(
              "w", false, 2, new Rect(0, 0, 9, 9), 0, 0, WorldSettings.Axis.AUTO, false),
          5,
          1,
          1,
          1,
          new int[] {1});

  @AutoClose private static final Postgres POSTGRES = new Postgres();

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRegistryCannotOverwriteItsSuccessorOrADeletedWorld(boolean embedded) {
    try (Store store = open(embedded)) {
      StoredWorld world = create(store);
      long cutOff = claim(store).incarnation();
      long successor = claim(store).incarnation();
      assertThat(store.save(save(successor, 1, 1)).join().fenced()).isFalse();
      assertThat(store.save(save(cutOff, 2, 1)).join().fenced()).isTrue();
      Claim third = claim(store);
      assertThat(third.table().rows().x(0)).isEqualTo(1);

      assertThat(
              store
                  .replace("w", StoredWorld.of(SPEC, null), StoredWorld.ABSENT, new long[0])
                  .join())
          .isFalse();
      assertThat(store.replace("w", world, StoredWorld.of(null, SPEC), new long[0]).join())
          .isTrue();
      assertThat(store.save(save(third.incarnation(), 3, 1)).join().fenced()).isTrue();
      assertThat(store.claim(SPEC.registry(0), Defaults.LOADER).join()).isEmpty();
    }
  }

  @Test
  void diskUseFollowsTheLiveDataAndADeletedWorldGivesItBack() throws IOException {
    try (Store store = new Store(Database.embedded(folder))) {
      StoredWorld world = create(store);
      long incarnation = claim(store).incarnation();
      IntStream.range(0, 30).forEach(tick -> store.save(save(incarnation, tick, 100_000)).join());
      assertThat(bytes()).isLessThan(5 * 100_000 * 24);
      store.replace("w", world, StoredWorld.of(null, SPEC), new long[0]).join();
    }
    assertThat(bytes()).isLessThan(100_000);
  }

  @Test
  void aNewerFormatADamagedPageAndASecondNodeAreRefusedByName() {
    Database database = Database.embedded(folder);
    try (Store store = new Store(database)) {
      assertThatThrownBy(() -> Database.embedded(folder))
          .hasMessageContaining("in use by another node");
      create(store);
      store.save(save(claim(store).incarnation(), 1, 1)).join();
      database.transaction(
          sql -> sql.update("UPDATE quadrat_page SET content = ?", (Object) new byte[40]));
      assertThatThrownBy(() -> claim(store)).hasMessageContaining("damaged");
      database.transaction(sql -> sql.update("UPDATE quadrat_format SET version = 99"));
    }
    assertThatThrownBy(() -> new Store(Database.embedded(folder)))
        .hasMessageContaining("storage format 99");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aSmallSaveOvertakesALargeOneWhichThenReplacesAllBeforeIt(boolean embedded) {
    try (Store store = open(embedded)) {
      create(store);
      WorldSpec other =
          new WorldSpec(
              new WorldSettings(
                  "other", false, 2, new Rect(0, 0, 9, 9), 0, 0, WorldSettings.Axis.AUTO, false),
              6,
              1,
              1,
              1,
              new int[] {1});
      store.replace("other", StoredWorld.ABSENT, StoredWorld.of(other, null), new long[0]).join();
      long incarnation = claim(store).incarnation();
      store.save(save(incarnation, 1, 700_001)).join();

      CompletableFuture<Save.Outcome> large = store.save(save(incarnation, 2, 700_000));
      CompletableFuture<Boolean> overtook =
          store
              .save(
                  new Save(
                      other.registry(0), 0, 0, false, new long[] {1}, new Colliders(), Map.of()))
              .thenApply(small -> !large.isDone());

      assertThat(overtook.join()).isTrue();
      large.join();
      Claim loaded = claim(store);
      assertThat(loaded.entries()).isEqualTo(700_000);
      assertThat(loaded.table().rows().x(699_999)).isEqualTo(2);
      assertThat(loaded.fences()).isEqualTo(Map.of(7L, 3L));
    }
  }

  @Test
  void aLargeSaveThatIsCutShortAfterAnyStepLosesNothing() {
    Database database = Database.embedded(folder);
    try (Store store = new Store(database)) {
      create(store);
      store.save(save(claim(store).incarnation(), 0, 100_000)).join();
      boolean over = false;
      for (int steps = 1; !over; steps++) {
        SaveProgress save = new SaveProgress(save(claim(store).incarnation(), steps, 100_000));
        for (int step = 0; step < steps && !over; step++) {
          database.transaction(sql -> save.step(new PageTable(sql), 1 << 20, false));
          over = save.finish();
        }
        assertThat(claim(store).table().size()).isEqualTo(100_000);
      }
      assertThat(claim(store).entries()).isEqualTo(100_000);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCopyToMoreRegistriesCountsOnlyOnceTheWorldNamesIt(boolean embedded) {
    try (Store store = open(embedded)) {
      StoredWorld world = create(store);
      long incarnation = claim(store).incarnation();
      long pages = store.save(save(incarnation, 1, 300_000)).join().pages();
      store
          .save(
              new Save(
                  SPEC.registry(0),
                  incarnation,
                  pages,
                  false,
                  new long[] {1, 2, 3},
                  new Colliders(),
                  Map.of()))
          .join();
      WorldSpec abandoned = new WorldSpec(SPEC.settings(), 6, 2, 1, 2, new int[] {1});
      WorldSpec next = new WorldSpec(SPEC.settings(), 7, 2, 1, 4, new int[] {1});
      store.copy(world, abandoned).join();
      store.copy(world, next).join();

      assertThatThrownBy(
              () ->
                  store
                      .replace(
                          "w", world, StoredWorld.of(abandoned, SPEC), new long[] {incarnation})
                      .join())
          .matches(failure -> Refusal.is(failure, Refusal.Code.AGAIN));
      assertThat(
              store
                  .replace("w", world, StoredWorld.of(next, SPEC), new long[] {incarnation})
                  .join())
          .isTrue();

      int total = 0;
      for (int index = 0; index < 4; index++) {
        Claim claim = store.claim(next.registry(index), Defaults.LOADER).join().orElseThrow();
        assertThat(Arrays.stream(claim.table().rows().ids()).map(id -> Ids.range(id, 4)).distinct())
            .containsExactly((long) index);
        assertThat(claim.fences()).isEqualTo(Map.of(7L, 3L));
        total += claim.table().size();
      }
      assertThat(total).isEqualTo(300_000 - 3);
    }
  }

  @ParameterizedTest
  @CsvSource({"true, true", "true, false", "false, true", "false, false"})
  void theEventsOfASaveInDoubtAreStoredOnce(boolean embedded, boolean committed) {
    try (Store store = open(embedded)) {
      FeedSpec feed = new FeedSpec(9, "f", 1, 2, 0, 0, "", 100);
      store
          .replace(
              "w",
              StoredWorld.ABSENT,
              StoredWorld.of(
                  new WorldSpec(
                      SPEC.settings().withFeeds(List.of(feed)), 5, 1, 1, 1, new int[] {1}),
                  null),
              new long[0])
          .join();
      long incarnation = claim(store).incarnation();
      Journal.Batch first = new Journal.Batch(0, List.of(enter(1)));
      Journal.Batch second = new Journal.Batch(1000, List.of(enter(2)));
      if (committed) {
        store.save(withEvents(incarnation, false, first)).join();
      }
      store.save(withEvents(incarnation, true, first, second)).join();
      store.save(withEvents(incarnation, true, first, second)).join();

      assertThat(
              store.feeds().read(9, null).join().chunks().stream()
                  .flatMap(chunk -> chunk.events(9).stream()))
          .containsExactly(enter(1), enter(2));
    }
  }

  private static ZoneEvent enter(long visitor) {
    return new ZoneEvent(
        9, ZoneEvent.Kind.ENTER, ZoneEvent.Cause.PUT, 3, "é", visitor, "", 4, 5, Vec.X);
  }

  private static Save withEvents(long incarnation, boolean whole, Journal.Batch... batches) {
    return new Save(
        SPEC.registry(0),
        incarnation,
        batches[batches.length - 1].firstPage(),
        whole,
        new long[0],
        new Colliders(),
        Map.of(),
        new BitSet(),
        false,
        new Journal(new long[0], new double[0], Map.of(), List.of(batches), Map.of(), true),
        null);
  }

  private Store open(boolean embedded) {
    return new Store(
        embedded ? Database.embedded(folder) : Database.postgres(POSTGRES.newDatabase(), null));
  }

  private long bytes() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.mapToLong(file -> file.toFile().length()).sum();
    }
  }

  private static StoredWorld create(Store store) {
    StoredWorld world = StoredWorld.of(SPEC, null);
    store.replace("w", StoredWorld.ABSENT, world, new long[0]).join();
    return world;
  }

  private static Claim claim(Store store) {
    return store.claim(SPEC.registry(0), Defaults.LOADER).join().orElseThrow();
  }

  private static Save save(long incarnation, double x, int count) {
    return new Save(
        SPEC.registry(0),
        incarnation,
        0,
        true,
        new long[0],
        Colliders.of(
            LongStream.range(0, count).mapToObj(id -> new Collider(id, new Point(x, 1))).toList()),
        Map.of(7L, 3L));
  }
}
