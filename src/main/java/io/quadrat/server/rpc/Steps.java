package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.call.Contacts;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.QueryBatch;
import io.quadrat.grid.call.QueryCall;
import io.quadrat.grid.call.WriteCall;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Report;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.Contact;
import io.quadrat.index.Ids;
import io.quadrat.index.Selection;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.Encoded;
import io.quadrat.server.convert.QueryReader;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.convert.ResultEncoder;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.v1.ContactOptions;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** One Step stream. It takes one request at a time. */
final class Steps {
  private final Caller caller;
  private final Contacts contacts = new Contacts();
  private String world = "";

  Steps(Caller caller) {
    this.caller = caller;
  }

  CompletionStage<Encoded> step(StepRequest request) {
    boolean writing = request.getChanges().getSerializedSize() > 0;
    world = caller.world(world, request.getWorld(), writing, "Step");
    return caller.on(
        world,
        call -> {
          call.allowance().take((long) request.getSerializedSize() * Limits.PARSED_SIZE);
          // All is checked before anything is written.
          ShapeReader shapes = ColliderRpc.shapes(call);
          Changes changes = ColliderRpc.changes(request.getChanges(), shapes);
          QueryBatch queries = new QueryReader(shapes).batch(request.getQueriesList());
          Shape region =
              request.hasContacts() ? region("contacts", request.getContacts(), shapes) : null;
          boolean reading = request.hasContacts() || request.getQueriesCount() > 0;
          CompletableFuture<Report> written =
              writing || !reading
                  ? new WriteCall(call).run(changes)
                  : completedFuture(Report.sum(List.of()));
          return written.thenCompose(
              report -> {
                CompletableFuture<QueryCall.Results> results =
                    request.getQueriesCount() == 0
                        ? completedFuture(QueryCall.Results.NONE)
                        : QueryCall.run(call, queries);
                CompletableFuture<StepResponse.Builder> touching =
                    request.hasContacts()
                        ? contacts(call, region, request.getContacts().getNormals())
                        : completedFuture(StepResponse.newBuilder());
                return touching.thenCombine(
                    results,
                    (response, answers) ->
                        ResultEncoder.step(
                            answers, response.setReport(Replies.report(report)).build()));
              });
        });
  }

  private CompletableFuture<StepResponse.Builder> contacts(
      Coordinator call, @Nullable Shape region, boolean normals) {
    return contacts
        .advance(call, region)
        .thenCompose(
            change ->
                pairs(call, change.began(), normals)
                    .thenApply(
                        began ->
                            StepResponse.newBuilder()
                                .setBegan(began)
                                .setEnded(ids(change.ended()))));
  }

  static @Nullable Shape region(String field, ContactOptions options, ShapeReader shapes) {
    shapes.requirePlane("contacts");
    return options.hasRegion()
        ? BadField.refusing(
            () -> BadField.in(field + ".region", () -> shapes.shape(options.getRegion())))
        : null;
  }

  static CompletableFuture<Pairs> pairs(Coordinator call, List<Contact> contacts, boolean normals) {
    Pairs.Builder pairs = ids(contacts);
    if (!normals || contacts.isEmpty()) {
      return completedFuture(pairs.build());
    }
    long[] ids =
        Ids.distinct(
            contacts.stream().flatMapToLong(pair -> LongStream.of(pair.a(), pair.b())).toArray());
    return call.get(ids, Selection.ALL)
        .thenApply(ColliderTable::of)
        .thenApply(
            found -> {
              for (Contact pair : contacts) {
                int a = found.find(pair.a());
                int b = found.find(pair.b());
                Penetration way =
                    a < 0 || b < 0
                        ? new Penetration(0, 0, 0)
                        : Penetration.of(found.rows().shape(a), found.rows().shape(b));
                pairs
                    .addNormals(way.normalX() + 0.0)
                    .addNormals(way.normalY() + 0.0)
                    .addDepths(way.depth());
              }
              return pairs.build();
            });
  }

  private static Pairs.Builder ids(List<Contact> contacts) {
    Pairs.Builder pairs = Pairs.newBuilder();
    contacts.forEach(pair -> pairs.addA(pair.a()).addB(pair.b()));
    return pairs;
  }
}
