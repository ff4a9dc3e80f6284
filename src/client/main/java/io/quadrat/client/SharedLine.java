package io.quadrat.client;

import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Deadline;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.StepperRef;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** A stepper's number on a shared stream. */
final class SharedLine implements Line {
  private final SharedStream stream;
  private final StepperRef name;

  /** Failures are made in the thread that waits, so that they have its stack. */
  private final BlockingQueue<Supplier<StepResponse>> replies = new LinkedBlockingQueue<>();

  SharedLine(SharedStream stream, StepperRef name) {
    this.stream = stream;
    this.name = name;
  }

  @Override
  public void send(StepRequest request) {
    stream.add(request.toBuilder().setStepper(name.getStepper()).build());
  }

  @Override
  public void flush() {
    stream.flush();
  }

  @Override
  public StepResponse reply(Deadline deadline) {
    Context context = Context.current();
    Context.CancellationListener wake =
        cancelled -> fail(Contexts.statusFromCancelled(cancelled)::asRuntimeException);
    context.addListener(wake, Runnable::run);
    try {
      Supplier<StepResponse> reply =
          replies.poll(deadline.timeRemaining(TimeUnit.NANOSECONDS), TimeUnit.NANOSECONDS);
      if (reply == null) {
        throw Status.DEADLINE_EXCEEDED
            .withDescription("no reply came within the client's timeout")
            .asRuntimeException();
      }
      return reply.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withCause(e).asRuntimeException();
    } finally {
      context.removeListener(wake);
    }
  }

  void answer(StepResponse reply) {
    replies.add(() -> reply);
  }

  void fail(Supplier<StatusRuntimeException> failure) {
    replies.add(
        () -> {
          throw failure.get();
        });
  }

  /** Between steps, only a failure can be waiting. */
  @Override
  public boolean hasEnded() {
    return !replies.isEmpty();
  }

  @Override
  public void close() {
    fail(Status.CANCELLED.withDescription("closed by the client")::asRuntimeException);
    stream.leave(name);
  }
}
