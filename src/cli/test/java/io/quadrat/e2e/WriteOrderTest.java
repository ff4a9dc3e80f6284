package io.quadrat.e2e;

import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.rect;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.stub.ClientCalls;
import io.quadrat.client.Duplex;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Stepper;
import io.quadrat.client.WorldClient;
import io.quadrat.server.Node;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ClearWorldRequest;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.DeleteWorldRequest;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Query;
import io.quadrat.v1.Selection;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import io.quadrat.v1.World;
import io.quadrat.v1.WriteOrder;
import io.quadrat.v1.WriteRequest;
import io.quadrat.v1.WriteResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.LongConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The order and wholeness of writes. */
class WriteOrderTest {
  @Test
  void aStockClientsWritesOnOneConnectionLandInOrderWhicheverIsFasterToParse() throws Exception {
    WorldClient world = Nodes.one().create(Nodes.square().setDepth(2));
    Changes.Builder large = Changes.newBuilder().addAllPut(Nodes.points(new double[100_000]));
    ManagedChannel channel =
        Grpc.newChannelBuilder(Nodes.lone().address(), InsecureChannelCredentials.create()).build();
    try {
      ClientCalls.blockingUnaryCall(
          channel, Rpcs.WRITE, CallOptions.DEFAULT, write(world, Changes.newBuilder()).build());
      for (int round = 1; round <= 5; round++) {
        Future<WriteResponse> slow =
            ClientCalls.futureUnaryCall(
                channel.newCall(Rpcs.WRITE, CallOptions.DEFAULT), write(world, large).build());
        ClientCalls.blockingUnaryCall(
            channel, Rpcs.WRITE, CallOptions.DEFAULT, write(world, put(round)).build());
        slow.get();

        assertThat(xOf(world)).isEqualTo(round);
      }
    } finally {
      channel.shutdownNow();
    }
  }

  @Test
  void aWriteThatWasGivenUpOnOneNodeIsRefusedAfterALaterOneOnAnother() {
    WorldClient world = Nodes.three(0).create(Nodes.square().setDepth(2));
    WriteOrder.Builder order = WriteOrder.newBuilder().setWriter(42);
    Nodes.three(1).call(Rpcs.WRITE, write(world, put(2)).setOrder(order.setSequence(1)).build());

    Checks.refused(
        Status.Code.ABORTED,
        "order.sequence",
        () ->
            Nodes.three(2)
                .call(Rpcs.WRITE, write(world, put(1)).setOrder(order.setSequence(0)).build()));

    assertThat(xOf(world)).isEqualTo(2);
  }

  @Test
  void aWriteThatWasGivenUpStaysOutOfAWorldThatItsWriterClearedOrMadeAgain() {
    World.Builder settings = Nodes.square();
    WorldClient world = Nodes.three(0).create(settings);
    WriteOrder.Builder order = WriteOrder.newBuilder().setWriter(43);
    LongConsumer refused =
        sequence ->
            Checks.refused(
                Status.Code.ABORTED,
                "order.sequence",
                () ->
                    Nodes.three(2)
                        .call(
                            Rpcs.WRITE,
                            write(world, put(1)).setOrder(order.setSequence(sequence)).build()));

    Nodes.three(1)
        .call(
            Rpcs.CLEAR_WORLD,
            ClearWorldRequest.newBuilder()
                .setName(world.name())
                .setOrder(order.setSequence(1))
                .build());
    refused.accept(0);
    Nodes.three(1)
        .call(
            Rpcs.DELETE_WORLD,
            DeleteWorldRequest.newBuilder()
                .setName(world.name())
                .setOrder(order.setSequence(2))
                .build());
    Nodes.three(2).create(settings);
    refused.accept(1);
  }

  @Test
  void aClearThatWasGivenUpSparesALaterWrite() {
    WorldClient world =
        Nodes.three(0).create(Nodes.square().setDurability(Durability.DURABILITY_SYNC));
    WriteOrder.Builder order = WriteOrder.newBuilder().setWriter(44);
    Nodes.three(1).call(Rpcs.WRITE, write(world, put(2)).setOrder(order.setSequence(1)).build());

    Checks.refused(
        Status.Code.ABORTED,
        "order.sequence",
        () ->
            Nodes.three(2)
                .call(
                    Rpcs.CLEAR_WORLD,
                    ClearWorldRequest.newBuilder()
                        .setName(world.name())
                        .setOrder(order.setSequence(0))
                        .build()));

    assertThat(xOf(world)).isEqualTo(2);
  }

  @Test
  void aStepThatIsRefusedForItsQueryChangesNothing() {
    WorldClient world = Nodes.three(0).create(Nodes.square().setDepth(2));
    world.put(collider(7, point(1, 1)).build(), collider(8, point(50, 50)).build());
    Query.Builder about =
        Query.newBuilder().setIntersectCollider(ColliderRef.newBuilder().setId(8));
    try (Stepper stepper = world.stepper()) {
      for (Changes.Builder changes :
          List.of(
              put(3).addRemove(8),
              put(3).addRemoveWhere(Selection.newBuilder().setRegion(rect(40, 40, 60, 60))))) {
        Checks.refused(
            Status.Code.NOT_FOUND,
            "queries[0]",
            () -> stepper.step(StepRequest.newBuilder().setChanges(changes).addQueries(about)));
        assertThat(xOf(world)).isEqualTo(1);
      }

      Changes.Builder again = put(3).addRemove(8).addPut(collider(8, point(3, 1)));
      assertThat(
              stepper
                  .step(StepRequest.newBuilder().setChanges(again).addQueries(about))
                  .getResults(0)
                  .getIdsList())
          .containsExactly(7L);
    }
  }

  @Test
  void aNodeThatStopsEndsItsWatchesAndSaysWhy(@TempDir Path folder) {
    Node node = Node.start(Map.of("port", 0, "data", folder.toString())).ready().join();
    try (Quadrat quadrat = Nodes.client(node);
        Duplex<WatchRequest, WatchResponse> watch = quadrat.open(Rpcs.WATCH)) {
      watch.send(
          WatchRequest.newBuilder()
              .setWorld(quadrat.create(Nodes.square()).name())
              .setRegion(rect(0, 0, 9, 9))
              .build());
      watch.next();

      node.close();

      Checks.refused(Status.Code.UNAVAILABLE, "this node is stopping", watch::next);
    }
  }

  private static Changes.Builder put(double x) {
    return Changes.newBuilder().addPut(collider(7, point(x, 1)));
  }

  private static WriteRequest.Builder write(WorldClient world, Changes.Builder changes) {
    return WriteRequest.newBuilder().setWorld(world.name()).setChanges(changes);
  }

  private static double xOf(WorldClient world) {
    return world.get(7).get(0).getShape().getPoint().getX();
  }
}
