package io.quadrat.client;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** A two-way stream with blocking reads. One thread may read while others send or close. */
public final class Duplex<Q, R> implements AutoCloseable {
  private final ClientCall<Q, R> call;
  private final BlockingQueue<Supplier<R>> replies = new LinkedBlockingQueue<>();
  private boolean closed;
  private volatile boolean ended;

  Duplex(Channel channel, MethodDescriptor<Q, R> rpc) {
    call = channel.newCall(rpc, CallOptions.DEFAULT);
    BlockingQueue<Supplier<R>> queue = replies;
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onMessage(R reply) {
            queue.add(() -> reply);
          }

          @Override
          public void onClose(Status status, Metadata trailers) {
            ended = true;
            queue.add(
                () -> {
                  onClose(status, trailers);
                  throw failureOf(status).asRuntimeException();
                });
          }
        },
        new Metadata());
    call.request(1);
  }

  /** For a stream that only the client should end. */
  static Status failureOf(Status end) {
    return end.isOk() ? Status.UNAVAILABLE.withDescription("the node ended the stream") : end;
  }

  public synchronized void send(Q request) {
    if (!closed) {
      call.sendMessage(request);
    }
  }

  /** Waits for the next reply, or throws the status that ended the stream. */
  public R next() {
    return next(ChronoUnit.FOREVER.getDuration());
  }

  /** The same, but throws DEADLINE_EXCEEDED after a time. The stream then stays open. */
  public R next(Duration timeout) {
    try {
      Supplier<R> next = replies.poll(TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.NANOSECONDS);
      if (next == null) {
        throw Status.DEADLINE_EXCEEDED
            .withDescription("no reply came within " + timeout.toMillis() + " ms")
            .asRuntimeException();
      }
      R reply = next.get();
      call.request(1);
      return reply;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withCause(e).asRuntimeException();
    }
  }

  boolean hasEnded() {
    return ended;
  }

  @Override
  public synchronized void close() {
    closed = true;
    call.cancel("closed by the client", null);
  }
}
