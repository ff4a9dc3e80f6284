package io.quadrat.e2e;

import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Struct;
import io.grpc.Status;
import io.quadrat.client.Duplex;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.Node;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Metrics;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Waits;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tokens whose prefixes have caps, in a file that changes. */
class TenantTest {
  private static final String ADMIN = "admin-0123456789abcdef";
  private static final String STUDIO = "studio-0123456789abcdef";
  private static final String GAME = "game-0123456789abcdef";
  private static final Shape ALL = rect(0, 0, 100, 100);

  @TempDir Path folder;
  private final List<Quadrat> clients = new ArrayList<>();

  @AfterEach
  void closeClients() {
    clients.forEach(Quadrat::close);
  }

  @Test
  void anEditorChangesCollidersButNoWorld() throws IOException {
    try (Node node = start(GAME + " edit a-")) {
      client(node, ADMIN).create(Nodes.square().setName("a-1"));
      Quadrat game = client(node, GAME);
      WorldClient world = game.world("a-1");

      world.put(Nodes.points(1, 1));
      try (Stepper stepper = world.stepper()) {
        stepper.step(
            StepRequest.newBuilder()
                .setChanges(
                    Changes.newBuilder().setMove(moves(new long[] {0}, new double[] {2, 2}))));
      }
      assertThat(world.intersect(point(2, 2))).containsExactly(0);
      world.clear();

      for (Runnable call :
          List.<Runnable>of(
              world::delete,
              world::rebalance,
              () -> world.update(UpdateWorldRequest.newBuilder().setDepth(3)),
              () -> game.create(Nodes.square().setName("a-2")))) {
        Checks.refused(Status.Code.PERMISSION_DENIED, "may not create, change or delete", call);
      }
    }
  }

  @Test
  void aTokenReachesNoOtherWorldThroughACopyAListOrASharedStream() throws IOException {
    try (Node node = start(STUDIO + " write a-\n" + GAME + " read a-")) {
      Stream.of("a-1", "b-1")
          .forEach(name -> client(node, ADMIN).create(Nodes.square().setName(name)));
      Quadrat studio = client(node, STUDIO);

      Checks.refused(
          Status.Code.PERMISSION_DENIED,
          "may not read the world \"b-1\"",
          () -> studio.copy("b-1", Nodes.square().setName("a-2")));
      assertThat(studio.worlds("b")).isEmpty();
      assertThat(studio.worlds("a")).hasSize(1);
      try (Stepper own = client(node, GAME).world("a-1").stepper();
          Stepper other = studio.world("b-1").stepper()) {
        Checks.refused(
            Status.Code.PERMISSION_DENIED,
            "may not write",
            () -> own.step(StepRequest.newBuilder().setChanges(Changes.newBuilder().addRemove(1))));
        Checks.refused(
            Status.Code.PERMISSION_DENIED,
            "may not read",
            () -> other.step(StepRequest.newBuilder()));
      }
    }
  }

  @Test
  void aBatchPastTheMemoryCapChangesNothingInAnyRegistry() throws IOException {
    try (Node node = start(STUDIO + " write a- memory=3MB")) {
      Quadrat studio = client(node, STUDIO);
      WorldClient world = studio.create(Nodes.square().setName("a-1").setDepth(2));
      AtomicInteger taken = new AtomicInteger();
      for (int size : new int[] {1000, 100, 10}) {
        Checks.refused(
            Status.Code.RESOURCE_EXHAUSTED,
            "their cap of 3000000 bytes",
            () ->
                IntStream.range(0, 100)
                    .forEach(
                        batch -> {
                          world.put(described(taken.get(), size));
                          taken.addAndGet(size);
                        }));
        assertThat(world.describe().getColliderCount()).isEqualTo(taken.get());
      }
      assertThat(taken.get()).isBetween(3000, 4500);

      world.put(described(0, 1000));
      world.move(1, 5, 5);
      assertThat(world.scan(Selection.getDefaultInstance())).hasSize(taken.get());
      client(node, ADMIN).create(Nodes.square().setName("b-1")).put(described(0, 10_000));
      world.delete();
      Waits.await(
          "there is room again",
          () -> Checks.succeeds(() -> studio.create(Nodes.square().setName("a-2"))));
      studio.world("a-2").put(described(0, 3000));
    }
  }

  @Test
  void worldsThatAreCreatedAtOnceOnTwoNodesKeepTheirCap() throws IOException {
    List<Node> nodes =
        Nodes.cluster(
            2,
            Nodes.postgres().newDatabase(),
            Map.of("tokens", write(STUDIO + " write a- worlds=5")));
    try {
      List<Quadrat> studio = nodes.stream().map(node -> client(node, STUDIO)).toList();
      IntStream.range(0, 40)
          .mapToObj(
              i ->
                  CompletableFuture.runAsync(
                      () ->
                          Checks.succeeds(
                              () -> studio.get(i % 2).create(Nodes.square().setName("a-" + i))),
                      task -> new Thread(task).start()))
          .toList()
          .forEach(CompletableFuture::join);
      assertThat(studio.get(0).worlds()).hasSize(5);
      Runnable oneMore = () -> studio.get(0).create(Nodes.square().setName("a-last"));
      Checks.refused(Status.Code.RESOURCE_EXHAUSTED, "their cap of 5", oneMore);

      client(nodes.get(0), ADMIN).create(Nodes.square().setName("b"));
      studio.get(1).world(studio.get(1).worlds().get(0).getName()).delete();
      oneMore.run();
    } finally {
      Nodes.close(nodes);
    }
  }

  @Test
  void aChangedFileComesIntoForceAndABrokenOneDoesNot() throws IOException {
    try (Node node = start(GAME + " read a-")) {
      client(node, ADMIN).create(Nodes.square().setName("a-1"));
      Quadrat game = client(node, GAME);
      Quadrat studio = client(node, STUDIO);
      Duplex<WatchRequest, WatchResponse> revoked = watch(game);
      Duplex<WatchRequest, WatchResponse> kept = watch(client(node, ADMIN));

      write(STUDIO + " write a- worlds=1");
      Checks.refused(Status.Code.UNAUTHENTICATED, "no longer valid", revoked::next);
      Checks.refused(Status.Code.UNAUTHENTICATED, "not valid", game::status);
      Checks.refused(
          Status.Code.RESOURCE_EXHAUSTED,
          "cap of 1",
          () -> studio.create(Nodes.square().setName("a-2")));
      studio.world("a-1").put(Nodes.points(1, 1));
      assertThat(kept.next().getEnteredCount()).isEqualTo(1);

      write(GAME + " write a- memory=plenty");
      Waits.await(
          "it is found broken",
          () -> Metrics.sum("127.0.0.1:" + node.port(), "quadrat_tokens_valid", ADMIN) == 0);
      assertThat(studio.worlds()).hasSize(1);
      assertThat(Checks.succeeds(game::status)).isFalse();

      write(GAME + " write a-");
      Waits.await("it is mended", () -> Checks.succeeds(game::status));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "owner a-",
        "write a- memory=1XB",
        "write memory=2MiB",
        "write a- worlds=-1",
        "write a- b-",
        "write memory=1MB worlds=2"
      })
  void aLineThatCannotBeReadIsNamedWithoutItsToken(String rest) {
    assertThatThrownBy(() -> start(GAME + " " + rest))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("line 2")
        .hasMessageNotContaining(GAME);
  }

  private static Duplex<WatchRequest, WatchResponse> watch(Quadrat quadrat) {
    Duplex<WatchRequest, WatchResponse> stream = quadrat.open(Rpcs.WATCH);
    stream.send(WatchRequest.newBuilder().setWorld("a-1").setRegion(ALL).build());
    stream.next();
    return stream;
  }

  private static List<Collider> described(int first, int count) {
    Struct text = properties(Map.of("text", "x".repeat(500)));
    return IntStream.range(first, first + count)
        .mapToObj(id -> collider(id, point(id % 97, id % 89)).setProperties(text).build())
        .toList();
  }

  private String write(String line) throws IOException {
    return Files.writeString(folder.resolve("tokens"), ADMIN + " write\n" + line + "\n").toString();
  }

  private Node start(String line) throws IOException {
    return Node.start(
            Map.of("port", 0, "data", folder.resolve("data").toString(), "tokens", write(line)))
        .ready()
        .join();
  }

  private Quadrat client(Node node, String token) {
    clients.add(
        Quadrat.options().retryFor(Duration.ZERO).token(token).connect("127.0.0.1:" + node.port()));
    return clients.get(clients.size() - 1);
  }
}
