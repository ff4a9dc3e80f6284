package io.quadrat.client;

import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Deadline;
import io.grpc.StatusRuntimeException;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import io.quadrat.v1.WriteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A game loop. A client's loops share one stream to a node. If that breaks, the step is sent again
 * on a new one, and its contacts are still those that changed since the last step. A contact that
 * ends then has the keys that it began with. Not thread-safe.
 */
public final class Stepper implements AutoCloseable {
  private final Quadrat quadrat;
  private final String world;
  private final boolean withKeys;
  private final KnownContacts contacts = new KnownContacts();
  private @Nullable Line line;
  private boolean fresh;
  private boolean repeated;

  Stepper(Quadrat quadrat, String world, boolean withKeys) {
    this.quadrat = quadrat;
    this.world = world;
    this.withKeys = withKeys;
  }

  /** Sends a tick, as one message, and waits for its reply. The world is filled in. */
  public StepResponse step(StepRequest.Builder tick) {
    return stepAll(List.of(this), List.of(tick)).get(0).get();
  }

  /**
   * Sends a tick for each of one client's steppers, all in one message, and waits for all. Each
   * outcome's {@code get} gives that step's reply, or throws what {@link #step} would have.
   */
  public static List<Supplier<StepResponse>> stepAll(
      List<Stepper> steppers, List<StepRequest.Builder> ticks) {
    if (steppers.size() != ticks.size() || Set.copyOf(steppers).size() != ticks.size()) {
      throw new IllegalArgumentException("give each stepper once, and one tick for each");
    }
    if (steppers.isEmpty()) {
      return List.of();
    }
    Quadrat quadrat = steppers.get(0).quadrat;
    List<Step> steps = new ArrayList<>();
    for (Stepper stepper : steppers) {
      if (stepper.quadrat != quadrat) {
        throw new IllegalArgumentException("the steppers must be of one client");
      }
      steps.add(stepper.new Step(ticks.get(steps.size())));
    }
    try {
      steps.forEach(step -> quadrat.checkFixes(step.request.getChanges().getMove()));
      quadrat.endpoints().retrying(channel -> attempt(quadrat, channel, steps));
    } catch (StatusRuntimeException e) {
      steps.forEach(step -> step.giveUp(e));
    }
    return List.copyOf(steps);
  }

  /** Tries the open steps on one channel, and throws if any of them is UNAVAILABLE. */
  private static boolean attempt(Quadrat quadrat, Channel channel, List<Step> steps) {
    List<Step> due = steps.stream().filter(Step::isOpen).toList();
    while (!due.isEmpty()) {
      if (Context.current().isCancelled()) {
        throw Contexts.statusFromCancelled(Context.current()).asRuntimeException();
      }
      Deadline deadline = Deadline.after(quadrat.timeout().toNanos(), TimeUnit.NANOSECONDS);
      WriteOrder stamp = quadrat.stamps().current();
      List<Line> lines = due.stream().map(step -> step.send(channel, stamp)).toList();
      lines.forEach(Line::flush);
      List<Step> again = new ArrayList<>();
      for (int i = 0; i < due.size(); i++) {
        if (!due.get(i).await(lines.get(i), deadline, stamp)) {
          again.add(due.get(i));
        }
      }
      due = again;
    }
    for (Step step : steps) {
      if (step.isOpen()) {
        throw Objects.requireNonNull(step.failure);
      }
    }
    return true;
  }

  /**
   * Whether the last step was sent again after an attempt that may have been applied. Its results
   * and the contacts that began and ended are right all the same. But its moves may have started
   * from where they had already arrived, so {@code passed} may lack pairs, or have false ones if a
   * collider was listed several times; and its report may call unknown what it had itself removed.
   */
  public boolean wasRepeated() {
    return repeated;
  }

  @Override
  public void close() {
    if (line != null) {
      line.close();
      line = null;
    }
  }

  /** One tick, through all its attempts. */
  private final class Step implements Supplier<StepResponse> {
    private final StepRequest request;
    private @Nullable StepResponse response;
    private @Nullable StatusRuntimeException failure;

    Step(StepRequest.Builder tick) {
      request = tick.setWorld(world).setWithKeys(withKeys || tick.getWithKeys()).build();
      repeated = false;
    }

    boolean isOpen() {
      return response == null && (failure == null || Endpoints.isPassing(failure));
    }

    Line send(Channel channel, WriteOrder stamp) {
      Line chosen = quadrat.lines().choose(line, channel, request);
      fresh |= chosen != line;
      line = chosen;
      chosen.send(
          request.toBuilder()
              .setOrder(request.hasOrder() ? request.getOrder() : stamp)
              .setRepeated(repeated || request.getRepeated())
              .build());
      return chosen;
    }

    /** False if it must go again at once, to the same node. */
    boolean await(Line used, Deadline deadline, WriteOrder stamp) {
      WriteStamps stamps = quadrat.stamps();
      try {
        response = withChangedContacts(used.reply(deadline));
        return true;
      } catch (Line.Declined e) {
        close();
        if (e.mayBeApplied()) {
          repeated = true;
          stamps.giveUp(stamp);
        }
        return false;
      } catch (StatusRuntimeException e) {
        close();
        repeated |= WriteStamps.mayStillLand(e.getStatus());
        if (!request.hasOrder()) {
          if (stamps.wasFencedOff(stamp, e.getStatus())) {
            return false;
          }
          stamps.failed(stamp, e.getStatus());
        }
        failure = e;
        return true;
      }
    }

    private StepResponse withChangedContacts(StepResponse reply) {
      if (!request.hasContacts()) {
        return reply;
      }
      StepResponse changed = fresh ? contacts.resume(reply, request.getWithKeys()) : reply;
      fresh = false;
      contacts.apply(changed);
      return changed;
    }

    void giveUp(StatusRuntimeException last) {
      if (failure == null || (isOpen() && !Endpoints.isPassing(last))) {
        failure = last;
      }
    }

    @Override
    public StepResponse get() {
      if (response == null) {
        throw Objects.requireNonNull(failure);
      }
      return response;
    }
  }
}
