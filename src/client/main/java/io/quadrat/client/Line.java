package io.quadrat.client;

import io.grpc.Deadline;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;

/** A stepper's way to a node. The node remembers its contacts for as long as it lasts. */
interface Line {
  /** The step may wait for others until {@link #flush}. */
  void send(StepRequest request);

  void flush();

  /** Close the line after a failure, so that a late reply is never taken for the next step's. */
  StepResponse reply(Deadline deadline);

  boolean hasEnded();

  void close();

  /** The node has refused a shared stream as a whole. The step must go again, on one of its own. */
  final class Declined extends StatusRuntimeException {
    private static final long serialVersionUID = 1;

    Declined(Status status) {
      super(status);
    }

    boolean mayBeApplied() {
      return getStatus().getCode() != Status.Code.UNIMPLEMENTED;
    }
  }
}
