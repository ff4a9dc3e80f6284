package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.call.Contacts;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.QueryBatch;
import io.quadrat.grid.call.QueryCall;
import io.quadrat.grid.call.WriteCall;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Allowance;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Report;
import io.quadrat.index.ColliderTable;
import io.quadrat.index.PairList;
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
import org.jspecify.annotations.Nullable;

/** One Step stream. It takes one request at a time. */
final class Steps {
  private final Caller caller;
  private @Nullable Contacts contacts;
  private @Nullable Allowance running;
  private WriteQueue.@Nullable Ticket turn;
  private String world = "";
  private boolean closed;

  Steps(Caller caller) {
    this.caller = caller;
  }

  CompletionStage<Encoded> step(StepRequest request) {
    boolean writing = request.getChanges().getSerializedSize() > 0;
    world = caller.world(world, request.getWorld(), writing, "Step");
    return caller.inTurn(
        ticket -> {
          ticket.name(world);
          return caller.on(
              world,
              call ->
                  (request.getSerializedSize() > Caller.SMALL_REQUEST
                          ? call.account().onOwnThreads(call)
                          : completedFuture(call))
                      .thenCompose(same -> run(call, request, ticket, writing)));
        });
  }

  /** The stream has ended. A step that is still running is called off. */
  synchronized void close() {
    closed = true;
    if (contacts != null) {
      contacts.close();
    }
    if (running != null) {
      running.close();
    }
    if (turn != null) {
      turn.end(false);
    }
  }

  private synchronized Contacts begin(Coordinator call, WriteQueue.Ticket ticket) {
    turn = ticket;
    running = call.allowance();
    Contacts own = contacts == null ? new Contacts(call.account()) : contacts;
    contacts = own;
    if (closed) {
      close();
    }
    return own;
  }

  private CompletableFuture<Encoded> run(
      Coordinator call, StepRequest request, WriteQueue.Ticket ticket, boolean writing) {
    Contacts known = begin(call, ticket);
    call.allowance().take((long) request.getSerializedSize() * Limits.PARSED_SIZE);
    // All is checked before anything is written.
    ShapeReader shapes = ColliderRpc.shapes(call);
    Changes changes = ColliderRpc.changes(request.getChanges(), shapes);
    QueryBatch queries = new QueryReader(shapes).batch(request.getQueriesList());
    Shape region = request.hasContacts() ? region("contacts", request.getContacts(), shapes) : null;
    ColliderTable subjects = new ColliderTable();
    boolean reading = request.hasContacts() || request.getQueriesCount() > 0;
    CompletableFuture<Report> written =
        writing || !reading
            ? new WriteCall(call, ticket, ColliderRpc.stamp(request.getOrder()))
                .run(changes, () -> queries.checkSubjects(call, changes, subjects))
            : completedFuture(Report.sum(List.of()));
    return written.thenCompose(
        report -> {
          ticket.end(true);
          CompletableFuture<QueryCall.Results> results =
              request.getQueriesCount() == 0
                  ? completedFuture(QueryCall.Results.NONE)
                  : QueryCall.run(call, queries, subjects);
          CompletableFuture<StepResponse.Builder> touching =
              request.hasContacts()
                  ? contacts(call, known, region, request.getContacts().getNormals())
                  : completedFuture(StepResponse.newBuilder());
          return touching.thenCombine(
              results,
              (response, answers) ->
                  ResultEncoder.step(answers, response.setReport(Replies.report(report)).build()));
        });
  }

  private static CompletableFuture<StepResponse.Builder> contacts(
      Coordinator call, Contacts contacts, @Nullable Shape region, boolean normals) {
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

  static CompletableFuture<Pairs> pairs(Coordinator call, PairList contacts, boolean normals) {
    Pairs.Builder pairs = ids(contacts);
    if (!normals || contacts.size() == 0) {
      return completedFuture(pairs.build());
    }
    return call.get(contacts.ids(), Selection.ALL)
        .thenApply(ColliderTable::of)
        .thenApply(
            found -> {
              for (int i = 0; i < contacts.size(); i++) {
                int a = found.find(contacts.a(i));
                int b = found.find(contacts.b(i));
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

  private static Pairs.Builder ids(PairList contacts) {
    Pairs.Builder pairs = Pairs.newBuilder();
    for (int i = 0; i < contacts.size(); i++) {
      pairs.addA(contacts.a(i)).addB(contacts.b(i));
    }
    return pairs;
  }
}
