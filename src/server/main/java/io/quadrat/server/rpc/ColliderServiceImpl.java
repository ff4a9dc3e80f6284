package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.NotUsed;
import akka.japi.Pair;
import akka.stream.javadsl.Source;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.call.BatchCall;
import io.quadrat.grid.call.Contacts;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.Scan;
import io.quadrat.grid.call.WriteCall;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.index.collider.ByteSizes;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Selection;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.ChangesReader;
import io.quadrat.server.convert.Encoded;
import io.quadrat.server.convert.FilterReader;
import io.quadrat.server.convert.QueryReader;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.convert.ResultEncoder;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.server.convert.WriteReports;
import io.quadrat.v1.GetContactsRequest;
import io.quadrat.v1.GetContactsResponse;
import io.quadrat.v1.GetRequest;
import io.quadrat.v1.GetResponse;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.ScanRequest;
import io.quadrat.v1.ScanResponse;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WatchManyRequest;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WriteOrder;
import io.quadrat.v1.WriteRequest;
import io.quadrat.v1.WriteResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** ColliderService. Large replies are encoded here, on their world's threads. */
public record ColliderServiceImpl(CallContext context) {
  public CompletionStage<WriteResponse> write(WriteRequest request) {
    String world = context.world("world", request.getWorld(), true);
    return context
        .inTurn(
            ticket ->
                context.on(
                    world,
                    call ->
                        new WriteCall(call, ticket, stamp(request.getOrder()))
                            .run(changes(request.getChanges(), shapes(call)))))
        .thenApply(
            report ->
                WriteResponse.newBuilder()
                    .setReport(WriteReports.of(report, request.getChanges()))
                    .build());
  }

  public CompletionStage<GetResponse> get(GetRequest request) {
    long[] ids =
        BadField.refusing(
            () ->
                ChangesReader.ids(
                    request.getIdsCount(), request::getIds, "keys", request.getKeysList()));
    return context.read(
        context.world("world", request.getWorld(), false),
        1,
        call ->
            call.get(ids, Selection.ALL)
                .thenApply(ColliderTable::of)
                .thenApply(
                    found -> {
                      GetResponse.Builder response = GetResponse.newBuilder();
                      Replies replies = new Replies(call.settings());
                      for (int i = 0; i < ids.length; i++) {
                        int row = found.find(ids[i]);
                        if (row >= 0
                            && (i < request.getIdsCount()
                                || found
                                    .rows()
                                    .attributes(row)
                                    .key()
                                    .equals(request.getKeys(i - request.getIdsCount())))) {
                          call.allowance().take(3 * ByteSizes.ofVertices(found.rows().body(row)));
                          response.addColliders(replies.collider(found.rows().get(row), true));
                        }
                      }
                      return response.build();
                    }));
  }

  public CompletionStage<Encoded> query(QueryRequest request) {
    return context.read(
        context.world("world", request.getWorld(), false),
        request.getQueriesCount(),
        call ->
            BatchCall.run(
                    call,
                    new QueryReader(shapes(call))
                        .batch(
                            request.getQueriesList(),
                            request.getWithKeys(),
                            request.getKeepGoing()),
                    new ColliderTable())
                .thenApply(results -> ResultEncoder.query(results, new Replies(call.settings()))));
  }

  public Source<Encoded, NotUsed> scan(ScanRequest request) {
    String world = context.world("world", request.getWorld(), false);
    CompletableFuture<Scan> cursor =
        context.on(
            world,
            call ->
                completedFuture(
                    new Scan(
                        selection(request.getSelection(), shapes(call)), context.untilLeft())));
    return context.bounded(
        Source.completionStage(cursor)
            .flatMapConcat(
                first ->
                    Source.unfoldAsync(
                        first,
                        scan ->
                            context.read(
                                world,
                                1,
                                call ->
                                    scan.next(call)
                                        .thenApply(
                                            page ->
                                                page.map(
                                                    colliders ->
                                                        Pair.create(
                                                            scan,
                                                            pages(
                                                                colliders,
                                                                new Replies(call.settings()))))))))
            .mapConcat(pages -> pages));
  }

  private static List<Encoded> pages(Colliders colliders, Replies replies) {
    return colliders.size() == 0
        ? List.of()
        : PageCutter.encode(
            ScanResponse.newBuilder().addAllColliders(replies.colliders(colliders)).build());
  }

  public Source<Encoded, NotUsed> step(Source<StepRequest, NotUsed> requests) {
    Stepper steps = new Stepper(context);
    return context
        .bounded(requests.mapAsync(1, steps::step))
        .watchTermination(
            (none, ended) -> {
              Futures.always(Futures.direct(ended), steps::close);
              return none;
            });
  }

  public CompletionStage<GetContactsResponse> getContacts(GetContactsRequest request) {
    return context
        .read(
            context.world("world", request.getWorld(), false),
            1,
            call -> {
              Shape region = PairReplies.region("options", request.getOptions(), shapes(call));
              Contacts contacts = new Contacts(call.account());
              call.allowance().onClose(contacts::close);
              return contacts
                  .advance(call, region, request.getWithKeys())
                  .thenCompose(
                      all ->
                          new PairReplies(call, request.getOptions())
                              .began(all.began(), all.keys()));
            })
        .thenApply(pairs -> GetContactsResponse.newBuilder().setContacts(pairs).build());
  }

  public Source<Encoded, NotUsed> watch(Source<WatchRequest, NotUsed> requests) {
    return new WatchStream(context).one(requests);
  }

  public Source<Encoded, NotUsed> watchMany(Source<WatchManyRequest, NotUsed> requests) {
    return new WatchStream(context).many(requests);
  }

  static Changes changes(io.quadrat.v1.Changes changes, ShapeReader shapes) {
    return BadField.refusing(
        () -> BadField.in("changes", () -> new ChangesReader(shapes).read(changes)));
  }

  static WriteStamp stamp(WriteOrder order) {
    return new WriteStamp(order.getWriter(), order.getSequence());
  }

  static Selection selection(io.quadrat.v1.Selection selection, ShapeReader shapes) {
    return BadField.refusing(
        () -> BadField.in("selection", () -> new FilterReader(shapes).selection(selection)));
  }

  static ShapeReader shapes(Coordinator call) {
    return new ShapeReader(call.settings(), call.host().limits(), call.host());
  }
}
