package io.quadrat.server.rpc;

import static io.quadrat.server.rpc.Access.Kind.EDIT;
import static io.quadrat.server.rpc.Access.Kind.READ;
import static io.quadrat.server.rpc.Access.Kind.WATCH;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.call.BatchCall;
import io.quadrat.grid.call.Contacts;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.QueryBatch;
import io.quadrat.grid.call.WriteCall;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.collider.Selection;
import io.quadrat.server.convert.ChangesReader;
import io.quadrat.server.convert.Columnar;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.convert.ResultEncoder;
import io.quadrat.server.convert.WriteReports;
import io.quadrat.v1.ColliderService;
import io.quadrat.v1.GetContactsRequest;
import io.quadrat.v1.GetContactsResponse;
import io.quadrat.v1.GetRequest;
import io.quadrat.v1.GetResponse;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.QueryResponse;
import io.quadrat.v1.ScanRequest;
import io.quadrat.v1.ScanResponse;
import io.quadrat.v1.StepManyRequest;
import io.quadrat.v1.StepManyResponse;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WatchManyRequest;
import io.quadrat.v1.WatchManyResponse;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import io.quadrat.v1.WriteRequest;
import io.quadrat.v1.WriteResponse;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** Writes, queries, steps and watches, for one call. */
public record ColliderServiceImpl(CallContext context) implements ColliderService {
  @Override
  @Access(EDIT)
  public CompletionStage<WriteResponse> write(WriteRequest request) {
    return writeColumns(Columnar.of(request));
  }

  public CompletionStage<WriteResponse> writeColumns(Columnar<WriteRequest> columnar) {
    WriteRequest request = columnar.request();
    return context.inTurn(
        context.world("world", request.getWorld()),
        (call, ticket) -> {
          Changes changes = new RequestReader(call).changes(request.getChanges(), columnar.moves());
          return new WriteCall(call, ticket, RequestReader.stamp(request.getOrder()))
              .run(changes)
              .thenApply(report -> WriteReports.of(report, request.getChanges()))
              .thenApply(report -> WriteResponse.newBuilder().setReport(report).build());
        });
  }

  @Override
  @Access(READ)
  public CompletionStage<QueryResponse> query(QueryRequest request) {
    return queryEncoded(Columnar.of(request))
        .thenApply(Serializers.QueryResponseSerializer::deserialize);
  }

  /** The same, with the reply written straight from the hits. */
  public CompletionStage<ByteString> queryEncoded(Columnar<QueryRequest> columnar) {
    QueryRequest request = columnar.request();
    return context.read(
        context.world("world", request.getWorld()),
        columnar.queries().size(),
        call -> {
          QueryBatch queries =
              new RequestReader(call)
                  .queries(columnar.queries(), request.getWithKeys(), request.getKeepGoing());
          return BatchCall.run(call, queries, new ColliderTable())
              .thenApply(results -> ResultEncoder.query(results, new Replies(call.settings())));
        });
  }

  /** A request that changes or walks also needs the right to write. */
  @Override
  @Access(READ)
  public Source<StepResponse, NotUsed> step(Source<StepRequest, NotUsed> requests) {
    return stepEncoded(requests.map(Columnar::of))
        .map(Serializers.StepResponseSerializer::deserialize);
  }

  /** The same, with each reply written straight from the hits. */
  public Source<ByteString, NotUsed> stepEncoded(Source<Columnar<StepRequest>, NotUsed> requests) {
    return requests.mapAsync(1, new Stepper(context)::step);
  }

  @Override
  @Access(READ)
  public Source<StepManyResponse, NotUsed> stepMany(Source<StepManyRequest, NotUsed> requests) {
    return stepManyEncoded(requests.map(Serializers.StepManyRequestSerializer::serialize))
        .map(Serializers.StepManyResponseSerializer::deserialize);
  }

  /** The same, with each step parsed only on the node that runs it. */
  public Source<ByteString, NotUsed> stepManyEncoded(Source<ByteString, NotUsed> requests) {
    return new StepManyStream(context).run(requests);
  }

  @Override
  @Access(READ)
  public CompletionStage<GetResponse> get(GetRequest request) {
    return context
        .workOn(
            context.requestBytes(),
            () ->
                ChangesReader.ids(
                    request.getIdsCount(), request::getIds, "keys", request.getKeysList()))
        .thenCompose(
            ids ->
                context.read(
                    context.world("world", request.getWorld()),
                    1,
                    call -> find(request, ids, call)));
  }

  @Override
  @Access(READ)
  public Source<ScanResponse, NotUsed> scan(ScanRequest request) {
    return new ScanStream(context, request).run();
  }

  @Override
  @Access(READ)
  public CompletionStage<GetContactsResponse> getContacts(GetContactsRequest request) {
    return context.read(
        context.world("world", request.getWorld()),
        1,
        call -> {
          Shape region = new RequestReader(call).contactRegion("options", request.getOptions());
          Contacts contacts = new Contacts(call.account());
          call.deadline().onCancel(contacts::close);
          return contacts
              .advance(call, region, request.getWithKeys())
              .thenCompose(
                  all -> new PairReplies(call, request.getOptions()).began(all.began(), all.keys()))
              .thenApply(pairs -> GetContactsResponse.newBuilder().setContacts(pairs).build());
        });
  }

  @Override
  @Access(WATCH)
  public Source<WatchResponse, NotUsed> watch(Source<WatchRequest, NotUsed> requests) {
    return new WatchStream(context).one(requests);
  }

  @Override
  @Access(WATCH)
  public Source<WatchManyResponse, NotUsed> watchMany(Source<WatchManyRequest, NotUsed> requests) {
    return new WatchStream(context).many(requests);
  }

  private static CompletableFuture<GetResponse> find(
      GetRequest request, long[] ids, Coordinator call) {
    return call.get(ids, Selection.ALL)
        .thenApply(found -> inOrder(request, ids, ColliderTable.of(found), call));
  }

  /** The ids are the request's, and then those of its keys. Another key may have the same id. */
  private static GetResponse inOrder(
      GetRequest request, long[] ids, ColliderTable found, Coordinator call) {
    GetResponse.Builder response = GetResponse.newBuilder();
    Replies replies = new Replies(call.settings());
    for (int i = 0; i < ids.length; i++) {
      int row = found.find(ids[i]);
      int key = i - request.getIdsCount();
      if (row >= 0
          && (key < 0 || found.rows().attributes(row).key().equals(request.getKeys(key)))) {
        call.take(3 * HeapSizes.ofVertices(found.rows().body(row)));
        response.addColliders(replies.collider(found.rows().get(row), true));
      }
    }
    return response.build();
  }
}
