package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.quadrat.grid.codec.ColliderCodec;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.RegistryProtocol.CheckPatches;
import io.quadrat.grid.protocol.RegistryProtocol.CheckWrite;
import io.quadrat.grid.protocol.RegistryProtocol.Write;
import io.quadrat.grid.protocol.RegistryProtocol.Written;
import io.quadrat.grid.protocol.Report;
import io.quadrat.grid.protocol.Room;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.time.Span;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Splits a batch by registry. A part is sent again only when it is certain that it was not applied.
 */
public record WriteCall(Coordinator call, WriteQueue.Ticket ticket, WriteStamp clientStamp) {
  /** A write with a stamp of its client needs none of its connection, and waits for no other. */
  public CompletableFuture<Report> run(Changes changes) {
    return run(changes, () -> completedFuture(Ack.DONE));
  }

  /** The check runs when the write's turn has come, and may refuse it with nothing changed. */
  public CompletableFuture<Report> run(Changes changes, Supplier<CompletableFuture<Ack>> check) {
    return run(changes, new long[0], check);
  }

  /**
   * Takes the turn for some more ids too, whose moves the caller may {@link #send} once this has
   * completed. Empty changes without a time then cost no message.
   */
  public CompletableFuture<Report> run(
      Changes changes, long[] alsoMoving, Supplier<CompletableFuture<Ack>> check) {
    boolean needless = alsoMoving.length > 0 && changes.isEmpty() && changes.time() == null;
    return turn(Footprint.of(changes, alsoMoving))
        .thenCompose(turn -> checkTime(changes.time()))
        .thenCompose(timely -> check.get())
        .thenCompose(passed -> call.attempt(view -> checkParts(view, changes)))
        .thenCompose(checked -> call.attempt(view -> checkPatches(view, changes)))
        .thenCompose(checked -> raiseFormatFor(changes))
        .thenCompose(
            raised ->
                needless
                    ? completedFuture(Report.sum(List.of()))
                    : sendInTurn(Stages.of(changes, call.view().spec())));
  }

  private CompletableFuture<Report> sendInTurn(List<Changes> stages) {
    CompletableFuture<Report> first = send(stages.get(0));
    return stages.size() == 1
        ? first
        : first.thenCompose(
            done ->
                sendInTurn(stages.subList(1, stages.size()))
                    .exceptionallyCompose(
                        failure ->
                            failedFuture(
                                Refusal.is(failure, Refusal.Code.RESOURCE_EXHAUSTED)
                                    ? Refusal.of(failure).inPart(Refusal.Code.RESOURCE_EXHAUSTED)
                                    : failure))
                    .thenApply(rest -> Report.sum(List.of(done, rest))));
  }

  /** A save would come too late: by then a node that cannot read the rows may have joined. */
  private CompletableFuture<Ack> raiseFormatFor(Changes changes) {
    Collider create = changes.fixes().create();
    if (ColliderCodec.isInSecondFormat(changes.put())
        && changes.fixes().observed().length == 0
        && (create == null || !create.attributes().isOneWayOrGrouped())) {
      return completedFuture(Ack.DONE);
    }
    return call.resume(call.host().raiseFormat(call.deadline()));
  }

  /** All registries are asked before any writes. One that is alone sees to it itself. */
  private CompletableFuture<Ack> checkTime(@Nullable Double time) {
    if (time == null
        || (Double.isFinite(time)
            && (call.settings().history() == 0 || call.view().spec().registries() == 1))) {
      return completedFuture(Ack.DONE);
    }
    return call.counts()
        .thenApply(
            counts -> {
              Span span = Coordinator.spanOf(counts);
              if (!Double.isFinite(time)) {
                throw Refusal.invalid(
                    "changes.time: is " + time + ", and must be finite; " + call.describe(span));
              }
              if (counts.stream().anyMatch(each -> time < each.span().to())) {
                throw Changes.backward(time, span);
              }
              return Ack.DONE;
            });
  }

  private boolean isStamped() {
    return clientStamp.writer() != 0;
  }

  private CompletableFuture<Ack> turn(Footprint footprint) {
    if (isStamped()) {
      ticket.declare(call.settings().name(), footprint);
      return completedFuture(Ack.DONE);
    }
    return call.resume(ticket.turn(call.settings().name(), footprint, call.deadline()));
  }

  /** Only a registry sees a clash of keys or a lack of room, so all are asked before any writes. */
  private CompletableFuture<List<Ack>> checkParts(View view, Changes changes) {
    WorldSpec spec = view.spec();
    if ((spec.registries() == 1 && spec.feeds().isEmpty())
        || (changes.put().size() == 0 && spec.settings().history() == 0)) {
      return completedFuture(List.of());
    }
    List<Changes> parts =
        Stages.of(changes, spec).stream()
            .flatMap(stage -> stage.split(spec.registries()).stream())
            .toList();
    if (parts.stream().filter(part -> isNews(part, spec)).count() <= 1) {
      return completedFuture(List.of());
    }
    return call.host()
        .messenger()
        .each(
            parts.size(),
            index ->
                isNews(parts.get(index), spec)
                    ? checkPart(spec, index % spec.registries(), parts.get(index))
                    : completedFuture(Ack.DONE));
  }

  private CompletableFuture<Ack> checkPart(WorldSpec spec, int index, Changes part) {
    Colliders put = part.put();
    int[] keyed =
        IntStream.range(0, put.size())
            .filter(row -> !put.attributes(row).key().isEmpty())
            .toArray();
    long[] ids = Arrays.stream(keyed).mapToLong(put::id).toArray();
    List<String> keys = Arrays.stream(keyed).mapToObj(row -> put.attributes(row).key()).toList();
    Room room = Room.of(part);
    return call.read(
        spec.registry(index), reply -> new CheckWrite(spec.generation(), ids, keys, room, reply));
  }

  /**
   * Only a registry knows how large a patched collider gets. One that writes alone checks itself.
   */
  private CompletableFuture<List<Ack>> checkPatches(View view, Changes changes) {
    WorldSpec spec = view.spec();
    if ((spec.registries() == 1 && spec.feeds().isEmpty())
        || changes.patches().stream()
            .allMatch(patch -> patch.set().isEmpty() && patch.shape() == null)) {
      return completedFuture(List.of());
    }
    List<Changes> parts = changes.split(spec.registries());
    if (parts.stream().filter(part -> isNews(part, spec)).count() == 1
        && Stages.of(changes, spec).size() == 1) {
      return completedFuture(List.of());
    }
    return call.host()
        .messenger()
        .each(
            parts.size(),
            index ->
                parts.get(index).patches().isEmpty()
                    ? completedFuture(Ack.DONE)
                    : call.read(
                        spec.registry(index),
                        reply ->
                            new CheckPatches(
                                spec.generation(), parts.get(index).upToPatches(), reply)));
  }

  /** Every history needs every tick. */
  private static boolean isNews(Changes part, WorldSpec spec) {
    return !part.isEmpty() || (part.time() != null && spec.settings().history() > 0);
  }

  /** Sends a batch with no further check. Its ids must be among those that the turn is for. */
  public CompletableFuture<Report> send(Changes changes) {
    View view = call.view();
    List<Changes> parts = changes.split(view.spec().registries());
    IntArrayList concerned = new IntArrayList(parts.size());
    for (int index = 0; index < parts.size(); index++) {
      // An empty batch still has to learn whether the world exists.
      if (isNews(parts.get(index), view.spec()) || (index == 0 && changes.isEmpty())) {
        concerned.add(index);
      }
    }
    return call.host()
        .messenger()
        .each(
            concerned.size(),
            i -> deliver(view, concerned.getInt(i), parts.get(concerned.getInt(i))))
        .thenApply(Report::sum);
  }

  private CompletableFuture<Report> deliver(View view, int index, Changes part) {
    return sendPart(view, index, part)
        .exceptionallyCompose(
            failure ->
                // Another write of the connection has failed meanwhile, but this one is still
                // wanted.
                Refusal.is(failure, Refusal.Code.ABORTED) && !isStamped()
                    ? send(part)
                    : call.recover(failure, view, () -> send(part)));
  }

  private CompletableFuture<Report> sendPart(View view, int index, Changes part) {
    // Read before the deadline is: a write that has failed must never get the raised sequence.
    WriteStamp stamp =
        part.isEmpty() ? WriteStamp.NONE : isStamped() ? clientStamp : ticket.stamp();
    return call.resume(
            call.host()
                .messenger()
                .to(view.spec().registry(index))
                .<Written>ask(
                    reply -> new Write(view.spec().generation(), part, stamp, reply),
                    call.deadline()))
        .thenCompose(
            written -> {
              if (written.settled() == 0) {
                return sendPart(view, index, Changes.NONE).thenApply(barrier -> written.report());
              }
              view.settle(index, written.settled());
              return completedFuture(written.report());
            });
  }
}
