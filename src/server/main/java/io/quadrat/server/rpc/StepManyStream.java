package io.quadrat.server.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import com.google.protobuf.ByteString;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.call.Relay;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Batcher;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.convert.StepBatches;
import io.quadrat.server.convert.StepBatches.Entry;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One StepMany stream. A world's steps run one after another, and worlds side by side. Thread-safe.
 */
final class StepManyStream {
  /** Replies are joined up to this size, which is well under what a stock client takes. */
  private static final int MESSAGE_BYTES = 1 << 20;

  private final CallContext context;
  private final Batcher<Reply> replies = new Batcher<>();
  private final Map<String, Lane> lanes = new HashMap<>();

  /** The steps whose replies have yet to be sent. */
  private int unanswered;

  private CompletableFuture<Ack> room = completedFuture(Ack.DONE);
  private int lanesToKeep = 64;

  /** A step holds memory from its arrival until its reply is sent. */
  private record Job(
      Entry entry, Charge memory, @Nullable RuntimeException refusal, Consumer<Reply> group) {}

  private record Reply(ByteString bytes, Charge memory) {}

  /** One world's jobs, of which the first is running. Only that touches the loops. */
  private static final class Lane {
    final Deque<Job> jobs = new ArrayDeque<>(2);
    final Map<Long, StepLoop> loops = new HashMap<>(2);
    boolean used;
  }

  StepManyStream(CallContext context) {
    this.context = context;
    context.onEnd(this::discardReplies);
  }

  Source<akka.util.ByteString, NotUsed> run(Source<akka.util.ByteString, NotUsed> requests) {
    Source<akka.util.ByteString, NotUsed> reading =
        requests
            .mapAsync(
                1,
                request ->
                    context
                        .workOn(request.size(), () -> StepBatches.read(request.toArrayUnsafe()))
                        .thenCompose(this::accept))
            .concatLazy(Source.lazySingle(this::finish))
            .mapConcat(accepted -> List.of());
    return Sources.pullingLists(() -> replies.next().thenApply(this::join)).merge(reading);
  }

  /** Starts or queues a request's steps. Completes when the next request may be read. */
  private CompletableFuture<Ack> accept(List<Entry> entries) {
    int steps = (int) entries.stream().filter(entry -> entry.step() != null).count();
    count(steps);
    Consumer<Reply> group = replies.expect(steps);
    Relay.Parcel parcel = context.grid().relay().newParcel();
    entries.forEach(entry -> enqueue(admit(entry, group), parcel));
    parcel.send();
    forgetDeletedWorlds();
    return room();
  }

  private Ack finish() {
    replies.finish();
    return Ack.DONE;
  }

  private Job admit(Entry entry, Consumer<Reply> group) {
    Charge memory = context.accountOf(entry.world()).charge(Resource.IN_FLIGHT);
    try {
      memory.add(entry.step() == null ? 0 : entry.step().size());
      return new Job(entry, memory, null, group);
    } catch (Refusal full) {
      return new Job(
          new Entry(entry.world(), entry.stepper(), ByteString.EMPTY), memory, full, group);
    }
  }

  private void enqueue(Job job, Relay.Parcel parcel) {
    Lane lane;
    synchronized (this) {
      lane = lanes.computeIfAbsent(job.entry.world(), first -> new Lane());
      lane.used = true;
      lane.jobs.add(job);
      if (lane.jobs.size() > 1) {
        return;
      }
    }
    work(lane, job, parcel);
  }

  /** A loop, as jobs that end at once would otherwise fill the stack. */
  private void work(Lane lane, Job first, Relay.Parcel parcel) {
    for (Job job = first; job != null; job = advance(lane)) {
      CompletableFuture<?> done = run(lane, job, parcel);
      if (!done.isDone()) {
        Futures.always(
            done,
            () -> {
              Job next = advance(lane);
              if (next != null) {
                work(lane, next, parcel);
              }
            });
        return;
      }
    }
  }

  private synchronized @Nullable Job advance(Lane lane) {
    Job done = lane.jobs.remove();
    if (lane.jobs.isEmpty() && lane.loops.isEmpty()) {
      lanes.remove(done.entry.world());
    }
    return lane.jobs.peek();
  }

  private CompletableFuture<?> run(Lane lane, Job job, Relay.Parcel parcel) {
    Entry entry = job.entry;
    ByteString step = entry.step();
    if (step == null) {
      close(lane, entry.stepper());
      return completedFuture(Ack.DONE);
    }
    return Futures.<ByteString>attempt(
            () ->
                job.refusal != null
                    ? failedFuture(job.refusal)
                    : lane.loops
                        .computeIfAbsent(
                            entry.stepper(), first -> new StepLoop(context, entry.world()))
                        .step(step, parcel))
        .thenApply(response -> StepBatches.reply(entry, response))
        .exceptionally(
            failure -> {
              close(lane, entry.stepper());
              return StepBatches.error(entry, context.statusOfPart(entry.world(), failure));
            })
        .thenAccept(
            reply -> {
              job.memory.force(reply.size());
              job.group.accept(new Reply(reply, job.memory));
              if (context.hasEnded()) {
                job.memory.close();
              }
            });
  }

  private static void close(Lane lane, long stepper) {
    Optional.ofNullable(lane.loops.remove(stepper)).ifPresent(StepLoop::close);
  }

  private Optional<List<akka.util.ByteString>> join(List<Reply> batch) {
    List<akka.util.ByteString> messages = new ArrayList<>(1);
    for (int from = 0, to = 0; from < batch.size(); from = to) {
      int size = batch.get(to++).bytes.size();
      for (; to < batch.size() && size + batch.get(to).bytes.size() <= MESSAGE_BYTES; to++) {
        size += batch.get(to).bytes.size();
      }
      ByteBuffer message = ByteBuffer.allocate(size);
      batch.subList(from, to).forEach(reply -> reply.bytes.copyTo(message));
      messages.add(akka.util.ByteString.fromArrayUnsafe(message.array()));
    }
    batch.forEach(reply -> reply.memory.close());
    count(-batch.size());
    return batch.isEmpty() ? Optional.empty() : Optional.of(messages);
  }

  /** Notes steps that have come or been answered. */
  private synchronized void count(int steps) {
    unanswered += steps;
    if (unanswered < StepBatches.MOST_STEPS) {
      room.complete(Ack.DONE);
    } else if (room.isDone()) {
      room = new CompletableFuture<>();
    }
  }

  private synchronized CompletableFuture<Ack> room() {
    return room;
  }

  /** Nobody reads any more, and the steps that are left end soon. */
  private void discardReplies() {
    replies.finish();
    Futures.then(
        replies.next(),
        batch -> {
          batch.forEach(reply -> reply.memory.close());
          if (!batch.isEmpty()) {
            discardReplies();
          }
        },
        never -> {});
  }

  /**
   * A client need not close the loops of a match that is over. Now and then the unused ones are
   * looked up.
   */
  private void forgetDeletedWorlds() {
    List<String> unused = new ArrayList<>(0);
    synchronized (this) {
      if (lanes.size() < lanesToKeep) {
        return;
      }
      lanes.forEach(
          (world, lane) -> {
            if (!lane.used) {
              unused.add(world);
            }
            lane.used = false;
          });
      lanesToKeep = lanes.size() + Math.max(64, lanes.size() - unused.size());
    }
    for (String world : unused) {
      Futures.then(
          context.grid().worlds(world, "", 1),
          found -> {
            if (found.worlds().isEmpty() || !found.worlds().get(0).name().equals(world)) {
              forget(world);
            }
          },
          nextTime -> {});
    }
  }

  private synchronized void forget(String world) {
    Lane lane = lanes.get(world);
    if (lane != null && !lane.used && lane.jobs.isEmpty()) {
      lane.loops.values().forEach(StepLoop::close);
      lanes.remove(world);
    }
  }
}
