package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import akka.util.ByteString;
import io.quadrat.geometry.Shape;
import io.quadrat.grid.call.BatchCall;
import io.quadrat.grid.call.Contacts;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.PassCall;
import io.quadrat.grid.call.QueryBatch;
import io.quadrat.grid.call.WalkCall;
import io.quadrat.grid.call.WriteCall;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.RelayProtocol.KnownContacts;
import io.quadrat.grid.protocol.Report;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.server.convert.Columnar;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.convert.ResultEncoder;
import io.quadrat.server.convert.SlideReplies;
import io.quadrat.server.convert.WriteReports;
import io.quadrat.server.security.Grant;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One game loop. It takes one request at a time, and keeps the contacts from one to the next. */
final class Stepper {
  private final CallContext context;
  private String world = "";
  private @Nullable Contacts contacts;

  private WriteQueue.@Nullable Ticket turn;
  private boolean closed;

  Stepper(CallContext context) {
    this.context = context;
    context.noteSteps();
    context.onEnd(this::close);
  }

  CompletableFuture<ByteString> step(Columnar<StepRequest> columnar) {
    StepRequest request = columnar.request();
    long start = System.nanoTime();
    Meters meters = context.grid().host().meters();
    world =
        context.streamWorld(
            world,
            request.getWorld(),
            writes(request) ? Grant.Level.EDIT : Grant.Level.READ,
            "Step");
    if (request.getRepeated()) {
      meters.repeatedSteps.increment();
    }
    return context
        .<ByteString>inTurn(world, (call, ticket) -> new Step(columnar, call, ticket).run())
        .whenComplete(
            (reply, failure) -> meters.steps.record(System.nanoTime() - start, NANOSECONDS));
  }

  /**
   * How many contacts it has reported that have not ended. Only between steps, as are the next two.
   */
  synchronized int contactCount() {
    return contacts == null ? 0 : contacts.size();
  }

  synchronized KnownContacts knownContacts() {
    return contacts == null ? KnownContacts.NONE : contacts.known();
  }

  /** Goes on from a step on another node. */
  synchronized void restore(KnownContacts known) {
    if (contacts != null) {
      contacts.close();
    }
    contacts = null;
    if (!closed && (known.mark() != 0 || known.pairs().length > 0)) {
      contacts = new Contacts(context.account());
      contacts.restore(known);
    }
  }

  private synchronized void close() {
    closed = true;
    if (contacts != null) {
      contacts.close();
    }

    if (turn != null) {
      turn.end(false);
    }
  }

  /** Notes the step that now runs, and gives it the stream's contacts. */
  private synchronized Contacts begin(Coordinator call, WriteQueue.Ticket ticket) {
    turn = ticket;

    Contacts own = contacts == null ? new Contacts(call.account()) : contacts;
    contacts = own;
    if (closed) {
      close();
    }
    return own;
  }

  private static boolean writes(StepRequest request) {
    return request.getWalksCount() > 0
        || !request.getChanges().equals(io.quadrat.v1.Changes.getDefaultInstance());
  }

  /** One request. All of it is checked as this is made, before anything is written. */
  private final class Step {
    private final StepRequest request;
    private final Coordinator call;
    private final WriteQueue.Ticket ticket;
    private final Contacts known;
    private final Changes changes;
    private final WalkCall writes;
    private final QueryBatch queries;
    private final @Nullable Shape contactRegion;
    private final ColliderTable subjects = new ColliderTable();

    Step(Columnar<StepRequest> columnar, Coordinator call, WriteQueue.Ticket ticket) {
      request = columnar.request();
      this.call = call;
      this.ticket = ticket;
      known = begin(call, ticket);
      call.account().requireRoomToBegin();
      call.take((long) context.requestBytes() * Limits.PARSED_SIZE);
      RequestReader reader = new RequestReader(call);
      Changes given = reader.changes(request.getChanges(), columnar.moves());
      changes = given.with(given.time(), request.getContacts().getSwept());
      WriteCall write = new WriteCall(call, ticket, RequestReader.stamp(request.getOrder()));
      writes = new WalkCall(write, changes, reader.walks(request.getWalksList()));
      queries = reader.queries(columnar.queries(), request.getWithKeys(), request.getKeepGoing());
      contactRegion =
          request.hasContacts() ? reader.contactRegion("contacts", request.getContacts()) : null;
    }

    /** Changes, then walks, then queries and contacts side by side. */
    CompletableFuture<ByteString> run() {
      return applyChanges()
          .thenCompose(writes::walk)
          .thenApply(this::endTurn)
          .thenCompose(this::answer);
    }

    private CompletableFuture<ByteString> answer(WalkCall.Written written) {
      return answerQueries()
          .thenCombine(findContacts(written), Map::entry)
          .thenCompose(
              both ->
                  call.repeatable(
                      () ->
                          completedFuture(reply(written, both.getKey(), both.getValue().clone()))));
    }

    /** A step that asks nothing writes even so, to learn whether the world exists. */
    private CompletableFuture<Report> applyChanges() {
      boolean asks = request.hasContacts() || !queries.queries().isEmpty();
      return writes(request) || !asks
          ? writes.applyChanges(() -> queries.check(call, changes, subjects))
          : completedFuture(Report.sum(List.of()));
    }

    /** The connection's next write need not wait for the reads. */
    private WalkCall.Written endTurn(WalkCall.Written written) {
      ticket.end(true);
      return written;
    }

    private CompletableFuture<BatchCall.Results> answerQueries() {
      int count = queries.queries().size();
      if (count == 0) {
        return completedFuture(BatchCall.Results.NONE);
      }
      return call.inTurn(
          call.enqueue(count),
          writes(request),
          () -> call.repeatable(() -> BatchCall.run(call, queries, subjects)));
    }

    private CompletableFuture<StepResponse.Builder> findContacts(WalkCall.Written written) {
      if (!request.hasContacts()) {
        return completedFuture(StepResponse.newBuilder());
      }
      PairReplies pairs = new PairReplies(call, request.getContacts());
      CompletableFuture<Contacts.Change> change =
          known.advance(call, contactRegion, request.getWithKeys());
      CompletableFuture<StepResponse.Builder> touching =
          change.thenCompose(found -> call.repeatable(() -> pairs.beganAndEnded(found)));
      return !request.getContacts().getSwept()
          ? touching
          : call.repeatable(
                  () ->
                      new PassCall(call, written.movers(), contactRegion)
                          .run(request.getWithKeys()))
              .thenCombine(change, pairs::passed)
              .thenCombine(touching, (passed, response) -> response.setPassed(passed));
    }

    private ByteString reply(
        WalkCall.Written written, BatchCall.Results results, StepResponse.Builder response) {
      response
          .setReport(WriteReports.of(written.report(), request.getChanges()))
          .addAllWalked(SlideReplies.walked(request, written.walked(), call.settings()));
      return ResultEncoder.step(results, new Replies(call.settings()), response.build());
    }
  }
}
