package io.quadrat.server.rpc;

import com.google.common.base.Strings;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.grpc.Status;
import io.quadrat.grid.Grid;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.call.Footprint;
import io.quadrat.grid.call.Relay;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.RelayProtocol.KnownContacts;
import io.quadrat.grid.protocol.RelayProtocol.Outcome;
import io.quadrat.grid.protocol.RelayProtocol.Step;
import io.quadrat.server.convert.Columnar;
import io.quadrat.server.security.Grant;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.WriteOrder;
import io.quadrat.work.Deadline;
import java.util.concurrent.CompletableFuture;

/** One of the loops in a StepMany stream. Each step runs here, or on its small world's node. */
public final class StepLoop {
  /** Its contacts travel with each step. With more, the step had better stay with them. */
  private static final int MOST_CONTACTS = 256;

  private static final int OWN_BYTES = 1000;

  private final CallContext context;
  private final Stepper stepper;
  private final String world;

  /** Throws unless the call may read the world. */
  StepLoop(CallContext stream, String world) {
    context = stream.newLoop();
    stepper = new Stepper(context);
    try {
      this.world = context.world("world", world);
      context.charge(context.account(), Resource.KEPT).add(OWN_BYTES);
    } catch (RuntimeException e) {
      context.end();
      throw e;
    }
  }

  /** Runs a step that another node has passed on. */
  public static CompletableFuture<Outcome> runRelayed(Grid grid, Step step, Deadline deadline) {
    Grant grant = new Grant(step.mayWrite() ? Grant.Level.EDIT : Grant.Level.READ, step.world());
    CallContext context =
        new CallContext(grid, grant, Access.Kind.READ, deadline, new WriteQueue()::take);
    Stepper stepper = new Stepper(context);
    return Futures.attempt(
            () -> {
              context.chargeTo(step.world());
              stepper.restore(step.contacts());
              return parse(context, step.request())
                  .thenCompose(
                      columnar ->
                          stepper.step(columnar.with(ordered(columnar.request(), step.stamp()))));
            })
        .thenApply(reply -> new Outcome(0, 0, wrap(reply), stepper.knownContacts(), false))
        .exceptionally(failure -> failed(context.statusOf(failure)))
        .whenComplete((outcome, never) -> context.end());
  }

  /** Gives an encoded StepResponse. */
  CompletableFuture<ByteString> step(ByteString request, Relay.Parcel parcel) {
    if (context.hasEnded()) {
      throw Status.CANCELLED.asRuntimeException();
    }
    if (stepper.contactCount() > MOST_CONTACTS) {
      return runHere(request);
    }
    return context
        .grid()
        .relay()
        .homeOf(world)
        .thenCompose(
            home -> home.isEmpty() ? runHere(request) : passOn(request, home.get(), parcel));
  }

  void close() {
    context.end();
  }

  private CompletableFuture<ByteString> runHere(ByteString request) {
    return parse(context, request).thenCompose(stepper::step).thenApply(StepLoop::wrap);
  }

  /**
   * What it changes is not known here, so it comes after all the connection's writes to its world.
   */
  private CompletableFuture<ByteString> passOn(
      ByteString request, Relay.Home home, Relay.Parcel parcel) {
    boolean mayWrite = context.grant().level() != Grant.Level.READ;
    WriteQueue.Ticket ticket = context.newTicket();
    return ticket
        .turn(world, Footprint.EVERYTHING, context.grid().host().deadline())
        .thenCompose(
            turn ->
                parcel.add(
                    home,
                    new Step(world, request, mayWrite, ticket.stamp(), stepper.knownContacts())))
        .thenApply(
            outcome -> {
              if (outcome.status() != 0) {
                throw Status.fromCodeValue(outcome.status())
                    .withDescription(outcome.body().toStringUtf8())
                    .asRuntimeException();
              }
              stepper.restore(outcome.contacts());
              return outcome.body();
            })
        .whenComplete((reply, failure) -> ticket.end(failure == null));
  }

  private static CompletableFuture<Columnar<StepRequest>> parse(
      CallContext context, ByteString request) {
    context.noteRequest(request.size());
    return context.workOn(request.size(), () -> Columnar.step(request.toByteArray(), 0));
  }

  private static StepRequest ordered(StepRequest request, WriteStamp connection) {
    return request.getOrder().getWriter() != 0
        ? request
        : request.toBuilder()
            .setOrder(
                WriteOrder.newBuilder()
                    .setWriter(connection.writer())
                    .setSequence(connection.sequence()))
            .build();
  }

  private static Outcome failed(Status status) {
    return new Outcome(
        0,
        status.getCode().value(),
        ByteString.copyFromUtf8(Strings.nullToEmpty(status.getDescription())),
        KnownContacts.NONE,
        false);
  }

  private static ByteString wrap(akka.util.ByteString reply) {
    return UnsafeByteOperations.unsafeWrap(reply.toArrayUnsafe());
  }
}
