package io.quadrat.client;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;

/** A two-way stream with blocking reads. One thread may read while others send or close. */
public final class Duplex<Q, R> implements AutoCloseable {
  private final ClientCall<Q, R> call;
  private final BlockingQueue<Supplier<R>> replies = new LinkedBlockingQueue<>();
  private boolean closed;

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
            queue.add(
                () -> {
                  onClose(status, trailers);
                  throw (status.isOk()
                          ? Status.UNAVAILABLE.withDescription("the node ended the stream")
                          : status)
                      .asRuntimeException();
                });
          }
        },
        new Metadata());
    call.request(1);
  }

  public synchronized void send(Q request) {
    if (!closed) {
      call.sendMessage(request);
    }
  }

  /** Waits for the next reply, or throws the status that ended the stream. */
  public R next() {
    try {
      R reply = replies.take().get();
      call.request(1);
      return reply;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withCause(e).asRuntimeException();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    call.cancel("closed by the client", null);
  }
}
