package io.quadrat.server.rpc;

import static io.quadrat.client.Shapes.bounds;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.point;
import static org.assertj.core.api.Assertions.assertThat;

import akka.NotUsed;
import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.grpc.GrpcClientSettings;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import io.grpc.CallCredentials;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.server.Node;
import io.quadrat.server.security.Grant;
import io.quadrat.v1.Changes;
import io.quadrat.v1.ClearWorldRequest;
import io.quadrat.v1.ClusteringServiceClient;
import io.quadrat.v1.Collider;
import io.quadrat.v1.ColliderService;
import io.quadrat.v1.ColliderServiceClient;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.CreateWorldRequest;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.DeleteWorldRequest;
import io.quadrat.v1.DescribeTreeRequest;
import io.quadrat.v1.GetContactsRequest;
import io.quadrat.v1.GetHeatMapRequest;
import io.quadrat.v1.GetLevelsRequest;
import io.quadrat.v1.GetLevelsResponse;
import io.quadrat.v1.GetMapClusterRequest;
import io.quadrat.v1.GetMapClustersRequest;
import io.quadrat.v1.GetRequest;
import io.quadrat.v1.GetStatusRequest;
import io.quadrat.v1.GetTileRequest;
import io.quadrat.v1.GetWorldRequest;
import io.quadrat.v1.ListWorldsRequest;
import io.quadrat.v1.MapCluster;
import io.quadrat.v1.NodeServiceClient;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.RebalanceWorldRequest;
import io.quadrat.v1.ScanRequest;
import io.quadrat.v1.ScanResponse;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.WatchManyRequest;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import io.quadrat.v1.WatchSpec;
import io.quadrat.v1.World;
import io.quadrat.v1.WorldServiceClient;
import io.quadrat.v1.WriteRequest;
import io.quadrat.v1.health.HealthCheckRequest;
import io.quadrat.v1.health.HealthCheckResponse;
import io.quadrat.v1.health.HealthClient;
import io.quadrat.v1.reflection.ServerReflectionClient;
import io.quadrat.v1.reflection.ServerReflectionRequest;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;

/** Every RPC, through the clients that Akka gRPC generates. */
class GeneratedClientTest {
  private static final String WRITER = "writer-0123456789abcdef";
  private static final String READER = "reader-0123456789abcdef";
  private static final ActorTestKit KIT = ActorTestKit.create();

  private static Node node;
  private static WorldServiceClient worlds;
  private static ColliderServiceClient colliders;

  private String world;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    Path tokens =
        Files.writeString(folder.resolve("tokens"), WRITER + " write\n" + READER + " read\n");
    node =
        Node.start(
                Map.of(
                    "port",
                    0,
                    "data",
                    folder.resolve("data").toString(),
                    "tokens",
                    tokens.toString(),
                    "warm-up",
                    0))
            .ready()
            .join();
    worlds = WorldServiceClient.create(as(WRITER), KIT.system());
    colliders = ColliderServiceClient.create(as(WRITER), KIT.system());
  }

  @AfterAll
  static void stop() {
    KIT.shutdownTestKit();
    node.close();
  }

  @BeforeEach
  void fill(TestInfo test) {
    world = test.getTestMethod().orElseThrow().getName();
    await(
        worlds.createWorld(
            CreateWorldRequest.newBuilder()
                .setWorld(World.newBuilder().setName(world).setBounds(bounds(0, 0, 100, 100)))
                .build()));
    Changes.Builder put =
        Changes.newBuilder()
            .addPut(collider(1, circle(10, 10, 1)))
            .addPut(collider(2, circle(11, 10, 1)))
            .addPut(collider(3, point(90, 90)));
    await(colliders.write(WriteRequest.newBuilder().setWorld(world).setChanges(put).build()));
  }

  @Test
  void collidersAreWrittenReadSteppedAndWatched() {
    assertThat(await(colliders.query(query())).getResults(0).getIdsList()).containsExactly(1L, 2L);
    assertThat(
            await(colliders.get(GetRequest.newBuilder().setWorld(world).addIds(3).build()))
                .getCollidersList())
        .extracting(Collider::getShape)
        .containsExactly(point(90, 90));
    assertThat(all(colliders.scan(ScanRequest.newBuilder().setWorld(world).build())))
        .flatExtracting(ScanResponse::getCollidersList)
        .hasSize(3);
    assertThat(
            await(colliders.getContacts(GetContactsRequest.newBuilder().setWorld(world).build()))
                .getContacts()
                .getBList())
        .containsExactly(2L);
    assertThat(
            first(
                    colliders.watch(
                        Source.single(
                            WatchRequest.newBuilder()
                                .setWorld(world)
                                .setRegion(circle(90, 90, 1))
                                .build())))
                .getEnteredList())
        .extracting(Collider::getId)
        .containsExactly(3L);
    WatchSpec.Builder spec = WatchSpec.newBuilder().setId(7).setRegion(circle(10, 10, 5));
    assertThat(
            first(
                    colliders.watchMany(
                        Source.single(
                            WatchManyRequest.newBuilder().setWorld(world).addSet(spec).build())))
                .getUpdates(0)
                .getEnteredCount())
        .isEqualTo(2);

    List<StepResponse> steps =
        all(
            colliders.step(
                Source.from(
                    List.of(
                        step().build(),
                        step().setChanges(Changes.newBuilder().addRemove(2)).build()))));
    assertThat(steps.get(0).getBegan().getAList()).containsExactly(1L);
    assertThat(steps.get(1).getEnded().getAList()).containsExactly(1L);
    assertThat(steps.get(1).getResults(0).getIdsList()).containsExactly(1L);
  }

  @Test
  void theHotCallsAnswerAsTheGeneratedInterfaceDoes() {
    CallContext context =
        new CallContext(
            node.grid(), Grant.ALL, Access.Kind.READ, Deadline.never(), new WriteQueue()::take);
    ColliderService direct = new ColliderServiceImpl(context);
    assertThat(await(direct.query(query()))).isEqualTo(await(colliders.query(query())));
    assertThat(all(direct.step(Source.single(step().build()))))
        .isEqualTo(all(colliders.step(Source.single(step().build()))));
    context.end();
  }

  @Test
  void aQuietWatchEndsWithItsCall() {
    CallContext context =
        new CallContext(
            node.grid(), Grant.ALL, Access.Kind.READ, Deadline.never(), new WriteQueue()::take);
    WatchRequest request =
        WatchRequest.newBuilder().setWorld(world).setRegion(circle(50, 50, 1)).build();
    Source<WatchResponse, NotUsed> updates =
        new ColliderServiceImpl(context).watch(Source.single(request));
    assertThat(codeOf(updates.runForeach(first -> context.end(), KIT.system())))
        .isEqualTo(Status.Code.CANCELLED);
  }

  @Test
  void aLargeRequestIsAnsweredAsASmallOneIs() {
    GetRequest.Builder request = GetRequest.newBuilder().setWorld(world);
    LongStream.range(2, 50_000).forEach(request::addIds);
    assertThat(await(colliders.get(request.build())).getCollidersList())
        .extracting(Collider::getId)
        .containsExactly(2L, 3L);
  }

  @Test
  void worldsAreListedChangedAndDeleted() {
    GetWorldRequest get = GetWorldRequest.newBuilder().setName(world).build();
    assertThat(await(worlds.getWorld(get)).getColliderCount()).isEqualTo(3);
    assertThat(await(worlds.listWorlds(ListWorldsRequest.getDefaultInstance())).getWorldsList())
        .extracting(World::getName)
        .contains(world);
    assertThat(
            await(
                    worlds.updateWorld(
                        UpdateWorldRequest.newBuilder().setName(world).setDepth(2).build()))
                .getWorld()
                .getDepth())
        .isEqualTo(2);
    assertThat(
            await(worlds.rebalanceWorld(RebalanceWorldRequest.newBuilder().setName(world).build()))
                .getCellCount())
        .isEqualTo(4);
    assertThat(
            await(worlds.describeTree(DescribeTreeRequest.newBuilder().setName(world).build()))
                .getCellsCount())
        .isEqualTo(4);
    await(worlds.clearWorld(ClearWorldRequest.newBuilder().setName(world).build()));
    assertThat(await(worlds.getWorld(get)).getColliderCount()).isZero();
    await(worlds.deleteWorld(DeleteWorldRequest.newBuilder().setName(world).build()));
    assertThat(codeOf(worlds.getWorld(get))).isEqualTo(Status.Code.NOT_FOUND);
  }

  @Test
  void aReaderMayCluster() {
    ClusteringServiceClient clustering = ClusteringServiceClient.create(as(READER), KIT.system());
    assertThat(
            all(clustering.dbscan(
                    DbscanRequest.newBuilder().setWorld(world).setEps(2).setMinPoints(2).build()))
                .get(0)
                .getClustersList())
        .containsExactly(0, 0, -1);
    MapCluster pair =
        await(clustering.getMapClusters(GetMapClustersRequest.newBuilder().setWorld(world).build()))
            .getClustersList()
            .stream()
            .filter(cluster -> cluster.getCount() == 2)
            .findFirst()
            .orElseThrow();
    assertThat(
            await(
                    clustering.getMapCluster(
                        GetMapClusterRequest.newBuilder()
                            .setWorld(world)
                            .setId(pair.getId())
                            .build()))
                .getLeavesCount())
        .isEqualTo(2);
    assertThat(
            await(clustering.getTile(GetTileRequest.newBuilder().setWorld(world).build()))
                .getTile()
                .toStringUtf8())
        .contains("clusters");
    assertThat(
            await(
                    clustering.getHeatMap(
                        GetHeatMapRequest.newBuilder()
                            .setWorld(world)
                            .setColumns(2)
                            .setRows(1)
                            .build()))
                .getCountsList())
        .containsExactly(2L, 1L);
    assertThat(all(clustering.getLevels(GetLevelsRequest.newBuilder().setWorld(world).build())))
        .flatExtracting(GetLevelsResponse::getIdsList)
        .contains(1L, 2L, 3L);
  }

  @Test
  void aReaderMayNotWrite() {
    WorldServiceClient manager = WorldServiceClient.create(as(READER), KIT.system());
    ColliderServiceClient reader = ColliderServiceClient.create(as(READER), KIT.system());
    assertThat(
            Stream.of(
                    manager.createWorld(
                        CreateWorldRequest.newBuilder()
                            .setWorld(World.newBuilder().setName("new"))
                            .build()),
                    manager.updateWorld(UpdateWorldRequest.newBuilder().setName(world).build()),
                    manager.clearWorld(ClearWorldRequest.newBuilder().setName(world).build()),
                    manager.deleteWorld(DeleteWorldRequest.newBuilder().setName(world).build()),
                    manager.rebalanceWorld(
                        RebalanceWorldRequest.newBuilder().setName(world).build()),
                    reader.write(WriteRequest.newBuilder().setWorld(world).build()),
                    reader
                        .step(
                            Source.single(
                                step().setChanges(Changes.newBuilder().addRemove(1)).build()))
                        .run(KIT.system()))
                .map(GeneratedClientTest::codeOf))
        .containsOnly(Status.Code.PERMISSION_DENIED);
    assertThat(first(reader.step(Source.single(step().build()))).getResults(0).getIdsCount())
        .isEqualTo(2);
    assertThat(await(manager.listWorlds(ListWorldsRequest.getDefaultInstance())).getWorldsCount())
        .isPositive();
  }

  @Test
  void onlyTheHealthServiceNeedsNoToken() {
    HealthClient health = HealthClient.create(as(""), KIT.system());
    HealthCheckRequest service =
        HealthCheckRequest.newBuilder().setService(ColliderService.name).build();
    assertThat(await(health.check(service)).getStatus())
        .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
    assertThat(first(health.watch(service)).getStatus())
        .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);

    GetStatusRequest status = GetStatusRequest.getDefaultInstance();
    assertThat(codeOf(NodeServiceClient.create(as(""), KIT.system()).getStatus(status)))
        .isEqualTo(Status.Code.UNAUTHENTICATED);
    assertThat(
            await(NodeServiceClient.create(as(READER), KIT.system()).getStatus(status))
                .getNodesCount())
        .isOne();

    Source<ServerReflectionRequest, NotUsed> space =
        Source.single(
            ServerReflectionRequest.newBuilder()
                .setFileContainingSymbol("quadrat.v1.Space")
                .build());
    assertThat(
            codeOf(
                ServerReflectionClient.create(as(""), KIT.system())
                    .serverReflectionInfo(space)
                    .run(KIT.system())))
        .isEqualTo(Status.Code.UNAUTHENTICATED);
    assertThat(
            first(
                    ServerReflectionClient.create(as(READER), KIT.system())
                        .serverReflectionInfo(space))
                .hasFileDescriptorResponse())
        .isTrue();
  }

  @Test
  void listingWorldsTakesTheSlotOfARead() {
    try (Charge writes = node.grid().host().budget().common().charge(Resource.WRITES)) {
      writes.add(node.grid().host().limits().calls());
      assertThat(await(worlds.listWorlds(ListWorldsRequest.getDefaultInstance())).getWorldsCount())
          .isPositive();
    }
  }

  private QueryRequest query() {
    return QueryRequest.newBuilder()
        .setWorld(world)
        .addQueries(Query.newBuilder().setIntersect(circle(10, 10, 5)))
        .build();
  }

  private StepRequest.Builder step() {
    return StepRequest.newBuilder()
        .setWorld(world)
        .addAllQueries(query().getQueriesList())
        .setContacts(ContactOptions.getDefaultInstance());
  }

  private static GrpcClientSettings as(String token) {
    Metadata headers = new Metadata();
    headers.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
    return GrpcClientSettings.connectToServiceAt("127.0.0.1", node.port(), KIT.system())
        .withTls(false)
        // Akka gRPC 2.1 names its target in a way that later versions of grpc-java refuse.
        .withChannelBuilderOverrides(
            akkas -> NettyChannelBuilder.forAddress("127.0.0.1", node.port()).usePlaintext())
        .withCallCredentials(
            new CallCredentials() {
              @Override
              public void applyRequestMetadata(
                  RequestInfo call, Executor threads, MetadataApplier applier) {
                applier.apply(headers);
              }
            });
  }

  private static Status.Code codeOf(CompletionStage<?> call) {
    return await(
            call.handle(
                (reply, failure) -> failure == null ? Status.OK : Status.fromThrowable(failure)))
        .getCode();
  }

  private static <T> List<T> all(Source<T, ?> replies) {
    return await(replies.runWith(Sink.seq(), KIT.system()));
  }

  private static <T> T first(Source<T, ?> replies) {
    return await(replies.runWith(Sink.head(), KIT.system()));
  }

  private static <T> T await(CompletionStage<T> call) {
    return call.toCompletableFuture().orTimeout(60, TimeUnit.SECONDS).join();
  }
}
