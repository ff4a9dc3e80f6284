package io.quadrat.server.rpc;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.store.FeedCursor;
import io.quadrat.grid.store.FeedLog;
import io.quadrat.index.visit.ZoneEvent;
import io.quadrat.server.convert.Axes;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.FeedMessages;
import io.quadrat.server.convert.Worlds;
import io.quadrat.v1.ReadFeedRequest;
import io.quadrat.v1.ReadFeedResponse;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** One ReadFeed call. Each page is a read of its own, with the time and memory of one. */
final class FeedStream {
  /** A page's events as objects, and then as a message. */
  private static final int HEAP_A_BYTE = 8;

  private static final Duration REMINDER = Duration.ofSeconds(1);

  private static final Duration HEARTBEAT = Duration.ofSeconds(5);

  private final CallContext context;
  private final ReadFeedRequest request;
  private final FeedLog log;
  private final String world;
  private volatile long feed;
  private volatile @Nullable FeedCursor cursor;
  private volatile FeedLog.@Nullable Page last;
  private volatile CompletableFuture<Ack> news = completedFuture(Ack.DONE);

  /** The number of events after which a stream that does not follow ends. */
  private volatile long until;

  FeedStream(CallContext context, ReadFeedRequest request) {
    this.context = context;
    this.request = request;
    log = context.grid().feeds();
    world = context.world("world", request.getWorld());
    Worlds.name("name", request.getName(), "feed");
    if (!request.getReader().isEmpty()) {
      Worlds.name("reader", request.getReader(), "reader");
    }
    cursor = FeedMessages.cursor("after", request.getAfter());
    context.grid().host().requireProtocol(ProtocolVersion.OF_1_2, "feeds");
  }

  Source<ReadFeedResponse, NotUsed> run() {
    context.onEnd(this::stopWaiting);
    Source<ReadFeedResponse, NotUsed> replies = Sources.pulling(this::next);
    return request.getFollow() ? beating(replies) : replies;
  }

  /**
   * Only a write shows that a browser has left. An empty reply repeats the last cursor, so that a
   * reader may keep that of any reply.
   */
  private static Source<ReadFeedResponse, NotUsed> beating(
      Source<ReadFeedResponse, NotUsed> replies) {
    AtomicReference<ByteString> sent = new AtomicReference<>(ByteString.EMPTY);
    return replies
        .keepAlive(HEARTBEAT, ReadFeedResponse::getDefaultInstance)
        .map(
            reply ->
                reply.getCursor().isEmpty()
                    ? ReadFeedResponse.newBuilder().setCursor(sent.get()).build()
                    : reply)
        .filter(reply -> !reply.getCursor().isEmpty())
        .map(
            reply -> {
              sent.set(reply.getCursor());
              return reply;
            });
  }

  private CompletableFuture<Optional<ReadFeedResponse>> next() {
    FeedLog.Page page = last;
    if (page == null) {
      return open().thenCompose(opened -> read()).thenApply(Optional::of);
    }
    long done = requireNonNull(cursor).events();
    if (done >= page.total() && !page.ended().isEmpty()) {
      throw Refusal.exhausted(
          "the feed has ended, as " + page.ended() + "; then delete it, and make it again");
    }
    if (done >= until) {
      return completedFuture(Optional.empty());
    }
    news = done < page.total() ? completedFuture(Ack.DONE) : log.awaitNews(feed, done);
    if (context.hasEnded()) {
      stopWaiting();
    }

    return news.thenCompose(more -> read())
        .thenCompose(
            reply -> reply.getEventsCount() == 0 ? next() : completedFuture(Optional.of(reply)));
  }

  private void stopWaiting() {
    news.completeExceptionally(Status.CANCELLED.asRuntimeException());
  }

  private CompletableFuture<Ack> open() {
    return context
        .on(
            world,
            call -> request.getFollow() ? completedFuture(List.<Ack>of()) : call.flushEvents())
        .thenCompose(
            flushed -> context.inTime(log.open(world, request.getName(), request.getReader())))
        .thenApply(
            opened -> {
              feed = opened.feed();
              cursor = cursor == null ? opened.cursor() : cursor;
              if (request.getFollow()) {
                keepWorldAwake();
              }
              return Ack.DONE;
            });
  }

  /** Only a world in memory records expiries and dwells. */
  private void keepWorldAwake() {
    Host host = context.grid().host();
    if (!context.hasEnded()) {
      Futures.always(context.grid().directory().view(world, host.deadline()), () -> {});
      host.messenger().schedule(REMINDER, this::keepWorldAwake);
    }
  }

  private CompletableFuture<ReadFeedResponse> read() {
    return context.read(
        world,
        1,
        call ->
            call.resume(call.host().messenger().within(call.deadline(), log.read(feed, cursor)))
                .thenApply(page -> reply(page, call)));
  }

  private ReadFeedResponse reply(FeedLog.Page page, Coordinator call) {
    Axes axes = new Axes(call.settings().yUp());
    ReadFeedResponse.Builder reply = ReadFeedResponse.newBuilder();
    FeedCursor at = page.start();
    for (FeedLog.Chunk chunk : page.chunks()) {
      FeedCursor end = chunk.end();
      if (end.events() > at.events()) {
        call.take((long) HEAP_A_BYTE * chunk.content().length);
        List<ZoneEvent> events = chunk.events(feed);
        long before = end.events() - events.size();
        BadField.unless(at.events() >= before, "after", "is not a cursor from a reply");
        for (long number = at.events() + 1; number <= end.events(); number++) {
          reply.addEvents(
              FeedMessages.write(
                  events.get((int) (number - before - 1)),
                  new FeedCursor(number, end.stamp()),
                  axes));
        }
        at = end;
      }
    }
    if (last == null) {
      until = request.getFollow() ? Long.MAX_VALUE : page.total();
    }
    cursor = at;
    last = new FeedLog.Page(at, List.of(), page.total(), page.ended());
    return reply.setCursor(FeedMessages.write(at)).build();
  }
}
