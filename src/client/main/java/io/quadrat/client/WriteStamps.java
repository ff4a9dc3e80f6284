package io.quadrat.client;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.v1.WriteOrder;
import java.net.ConnectException;
import java.security.SecureRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/**
 * Stamps one client's writes, so that one that it has given up never lands on a later one,
 * whichever nodes they go through. Thread-safe.
 */
final class WriteStamps {
  private final long writer = new SecureRandom().nextLong() | 1;
  private final AtomicLong sequence = new AtomicLong();

  /**
   * Makes one attempt at a write. If another thread's has fenced it off meanwhile, it goes again.
   */
  <T> T attempt(Function<WriteOrder, T> write) {
    while (true) {
      WriteOrder used = current();
      try {
        return write.apply(used);
      } catch (StatusRuntimeException e) {
        if (wasFencedOff(used, e.getStatus())) {
          continue;
        }
        failed(used, e.getStatus());
        throw e;
      }
    }
  }

  WriteOrder current() {
    return WriteOrder.newBuilder().setWriter(writer).setSequence(sequence.get()).build();
  }

  boolean wasFencedOff(WriteOrder used, Status failure) {
    return failure.getCode() == Status.Code.ABORTED && used.getSequence() < sequence.get();
  }

  void failed(WriteOrder used, Status failure) {
    if (mayStillLand(failure)) {
      giveUp(used);
    }
  }

  /** From now on, later writes fence off those with this stamp. */
  void giveUp(WriteOrder used) {
    sequence.compareAndSet(used.getSequence(), used.getSequence() + 1);
  }

  static boolean mayStillLand(Status failure) {
    return switch (failure.getCode()) {
      case INVALID_ARGUMENT, NOT_FOUND, UNAUTHENTICATED, PERMISSION_DENIED -> false;
      default -> !(failure.getCause() instanceof ConnectException);
    };
  }
}
