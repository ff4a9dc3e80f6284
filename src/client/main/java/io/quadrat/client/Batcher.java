package io.quadrat.client;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Metadata;
import io.grpc.Status;
import io.quadrat.v1.WriteOrder;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Joins the single calls of several threads. A call goes at once unless another of its kind is on
 * its way; those that arrive meanwhile go together when that one is answered. If a batch fails for
 * any reason, each caller makes its own call, and so gets its own retries and its own error.
 * Thread-safe.
 */
final class Batcher {
  /** Below a node's limit on calls, which the callers of a failed batch meet together. */
  private static final int MOST_ITEMS = 128;

  /** A slow call holds later ones up for no longer. */
  private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private static final long IDLE_STREAM_MILLIS = 500;

  /** One for all lanes, as gRPC may run one lane's listener inside another's call. */
  private final Object lock = new Object();

  private final Map<BatchKind<?, ?, ?, ?>, Lane<?, ?, ?, ?>> lanes = new HashMap<>();
  private final Endpoints endpoints;
  private final WriteStamps stamps;
  private final long timeoutNanos;

  Batcher(Endpoints endpoints, WriteStamps stamps, Duration timeout) {
    this.endpoints = endpoints;
    this.stamps = stamps;
    timeoutNanos = TimeUnit.NANOSECONDS.convert(timeout);
  }

  /** The answer to one item. {@code alone} asks for it with a call of its own. */
  <I, A, Q, R> A call(BatchKind<I, A, Q, R> kind, I item, Supplier<A> alone) {
    Status stopped = whyStopped(0);
    if (stopped != null) {
      throw stopped.asRuntimeException();
    }
    Waiter<I, A> waiter = new Waiter<>(item, kind.written(item), alone);
    Lane<I, A, Q, R> lane;
    boolean first;
    synchronized (lock) {
      @SuppressWarnings("unchecked") // Each lane is filed under its own kind.
      var open = (Lane<I, A, Q, R>) lanes.get(kind);
      first = open == null;
      lane = open == null ? new Lane<>(kind) : open;
      if (first) {
        lanes.put(kind, lane);
      } else {
        lane.add(waiter);
      }
    }
    if (!first) {
      return await(lane, waiter).get();
    }
    try {
      return alone.get();
    } finally {
      synchronized (lock) {
        lane.firstCallEnded();
      }
    }
  }

  private <I, A> Supplier<A> await(Lane<I, A, ?, ?> lane, Waiter<I, A> waiter) {
    Context context = Context.current();
    Context.CancellationListener wake = cancelled -> LockSupport.unpark(waiter.thread);
    context.addListener(wake, Runnable::run);
    try {
      for (long start = System.nanoTime(); ; ) {
        Supplier<A> answer = waiter.answer;
        if (answer != null) {
          return answer;
        }
        long waited = System.nanoTime() - start;
        Status stopped = whyStopped(waited);
        if (stopped != null) {
          synchronized (lock) {
            lane.giveUp(waiter);
          }
          throw stopped.asRuntimeException();
        }
        if (waited >= PATIENCE_NANOS) {
          synchronized (lock) {
            lane.hurry(waiter);
          }
        }
        long until =
            waited < PATIENCE_NANOS ? Math.min(PATIENCE_NANOS, timeoutNanos) : timeoutNanos;
        // Sending may have used up the wake-up call.
        if (waiter.answer == null && !context.isCancelled()) {
          LockSupport.parkNanos(this, until - waited);
        }
      }
    } finally {
      context.removeListener(wake);
    }
  }

  private @Nullable Status whyStopped(long waited) {
    if (Thread.currentThread().isInterrupted()) {
      return Status.CANCELLED.withDescription("the thread was interrupted");
    }
    return waited >= timeoutNanos
        ? Status.DEADLINE_EXCEEDED.withDescription("no answer came within the client's timeout")
        : Contexts.statusFromCancelled(Context.current());
  }

  private static final class Waiter<I, A> {
    final Thread thread = Thread.currentThread();
    final I item;
    final @Nullable Long written;
    final Supplier<A> alone;
    volatile @Nullable Supplier<A> answer;

    /** Set once it is sent: what to do if its caller leaves. */
    @Nullable Runnable onLeaving;

    Waiter(I item, @Nullable Long written, Supplier<A> alone) {
      this.item = item;
      this.written = written;
      this.alone = alone;
    }

    void wake(Supplier<A> with) {
      answer = with;
      LockSupport.unpark(thread);
    }
  }

  /** The calls of one kind. It exists while one is on its way or its stream is open. */
  private final class Lane<I, A, Q, R> {
    private final BatchKind<I, A, Q, R> kind;
    private final Deque<Waiter<I, A>> waiting = new ArrayDeque<>();

    /** Takes the next batch. Null while the lane's first call, which goes alone, has the turn. */
    private @Nullable Carrier carrier;

    Lane(BatchKind<I, A, Q, R> kind) {
      this.kind = kind;
    }

    void add(Waiter<I, A> waiter) {
      waiting.add(waiter);
      if (carrier != null && carrier.batch.isEmpty()) {
        carrier.send();
      }
    }

    void firstCallEnded() {
      if (carrier == null) {
        replaceCarrier();
      }
    }

    void hurry(Waiter<I, A> waiter) {
      while (waiter.onLeaving == null) {
        replaceCarrier();
      }
    }

    void giveUp(Waiter<I, A> waiter) {
      if (waiter.onLeaving == null) {
        waiting.remove(waiter);
      } else {
        waiter.onLeaving.run();
      }
    }

    private void replaceCarrier() {
      // Only a call that goes alone tries other addresses.
      while (!waiting.isEmpty() && endpoints.isInDoubt()) {
        Waiter<I, A> waiter = waiting.removeFirst();
        waiter.onLeaving = () -> {};
        waiter.wake(waiter.alone);
      }
      if (waiting.isEmpty()) {
        carrier = null;
        lanes.remove(kind, this);
        return;
      }
      // The call serves many callers, so it must not end with the context of this one.
      Context outer = Context.ROOT.attach();
      try {
        carrier = new Carrier();
        carrier.send();
      } finally {
        Context.ROOT.detach(outer);
      }
    }

    /** A batch has one write for each collider, as a node would reorder a second. */
    private List<Waiter<I, A>> takeBatch() {
      List<Waiter<I, A>> batch = new ArrayList<>();
      Set<Long> written = new HashSet<>();
      while (!waiting.isEmpty() && batch.size() < MOST_ITEMS) {
        Long id = waiting.getFirst().written;
        if (id != null && !written.add(id)) {
          break;
        }
        batch.add(waiting.removeFirst());
      }
      return batch;
    }

    /** One gRPC call, with one batch on it at a time. */
    private final class Carrier extends ClientCall.Listener<R> {
      private final boolean streaming = !kind.rpc().getType().clientSendsOneMessage();
      private final ClientCall<Q, R> call =
          endpoints.current().newCall(kind.rpc(), CallOptions.DEFAULT);
      private List<Waiter<I, A>> batch = List.of();
      private List<I> items = List.of();
      private WriteOrder order = WriteOrder.getDefaultInstance();
      private int listening;
      private long sent;
      private boolean closed;

      void send() {
        batch = takeBatch();
        items = new ArrayList<>(batch.size());
        order = stamps.current();
        listening = batch.size();
        List<Waiter<I, A>> own = batch;
        WriteOrder used = order;
        Runnable leave = () -> leave(own, used);
        for (Waiter<I, A> waiter : batch) {
          waiter.onLeaving = leave;
          items.add(waiter.item);
        }
        Q request = kind.request(items, order);
        if (sent++ == 0) {
          call.start(this, new Metadata());
          call.request(Integer.MAX_VALUE);
          if (streaming) {
            closeOnceIdle(0);
          }
        }
        call.sendMessage(request);
        if (!streaming) {
          call.halfClose();
        }
      }

      private void leave(List<Waiter<I, A>> left, WriteOrder used) {
        if (left.get(0).written != null) {
          stamps.giveUp(used);
        }
        if (left.equals(batch) && --listening == 0) {
          closed = true;
          call.cancel("its callers have left", null);
        }
      }

      @Override
      public void onMessage(R reply) {
        List<Waiter<I, A>> answered;
        IntFunction<A> answers;
        synchronized (lock) {
          if (closed) {
            return;
          }
          answered = batch;
          answers = kind.answers(items, reply);
          batch = List.of();
          if (!streaming || !equals(carrier)) {
            end();
          } else if (!waiting.isEmpty()) {
            send();
          }
        }
        for (int i = 0; i < answered.size(); i++) {
          int place = i;
          answered.get(i).wake(() -> answers.apply(place));
        }
      }

      @Override
      public void onClose(Status status, Metadata trailers) {
        synchronized (lock) {
          if (!batch.isEmpty() && batch.get(0).written != null) {
            stamps.failed(order, status);
          }
          batch.forEach(waiter -> waiter.wake(waiter.alone));
          batch = List.of();
          closed = true;
          end();
        }
      }

      private void closeOnceIdle(long sentBefore) {
        CompletableFuture.delayedExecutor(IDLE_STREAM_MILLIS, TimeUnit.MILLISECONDS, Runnable::run)
            .execute(
                () -> {
                  synchronized (lock) {
                    if (closed) {
                      return;
                    }
                    if (sent == sentBefore && batch.isEmpty()) {
                      end();
                    } else {
                      closeOnceIdle(sent);
                    }
                  }
                });
      }

      private void end() {
        if (!closed && streaming) {
          call.halfClose();
        }
        closed = true;
        if (equals(carrier)) {
          replaceCarrier();
        }
      }
    }
  }
}
