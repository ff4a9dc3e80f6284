package io.quadrat.client;

import io.grpc.Channel;
import io.grpc.Deadline;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** A Step stream for one stepper. */
final class OwnLine implements Line {
  private final Duplex<StepRequest, StepResponse> stream;

  OwnLine(Channel channel) {
    stream = new Duplex<>(channel, Rpcs.STEP);
  }

  @Override
  public void send(StepRequest request) {
    stream.send(request);
  }

  @Override
  public void flush() {}

  @Override
  public StepResponse reply(Deadline deadline) {
    return stream.next(Duration.ofNanos(Math.max(0, deadline.timeRemaining(TimeUnit.NANOSECONDS))));
  }

  @Override
  public boolean hasEnded() {
    return stream.hasEnded();
  }

  @Override
  public void close() {
    stream.close();
  }
}
