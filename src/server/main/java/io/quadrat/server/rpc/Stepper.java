package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.geometry.Shape;
import io.quadrat.grid.call.BatchCall;
import io.quadrat.grid.call.Contacts;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.PassCall;
import io.quadrat.grid.call.QueryBatch;
import io.quadrat.grid.call.WalkBatch;
import io.quadrat.grid.call.WalkCall;
import io.quadrat.grid.call.WriteCall;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Allowance;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Report;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.server.convert.Encoded;
import io.quadrat.server.convert.QueryReader;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.convert.ResultEncoder;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.server.convert.SlideReader;
import io.quadrat.server.convert.SlideReplies;
import io.quadrat.server.convert.WriteReports;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One Step stream. It takes one request at a time. */
final class Stepper {
  private final CallContext context;
  private @Nullable Contacts contacts;
  private @Nullable Allowance running;
  private WriteQueue.@Nullable Ticket turn;
  private String world = "";
  private boolean closed;

  Stepper(CallContext context) {
    this.context = context;
  }

  CompletionStage<Encoded> step(StepRequest request) {
    boolean writing = request.getChanges().getSerializedSize() > 0 || request.getWalksCount() > 0;
    world = context.world(world, request.getWorld(), writing, "Step");
    return context.inTurn(
        ticket -> {
          ticket.name(world);
          return context.on(
              world,
              call ->
                  (request.getSerializedSize() > CallContext.SMALL_REQUEST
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
    call.allowance().admit((long) request.getSerializedSize() * Limits.PARSED_SIZE);
    // All is checked before anything is written.
    ShapeReader shapes = ColliderServiceImpl.shapes(call);
    Changes read = ColliderServiceImpl.changes(request.getChanges(), shapes);
    Changes changes = read.with(read.time(), request.getContacts().getSwept());
    WalkBatch walks = new SlideReader(shapes).walks(request.getWalksList());
    QueryBatch queries =
        new QueryReader(shapes)
            .batch(request.getQueriesList(), request.getWithKeys(), request.getKeepGoing());
    Shape region =
        request.hasContacts()
            ? PairReplies.region("contacts", request.getContacts(), shapes)
            : null;
    ColliderTable subjects = new ColliderTable();
    boolean reading = request.hasContacts() || request.getQueriesCount() > 0;
    WriteCall write = new WriteCall(call, ticket, ColliderServiceImpl.stamp(request.getOrder()));
    CompletableFuture<WalkCall.Done> written =
        writing || !reading
            ? WalkCall.run(write, changes, walks, () -> queries.check(call, changes, subjects))
            : completedFuture(new WalkCall.Done(Report.sum(List.of())));
    return written.thenCompose(
        done -> {
          ticket.end(true);
          int count = request.getQueriesCount();
          Supplier<CompletableFuture<BatchCall.Results>> ask =
              () -> BatchCall.run(call, queries, subjects);
          CompletableFuture<BatchCall.Results> results =
              count == 0
                  ? completedFuture(BatchCall.Results.NONE)
                  : writing ? call.queuedAfterWrite(count, ask) : call.queued(count, ask);
          CompletableFuture<StepResponse.Builder> touching =
              request.hasContacts()
                  ? contacts(call, known, region, request, done)
                  : completedFuture(StepResponse.newBuilder());
          return touching.thenCombine(
              results,
              (response, answers) ->
                  ResultEncoder.step(
                      answers,
                      new Replies(call.settings()),
                      response
                          .setReport(WriteReports.of(done.report(), request.getChanges()))
                          .addAllWalked(
                              SlideReplies.walked(request, done.walked(), call.settings()))
                          .build()));
        });
  }

  private static CompletableFuture<StepResponse.Builder> contacts(
      Coordinator call,
      Contacts contacts,
      @Nullable Shape region,
      StepRequest request,
      WalkCall.Done done) {
    PairReplies pairs = new PairReplies(call, request.getContacts());
    CompletableFuture<Contacts.Change> changed =
        contacts.advance(call, region, request.getWithKeys());
    CompletableFuture<StepResponse.Builder> response =
        changed.thenCompose(
            change ->
                pairs
                    .began(change.began(), change.keys())
                    .thenApply(
                        began ->
                            StepResponse.newBuilder()
                                .setBegan(began)
                                .setEnded(PairReplies.ids(change.ended(), change.keys()))));
    return !request.getContacts().getSwept()
        ? response
        : new PassCall(call, done.movers(), region)
            .run(request.getWithKeys())
            .thenCombine(changed, pairs::passed)
            .thenCombine(response, (passed, rest) -> rest.setPassed(passed));
  }
}
