package io.quadrat.client;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.Metadata;
import io.grpc.Status;
import io.quadrat.v1.StepManyRequest;
import io.quadrat.v1.StepManyResponse;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.Stepped;
import io.quadrat.v1.StepperRef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One StepMany stream, which ends with its last line. One thread at a time hands messages over, and
 * takes along what the others add meanwhile. Thread-safe.
 */
final class SharedStream extends ClientCall.Listener<StepManyResponse> {
  /** The steps in one message, far below what a node takes. */
  static final int MESSAGE_BYTES = 1 << 20;

  /** Each step counts as this much more, as a node also limits their number. */
  private static final int STEP_BYTES = 128;

  /** A node of release 1.1 gives the first. One step can cause the others, and must fail alone. */
  private static final Set<Status.Code> REFUSALS =
      Set.of(
          Status.Code.UNIMPLEMENTED, Status.Code.RESOURCE_EXHAUSTED, Status.Code.INVALID_ARGUMENT);

  private final ClientCall<StepManyRequest, StepManyResponse> call;
  private final Map<Long, SharedLine> lines = new HashMap<>();
  private final Queue<StepRequest> steps = new ArrayDeque<>();
  private final List<StepperRef> left = new ArrayList<>();
  private long lastNumber;
  private boolean started;
  private boolean sending;
  private boolean ended;
  private volatile @Nullable Deadline declinedUntil;

  SharedStream(Channel channel) {
    // The call serves many callers, so it must not end with the context of this one.
    Context outer = Context.ROOT.attach();
    try {
      call = channel.newCall(Rpcs.STEP_MANY, CallOptions.DEFAULT);
    } finally {
      Context.ROOT.detach(outer);
    }
  }

  boolean isDeclined() {
    Deadline until = declinedUntil;
    return until != null && !until.isExpired();
  }

  /** Null once it has ended. */
  synchronized @Nullable Line join(String world) {
    if (ended) {
      return null;
    }
    StepperRef name = StepperRef.newBuilder().setWorld(world).setStepper(++lastNumber).build();
    SharedLine line = new SharedLine(this, name);
    lines.put(lastNumber, line);
    return line;
  }

  synchronized void add(StepRequest step) {
    steps.add(step);
  }

  void leave(StepperRef name) {
    synchronized (this) {
      if (lines.remove(name.getStepper()) == null) {
        return;
      }
      left.add(name);
      ended |= lines.isEmpty();
    }
    flush();
  }

  void flush() {
    synchronized (this) {
      if (sending) {
        return;
      }
      sending = true;
    }
    // It starts only now, so that even a call that fails at once has a line to tell.
    if (!started) {
      started = true;
      call.start(this, new Metadata());
      call.request(1);
    }
    while (true) {
      StepManyRequest message;
      synchronized (this) {
        if (ended) {
          break;
        }
        if (steps.isEmpty() && left.isEmpty()) {
          sending = false;
          return;
        }
        message = takeMessage();
      }
      call.sendMessage(message);
    }
    call.cancel("closed by the client", null);
  }

  private StepManyRequest takeMessage() {
    StepManyRequest.Builder message = StepManyRequest.newBuilder();
    for (int bytes = 0; !steps.isEmpty(); message.addSteps(steps.remove())) {
      bytes += steps.element().getSerializedSize() + STEP_BYTES;
      if (bytes > MESSAGE_BYTES && message.getStepsCount() > 0) {
        // A number is closed only after its last step.
        return message.build();
      }
    }
    message.addAllClose(left);
    left.clear();
    return message.build();
  }

  @Override
  public void onMessage(StepManyResponse message) {
    for (Stepped each : message.getStepsList()) {
      SharedLine line = lineOf(each.getStepper());
      if (line != null && each.hasError()) {
        Status status = Status.fromCodeValue(each.getError().getCode());
        line.fail(status.withDescription(each.getError().getMessage())::asRuntimeException);
      } else if (line != null) {
        line.answer(each.getStep());
      }
    }
    call.request(1);
  }

  private synchronized @Nullable SharedLine lineOf(long number) {
    return lines.get(number);
  }

  @Override
  public synchronized void onClose(Status status, Metadata trailers) {
    ended = true;
    if (REFUSALS.contains(status.getCode())) {
      // Then the node is asked again, as it may have been upgraded.
      declinedUntil = Deadline.after(1, TimeUnit.MINUTES);
      lines.values().forEach(line -> line.fail(() -> new Line.Declined(status)));
    } else {
      lines.values().forEach(line -> line.fail(Duplex.failureOf(status)::asRuntimeException));
    }
  }
}
