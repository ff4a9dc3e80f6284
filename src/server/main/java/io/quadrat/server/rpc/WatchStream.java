package io.quadrat.server.rpc;

import akka.NotUsed;
import akka.stream.KillSwitches;
import akka.stream.SharedKillSwitch;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import io.grpc.Status;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.watch.Events;
import io.quadrat.grid.watch.Interest;
import io.quadrat.grid.watch.Subscription;
import io.quadrat.index.collider.Collider;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.QueryReader;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.security.Grant;
import io.quadrat.v1.WatchManyRequest;
import io.quadrat.v1.WatchManyResponse;
import io.quadrat.v1.WatchRequest;
import io.quadrat.v1.WatchResponse;
import io.quadrat.v1.WatchSpec;
import io.quadrat.v1.WatchUpdate;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/** One Watch or WatchMany stream. It stays open when the client has finished sending. */
final class WatchStream {
  private final CallContext context;
  private final CompletableFuture<Subscription> subscription = new CompletableFuture<>();
  private final SharedKillSwitch updates = KillSwitches.shared("updates");
  private String world = "";
  private volatile Replies replies = Replies.PLANAR;

  WatchStream(CallContext context) {
    this.context = context;
  }

  Source<WatchResponse, NotUsed> one(Source<WatchRequest, NotUsed> requests) {
    return run(
        requests.mapAsync(
            1,
            request -> {
              WatchSpec.Builder spec =
                  WatchSpec.newBuilder()
                      .setRegion(request.getRegion())
                      .setFilter(request.getFilter())
                      .setGeofence(request.getGeofence())
                      .setCrossings(request.getCrossings())
                      .setMaxRate(request.getMaxRate());
              WatchSpec only =
                  (request.hasFollow() ? spec.setFollow(request.getFollow()) : spec).build();
              return change(
                  request.getWorld(), List.of(), reader -> Map.of(0L, reader.watch(only)));
            }),
        updates ->
            updates.stream().flatMap(events -> PageCutter.cut(response(events)).stream()).toList());
  }

  private WatchResponse response(Events events) {
    WatchUpdate update = update(events, replies::brief);
    return WatchResponse.newBuilder()
        .addAllEntered(update.getEnteredList())
        .addAllMoved(update.getMovedList())
        .addAllExited(update.getExitedList())
        .addAllExitedKeys(update.getExitedKeysList())
        .addAllCrossed(update.getCrossedList())
        .setMore(events.more())
        .build();
  }

  /** A large shape comes with its vertices only where those are new. */
  private WatchUpdate update(Events events, Function<Collider, io.quadrat.v1.Collider> brief) {
    Function<Collider, io.quadrat.v1.Collider> present =
        collider ->
            !events.reshaped().isEmpty() && events.reshaped().contains(collider.id())
                ? replies.collider(collider, true)
                : brief.apply(collider);
    WatchUpdate.Builder update =
        WatchUpdate.newBuilder()
            .setId(events.watch())
            .setMore(events.more())
            .addAllExitedKeys(events.exitedKeys());
    for (int row = 0; row < events.entered().size(); row++) {
      update.addEntered(present.apply(events.entered().get(row)));
    }
    for (int row = 0; row < events.moved().size(); row++) {
      update.addMoved(present.apply(events.moved().get(row)));
    }
    for (int row = 0; row < events.crossed().size(); row++) {
      update.addCrossed(replies.brief(events.crossed().get(row)));
    }
    for (long id : events.exited()) {
      update.addExited(id);
    }
    return update.build();
  }

  Source<WatchManyResponse, NotUsed> many(Source<WatchManyRequest, NotUsed> requests) {
    return run(
        requests.mapAsync(
            1,
            request ->
                change(
                    request.getWorld(),
                    request.getRemoveList(),
                    reader -> {
                      Map<Long, Interest> set = new LinkedHashMap<>();
                      BadField.each(
                              "set",
                              request.getSetList(),
                              spec -> Map.entry(spec.getId(), reader.watch(spec)))
                          .forEach(entry -> set.put(entry.getKey(), entry.getValue()));
                      return set;
                    })),
        updates -> PageCutter.cut(response(updates)));
  }

  private WatchManyResponse response(List<Events> updates) {
    // A collider is often in several watches, and in one state throughout a message.
    Long2ObjectOpenHashMap<io.quadrat.v1.Collider> built = new Long2ObjectOpenHashMap<>();
    WatchManyResponse.Builder response = WatchManyResponse.newBuilder();
    updates.forEach(
        events ->
            response.addUpdates(
                update(
                    events,
                    collider ->
                        built.computeIfAbsent(collider.id(), id -> replies.brief(collider)))));
    return response.build();
  }

  private CompletionStage<Ack> change(
      String named, List<Long> remove, Function<QueryReader, Map<Long, Interest>> read) {
    world = context.streamWorld(world, named, Grant.Level.READ, "watch");
    return context.on(
        world,
        call -> {
          Map<Long, Interest> set = read.apply(new QueryReader(new RequestReader(call).shapes()));
          if (!subscription.isDone()) {
            replies = new Replies(call.settings());
            Subscription opened = context.grid().subscribe(call.view().spec());
            if (!subscription.complete(opened)) {
              opened.close();
            }
          }
          return subscription.thenCompose(watches -> watches.change(remove, set));
        });
  }

  /** The requests run beside the updates, and end those only if one fails or there was none. */
  private <T> Source<T, NotUsed> run(
      Source<Ack, NotUsed> changes, Function<List<Events>, List<T>> pages) {
    context.onEnd(this::close);
    Sink<Ack, NotUsed> requests =
        Sink.onComplete(
            outcome -> {
              if (outcome.isFailure()) {
                updates.abort(outcome.failed().get());
              } else if (!subscription.isDone()) {
                updates.abort(Refusal.invalid("the stream ended without a request"));
              }
            });
    Source<T, NotUsed> replies = Sources.pullingLists(() -> next(pages)).via(updates.flow());
    return changes.via(Flow.fromSinkAndSource(requests, replies));
  }

  private <T> CompletableFuture<Optional<List<T>>> next(Function<List<Events>, List<T>> pages) {
    return subscription
        .thenCompose(Subscription::next)
        .thenApplyAsync(
            events -> Optional.of(pages.apply(events)),
            task -> context.account().work.threads.execute(task));
  }

  private void close() {
    RuntimeException ended = Status.CANCELLED.asRuntimeException();
    // A closed subscription would leave a reader waiting for ever.
    updates.abort(ended);
    subscription.completeExceptionally(ended);
    Futures.then(subscription, Subscription::close, never -> {});
  }
}
