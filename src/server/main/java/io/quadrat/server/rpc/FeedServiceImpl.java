package io.quadrat.server.rpc;

import static io.quadrat.server.rpc.Access.Kind.EDIT;
import static io.quadrat.server.rpc.Access.Kind.MANAGE;
import static io.quadrat.server.rpc.Access.Kind.READ;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import io.quadrat.grid.actor.Host;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.WorldProtocol.AddFeed;
import io.quadrat.grid.protocol.WorldProtocol.DropFeed;
import io.quadrat.grid.protocol.WorldProtocol.Resolve;
import io.quadrat.grid.store.FeedLog;
import io.quadrat.index.visit.FeedSpec;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.FeedMessages;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.server.convert.Worlds;
import io.quadrat.v1.CreateFeedRequest;
import io.quadrat.v1.CreateFeedResponse;
import io.quadrat.v1.DeleteFeedRequest;
import io.quadrat.v1.DeleteFeedResponse;
import io.quadrat.v1.DeleteReaderRequest;
import io.quadrat.v1.DeleteReaderResponse;
import io.quadrat.v1.FeedService;
import io.quadrat.v1.ListFeedsRequest;
import io.quadrat.v1.ListFeedsResponse;
import io.quadrat.v1.ReadFeedRequest;
import io.quadrat.v1.ReadFeedResponse;
import io.quadrat.v1.StoreCursorRequest;
import io.quadrat.v1.StoreCursorResponse;
import java.util.Optional;
import java.util.concurrent.CompletionStage;

/** Makes, lists, reads and deletes feeds, for one call. */
public record FeedServiceImpl(CallContext context) implements FeedService {
  @Override
  @Access(MANAGE)
  public CompletionStage<CreateFeedResponse> createFeed(CreateFeedRequest request) {
    String world = context.world("feed.world", request.getFeed().getWorld());
    Host host = context.grid().host();
    host.requireProtocol(ProtocolVersion.OF_1_2, "feeds");
    return context
        .manage(world, Resolve::new)
        .thenApply(
            now ->
                BadField.in(
                    "feed",
                    () ->
                        FeedMessages.read(
                            request.getFeed(), new ShapeReader(now.settings(), context.limits()))))
        .thenCompose(
            feed ->
                host.raiseFormat(host.deadline())
                    .thenCompose(
                        raised ->
                            context.<WorldSpec>manage(world, reply -> new AddFeed(feed, reply)))
                    // A large world's first enters take a while.
                    .thenCompose(added -> context.onJob(world, Coordinator::flushEvents))
                    .thenApply(
                        entered ->
                            CreateFeedResponse.newBuilder()
                                .setFeed(FeedMessages.write(world, feed))
                                .build()));
  }

  @Override
  @Access(READ)
  public CompletionStage<ListFeedsResponse> listFeeds(ListFeedsRequest request) {
    String world = context.world("world", request.getWorld());
    return context
        .manage(world, Resolve::new)
        .thenCompose(
            spec ->
                log()
                    .states(world)
                    .thenCombine(
                        log().lags(world),
                        (states, lags) -> {
                          ListFeedsResponse.Builder list = ListFeedsResponse.newBuilder();
                          for (FeedSpec feed : spec.feeds()) {
                            Optional.ofNullable(states.get(feed.id()))
                                .ifPresent(
                                    state ->
                                        list.addFeeds(
                                            FeedMessages.write(world, feed, state, lags)));
                          }
                          return list.build();
                        }));
  }

  @Override
  @Access(MANAGE)
  public CompletionStage<DeleteFeedResponse> deleteFeed(DeleteFeedRequest request) {
    String world = context.world("world", request.getWorld());
    String name = Worlds.name("name", request.getName(), "feed");
    context.grid().host().requireProtocol(ProtocolVersion.OF_1_2, "feeds");
    return context
        .<WorldSpec>manage(world, reply -> new DropFeed(name, reply))
        .thenApply(dropped -> DeleteFeedResponse.getDefaultInstance());
  }

  @Override
  @Access(READ)
  public Source<ReadFeedResponse, NotUsed> readFeed(ReadFeedRequest request) {
    return new FeedStream(context, request).run();
  }

  /** It is no read, as it decides which events that reader gets. */
  @Override
  @Access(EDIT)
  public CompletionStage<StoreCursorResponse> storeCursor(StoreCursorRequest request) {
    context.newTicket().end(true);
    return context
        .inTime(
            log()
                .storeCursor(
                    context.world("world", request.getWorld()),
                    Worlds.name("name", request.getName(), "feed"),
                    Worlds.name("reader", request.getReader(), "reader"),
                    FeedMessages.cursor("cursor", request.getCursor()),
                    context.limits().feedReaders()))
        .thenApply(stored -> StoreCursorResponse.getDefaultInstance());
  }

  @Override
  @Access(EDIT)
  public CompletionStage<DeleteReaderResponse> deleteReader(DeleteReaderRequest request) {
    context.newTicket().end(true);
    return context
        .inTime(
            log()
                .deleteReader(
                    context.world("world", request.getWorld()),
                    Worlds.name("name", request.getName(), "feed"),
                    Worlds.name("reader", request.getReader(), "reader")))
        .thenApply(
            found -> {
              if (!found) {
                throw Refusal.notFound("the feed has no reader \"" + request.getReader() + "\"");
              }
              return DeleteReaderResponse.getDefaultInstance();
            });
  }

  private FeedLog log() {
    return context.grid().feeds();
  }
}
