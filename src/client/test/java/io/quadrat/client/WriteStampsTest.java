package io.quadrat.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.v1.WriteOrder;
import org.junit.jupiter.api.Test;

class WriteStampsTest {
  private final WriteStamps stamps = new WriteStamps();

  @Test
  void theSequenceRisesOnlyAfterAWriteThatMayStillLand() {
    fail(Status.INVALID_ARGUMENT);
    assertThat(stamps.attempt(WriteOrder::getSequence)).isZero();

    fail(Status.DEADLINE_EXCEEDED);

    assertThat(stamps.attempt(WriteOrder::getSequence)).isEqualTo(1);
  }

  @Test
  void aWriteThatAnotherThreadFencedOffGoesAgain() {
    long used =
        stamps.attempt(
            order -> {
              if (order.getSequence() == 0) {
                fail(Status.UNAVAILABLE);
                throw Status.ABORTED.asRuntimeException();
              }
              return order.getSequence();
            });

    assertThat(used).isEqualTo(1);
  }

  private void fail(Status status) {
    assertThatThrownBy(
            () ->
                stamps.attempt(
                    order -> {
                      throw status.asRuntimeException();
                    }))
        .isInstanceOf(StatusRuntimeException.class);
  }
}
