package io.quadrat.server.rpc;

import static io.quadrat.server.rpc.Access.Kind.DELETE;
import static io.quadrat.server.rpc.Access.Kind.EDIT;
import static io.quadrat.server.rpc.Access.Kind.MANAGE;
import static io.quadrat.server.rpc.Access.Kind.READ;
import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.collect.Maps;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Reply;
import io.quadrat.grid.core.WorldSettings;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.RegistryProtocol;
import io.quadrat.grid.protocol.WorldProtocol.Clear;
import io.quadrat.grid.protocol.WorldProtocol.Delete;
import io.quadrat.grid.protocol.WorldProtocol.LayoutChange;
import io.quadrat.grid.protocol.WorldProtocol.Rebalance;
import io.quadrat.grid.protocol.WorldProtocol.Resolve;
import io.quadrat.grid.protocol.WorldProtocol.Update;
import io.quadrat.grid.store.Store;
import io.quadrat.index.time.Span;
import io.quadrat.server.convert.BadField;
import io.quadrat.server.convert.Replies;
import io.quadrat.server.convert.ShapeReader;
import io.quadrat.server.convert.Worlds;
import io.quadrat.v1.ClearWorldRequest;
import io.quadrat.v1.ClearWorldResponse;
import io.quadrat.v1.CreateWorldRequest;
import io.quadrat.v1.CreateWorldResponse;
import io.quadrat.v1.DeleteWorldRequest;
import io.quadrat.v1.DeleteWorldResponse;
import io.quadrat.v1.DescribeTreeRequest;
import io.quadrat.v1.DescribeTreeResponse;
import io.quadrat.v1.GetWorldRequest;
import io.quadrat.v1.GetWorldResponse;
import io.quadrat.v1.ListWorldsRequest;
import io.quadrat.v1.ListWorldsResponse;
import io.quadrat.v1.RebalanceWorldRequest;
import io.quadrat.v1.RebalanceWorldResponse;
import io.quadrat.v1.UpdateWorldRequest;
import io.quadrat.v1.UpdateWorldResponse;
import io.quadrat.v1.WorldService;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** Makes, lists, changes and deletes worlds, for one call. */
public record WorldServiceImpl(CallContext context) implements WorldService {
  @Override
  @Access(MANAGE)
  public CompletionStage<CreateWorldResponse> createWorld(CreateWorldRequest request) {
    return new CreateCall(context, request)
        .run()
        .thenApply(
            spec ->
                CreateWorldResponse.newBuilder().setWorld(Worlds.write(spec.settings())).build());
  }

  @Override
  @Access(READ)
  public CompletionStage<GetWorldResponse> getWorld(GetWorldRequest request) {
    return context.on(
        context.world("name", request.getName()),
        call ->
            call.counts()
                .thenApply(
                    counts -> {
                      Span span = Coordinator.spanOf(counts);
                      GetWorldResponse.Builder response =
                          GetWorldResponse.newBuilder()
                              .setWorld(Worlds.write(call.settings()))
                              .setColliderCount(
                                  counts.stream().mapToLong(RegistryProtocol.Counted::count).sum());
                      if (!span.isEmpty()) {
                        response.getHistoryBuilder().setFrom(span.from()).setTo(span.to());
                      }
                      return response.build();
                    }));
  }

  @Override
  @Access(READ)
  public CompletionStage<ListWorldsResponse> listWorlds(ListWorldsRequest request) {
    CompletableFuture<Collection<WorldAccount.Used>> usage =
        request.getUsage() ? context.grid().usage() : completedFuture(List.of());
    return page(request)
        .thenCombine(
            usage,
            (page, used) -> {
              Map<String, WorldAccount.Used> byName =
                  Maps.uniqueIndex(used, WorldAccount.Used::world);
              ListWorldsResponse.Builder list = ListWorldsResponse.newBuilder();
              for (WorldSettings world : page.worlds()) {
                list.addWorlds(Worlds.write(world));
                if (request.getUsage()) {
                  list.addUsage(
                      Worlds.write(
                          byName.getOrDefault(world.name(), new WorldAccount.Used("", 0, 0, 0))));
                }
              }
              return list.setNextPageToken(page.last()).build();
            });
  }

  private CompletableFuture<Store.Listing> page(ListWorldsRequest request) {
    String asked = request.getPrefix();
    String allowed = context.grant().prefix();
    String token = request.getPageToken();
    BadField.unless(token.isEmpty() || Worlds.isName(token), "page_token", "is not from a reply");
    String prefix = asked.startsWith(allowed) ? asked : allowed;
    if (!prefix.startsWith(asked) || !(prefix.isEmpty() || Worlds.isName(prefix))) {
      return completedFuture(new Store.Listing(List.of(), ""));
    }
    int size = request.getPageSize();
    return context
        .grid()
        .worlds(
            prefix,
            token,
            size <= 0 ? Integer.MAX_VALUE - 1 : Math.min(size, Integer.MAX_VALUE - 1));
  }

  @Override
  @Access(MANAGE)
  public CompletionStage<UpdateWorldResponse> updateWorld(UpdateWorldRequest request) {
    String name = context.world("name", request.getName());
    return context
        .manage(name, Resolve::new)
        .thenCompose(
            now -> {
              LayoutChange change =
                  Worlds.read(request, new ShapeReader(now.settings(), context.limits()));
              return context.<WorldSpec>manage(name, reply -> new Update(change, reply));
            })
        .thenApply(
            spec ->
                UpdateWorldResponse.newBuilder().setWorld(Worlds.write(spec.settings())).build());
  }

  @Override
  @Access(EDIT)
  public CompletionStage<ClearWorldResponse> clearWorld(ClearWorldRequest request) {
    return context
        .manageInTurn(
            context.world("name", request.getName()),
            (Reply<Ack> reply) -> new Clear(RequestReader.stamp(request.getOrder()), reply))
        .thenApply(done -> ClearWorldResponse.getDefaultInstance());
  }

  @Override
  @Access(DELETE)
  public CompletionStage<DeleteWorldResponse> deleteWorld(DeleteWorldRequest request) {
    return context
        .manageInTurn(
            context.world("name", request.getName()),
            (Reply<Ack> reply) -> new Delete(RequestReader.stamp(request.getOrder()), reply))
        .thenApply(
            done -> {
              context.grid().directory().forget(request.getName());
              return DeleteWorldResponse.getDefaultInstance();
            });
  }

  @Override
  @Access(MANAGE)
  public CompletionStage<RebalanceWorldResponse> rebalanceWorld(RebalanceWorldRequest request) {
    return context
        .manage(context.world("name", request.getName()), Rebalance::new)
        .thenApply(
            spec -> RebalanceWorldResponse.newBuilder().setCellCount(spec.cells().length).build());
  }

  @Override
  @Access(READ)
  public CompletionStage<DescribeTreeResponse> describeTree(DescribeTreeRequest request) {
    return context
        .on(context.world("name", request.getName()), Coordinator::describe)
        .thenApply(
            cells -> {
              DescribeTreeResponse.Builder tree = DescribeTreeResponse.newBuilder();
              cells.forEach(
                  cell ->
                      tree.addCellsBuilder()
                          .setBounds(Replies.rect(cell.bounds()))
                          .setDepth(cell.depth())
                          .setColliderCount(cell.colliders())
                          .setNode(cell.node()));
              return tree.build();
            });
  }
}
