package io.quadrat.e2e;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.cast;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.patch;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.grpc.Status;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Stepper;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.AnyShapes;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Durability;
import io.quadrat.v1.ListWorldsRequest;
import io.quadrat.v1.ListWorldsResponse;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.Query;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.World;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Worlds that start from another's colliders, live in memory, or end when idle. */
class CopyTest {
  private static final Shape ALL = rect(0, 0, 100, 100);
  private static final int COLLIDERS = 150;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"1, 2, SYNC", "1, 3, MEMORY", "3, 2, MEMORY", "3, 3, RELAXED"})
  void aCopyAnswersAsAWorldThatWasLoaded(int nodes, int dimensions, String durability) {
    Random random = new Random(nodes + dimensions);
    AnyShapes shapes = new AnyShapes(random, dimensions, -5, 105);
    Quadrat quadrat = Nodes.of(nodes);
    List<Collider> level =
        IntStream.range(0, COLLIDERS)
            .mapToObj(id -> collider(id, shapes.next(6)).setLayers(1 + id % 3).build())
            .toList();
    WorldClient source =
        quadrat.create(Nodes.square().setDimensions(dimensions).setDepth(nodes - 1));
    WorldClient loaded = quadrat.create(Nodes.square().setDimensions(dimensions).setHistory(50));
    source.put(level);
    loaded.put(level);
    WorldClient copy =
        quadrat.copy(
            source.name(),
            unbounded()
                .setHistory(50)
                .setDurability(Durability.valueOf("DURABILITY_" + durability)));

    try (Stepper copied = copy.stepper();
        Stepper plain = loaded.stepper()) {
      for (int tick = 0; tick < 60; tick++) {
        StepRequest.Builder step = anyStep(shapes, tick);
        assertThat(copied.step(step)).as("tick %s", tick).isEqualTo(plain.step(step));
        if (tick % 15 == 10) {
          copy.update(UpdateWorldRequest.newBuilder().setDepth(tick % 30 == 10 ? 3 : 0));
        }
      }
    }

    assertThat(all(copy)).isEqualTo(all(loaded));
    assertThat(copy.describe().getColliderCount()).isEqualTo(all(loaded).size());
    assertThat(all(quadrat.copy(copy.name(), unbounded()))).isEqualTo(all(loaded));
    assertThat(all(source)).hasSize(COLLIDERS);
    copy.clear();
    assertThat(all(copy)).isEmpty();
  }

  @Test
  void aSavedCopyOutlivesItsSourceAndARestartAndThenLeavesNothingBehind() {
    try (EmbeddedNode node = start()) {
      WorldClient source = node.client().create(Nodes.square().setName("level"));
      source.put(Nodes.points(1, 1, 2, 2, 3, 3));
      WorldClient first = node.client().copy("level", unbounded().setName("first"));
      first.remove(0);
      first.move(1, 50, 50);
      source.remove(2);
      node.client().copy("level", unbounded().setName("second"));
      node.client()
          .copy("level", unbounded().setName("brief").setDurability(Durability.DURABILITY_MEMORY));
      source.delete();
    }
    try (EmbeddedNode node = start()) {
      Quadrat quadrat = node.client();
      assertThat(quadrat.worlds()).extracting(World::getName).containsExactly("first", "second");
      assertThat(all(quadrat.world("first")))
          .containsExactly(collider(1, point(50, 50)).build(), collider(2, point(3, 3)).build());
      assertThat(all(quadrat.world("second"))).isEqualTo(Nodes.points(1, 1, 2, 2));

      quadrat.world("first").delete();
      quadrat.world("second").delete();
      Waits.await("the snapshots are swept", () -> storedPages() == 0);
    }
  }

  @Test
  void copiesOfOneLevelStoreItOnceAndAWorldInMemoryStoresNoCollider() {
    try (EmbeddedNode node = start()) {
      List<Collider> level = Nodes.points(new Random(1).doubles(10_000, 0, 100).toArray());
      node.client().create(Nodes.square().setName("level")).put(level);
      node.client().copy("level", unbounded());
      long once = storedBytes();

      IntStream.range(0, 10).forEach(i -> node.client().copy("level", unbounded()).move(i, 5, 5));
      node.client()
          .create(Nodes.square().setDurability(Durability.DURABILITY_MEMORY).setDepth(2))
          .put(level);

      assertThat(storedBytes()).isLessThan(once + 2000);
    }
  }

  @Test
  void aCopyThatCannotBeIsRefusedByName() {
    Quadrat quadrat = Nodes.one();
    String source = quadrat.create(Nodes.square()).name();

    Checks.refused(
        Status.Code.NOT_FOUND,
        "copy_of: there is no world \"absent\"",
        () -> quadrat.copy("absent", unbounded()));
    Checks.invalid("copy_of", () -> quadrat.copy("no name", unbounded()));
    Checks.invalid("world.dimensions", () -> quadrat.copy(source, unbounded().setDimensions(3)));
    Checks.invalid("world.space", () -> quadrat.copy(source, Nodes.globe()));
    Checks.invalid(
        "world.bounds", () -> quadrat.copy(source, unbounded().setBounds(bounds(0, 0, 9, 9))));
    Checks.invalid(
        "world.idle_seconds", () -> quadrat.copy(source, unbounded().setIdleSeconds(0.5)));
    assertThat(
            quadrat
                .copy(source, Nodes.square().setDimensions(2).setUpAxis(UpAxis.UP_AXIS_Z))
                .describe()
                .getColliderCount())
        .isZero();
  }

  @Test
  void anIdleWorldGoesUnlessItIsWatched() {
    WorldClient watched = Nodes.three(0).create(Nodes.square().setIdleSeconds(2));
    try (Watcher watcher =
        Nodes.three(1).world(watched.name()).watch(WatchRequest.newBuilder().setRegion(ALL))) {
      watcher.next();
      WorldClient idle = Nodes.three(0).create(Nodes.square().setIdleSeconds(3));
      Waits.await("the idle world has gone", () -> !exists(idle));
      assertThat(exists(watched)).isTrue();
    }
    Waits.await("the other has followed", () -> !exists(watched));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void worldsAreListedByPrefixInPages(int nodes) {
    Quadrat quadrat = Nodes.of(nodes);
    List<String> names = List.of("pa_ge-1", "pa_ge-B", "pa_ge-a", "pa_ge.", "pa_gez");
    Stream.concat(names.stream(), Stream.of("paxge", "pa_gf", "PA_GE"))
        .forEach(name -> quadrat.create(Nodes.square().setName(name)));
    ListWorldsRequest.Builder request =
        ListWorldsRequest.newBuilder().setPrefix("pa_ge").setPageSize(2);

    List<List<String>> pages = new ArrayList<>();
    do {
      ListWorldsResponse page = quadrat.call(Rpcs.LIST_WORLDS, request.build());
      pages.add(page.getWorldsList().stream().map(World::getName).toList());
      request.setPageToken(page.getNextPageToken());
    } while (!request.getPageToken().isEmpty());

    assertThat(pages).isEqualTo(Lists.partition(names, 2));
    assertThat(quadrat.worlds("pa%")).isEmpty();
  }

  private static StepRequest.Builder anyStep(AnyShapes shapes, int tick) {
    Random random = shapes.random();
    IntSupplier id = () -> random.nextInt(COLLIDERS + 10);
    Changes.Builder changes =
        Changes.newBuilder()
            .setTime(tick)
            .addRemove(id.getAsInt())
            .addPut(collider(id.getAsInt(), shapes.next(6)))
            .addPatch(patch(id.getAsInt(), Map.of("tick", tick)))
            .setMove(moves(new long[] {id.getAsInt()}, shapes.coordinates(shapes.place())));
    if (tick % 20 == 7) {
      changes.addRemoveWhere(Selection.newBuilder().setRegion(shapes.next(10)));
    }
    StepRequest.Builder step =
        StepRequest.newBuilder()
            .setChanges(changes)
            .setContacts(ContactOptions.newBuilder().setSwept(true));
    for (Query.Builder query :
        List.of(
            intersect(shapes.next(20)),
            cast(shapes.point(shapes.place()), shapes.motion(80)).setLimit(2),
            Query.newBuilder()
                .setNearest(Nearest.newBuilder().setPoint(shapes.point(shapes.place()).getPoint()))
                .setLimit(3))) {
      step.addQueries(query)
          .addQueries(query.clone().setAt(Math.max(0, tick - random.nextDouble(9))));
    }
    return step;
  }

  private static World.Builder unbounded() {
    return Nodes.square().clearBounds();
  }

  private static List<Collider> all(WorldClient world) {
    return world.get(LongStream.range(0, COLLIDERS + 10).toArray());
  }

  /** A listing is no use of a world. */
  private static boolean exists(WorldClient world) {
    return Nodes.three(2).worlds(world.name()).stream()
        .anyMatch(listed -> listed.getName().equals(world.name()));
  }

  private EmbeddedNode start() {
    return EmbeddedNode.start(Map.of("data", folder.toString()));
  }

  private long storedPages() {
    return stored("count(*)");
  }

  private long storedBytes() {
    return stored("sum(length(content))");
  }

  private long stored(String figure) {
    try (Connection database =
            DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("quadrat.db"));
        Statement statement = database.createStatement();
        ResultSet row = statement.executeQuery("SELECT " + figure + " FROM quadrat_page")) {
      return row.getLong(1);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}
