package io.quadrat.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** Assertions that many tests need. */
public final class Checks {
  private Checks() {}

  public static void refused(Status.Code code, String text, Runnable call) {
    assertThatThrownBy(call::run)
        .isInstanceOfSatisfying(
            StatusRuntimeException.class,
            e -> {
              assertThat(e.getStatus().getCode()).as(e.getMessage()).isEqualTo(code);
              assertThat(e.getStatus().getDescription()).contains(text);
            });
  }

  public static void invalid(String text, Runnable call) {
    refused(Status.Code.INVALID_ARGUMENT, text, call);
  }

  public static boolean succeeds(Runnable call) {
    try {
      call.run();
      return true;
    } catch (StatusRuntimeException e) {
      return false;
    }
  }

  /** Runs the work while other threads repeat theirs, and fails if any of it does. */
  public static void during(List<Runnable> background, Runnable work) {
    AtomicBoolean done = new AtomicBoolean();
    List<CompletableFuture<Void>> threads =
        background.stream()
            .map(
                step ->
                    CompletableFuture.runAsync(
                        () -> {
                          while (!done.get()) {
                            step.run();
                          }
                        },
                        task -> new Thread(task).start()))
            .toList();
    try {
      work.run();
    } finally {
      done.set(true);
    }
    threads.forEach(CompletableFuture::join);
  }
}
