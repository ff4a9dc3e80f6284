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
      long used = sequence.get();
      try {
        return write.apply(WriteOrder.newBuilder().setWriter(writer).setSequence(used).build());
      } catch (StatusRuntimeException e) {
        Status.Code code = e.getStatus().getCode();
        if (code == Status.Code.ABORTED && used < sequence.get()) {
          continue;
        }
        if (mayStillLand(e)) {
          sequence.compareAndSet(used, used + 1);
        }
        throw e;
      }
    }
  }

  private static boolean mayStillLand(StatusRuntimeException failure) {
    return switch (failure.getStatus().getCode()) {
      case INVALID_ARGUMENT, NOT_FOUND, UNAUTHENTICATED, PERMISSION_DENIED -> false;
      default -> !(failure.getCause() instanceof ConnectException);
    };
  }
}
