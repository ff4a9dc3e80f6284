package io.quadrat.server.rpc;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.call.Coordinator;
import io.quadrat.grid.call.Scan;
import io.quadrat.index.collider.Colliders;
import io.quadrat.server.convert.Replies;
import io.quadrat.v1.ScanRequest;
import io.quadrat.v1.ScanResponse;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One Scan call. Each page is a read of its own, with the time and memory of one. */
final class ScanStream {
  private final CallContext context;
  private final ScanRequest request;
  private volatile @Nullable Scan cursor;

  ScanStream(CallContext context, ScanRequest request) {
    this.context = context;
    this.request = request;
  }

  Source<ScanResponse, NotUsed> run() {
    String world = context.world("world", request.getWorld());
    return Sources.pullingLists(() -> context.read(world, 1, this::next));
  }

  private CompletableFuture<Optional<List<ScanResponse>>> next(Coordinator call) {
    Scan scan = cursor;
    if (scan == null) {
      scan =
          new Scan(
              new RequestReader(call).selection(request.getSelection()),
              context.charge(call.account(), Resource.IN_FLIGHT));
      cursor = scan;
    }
    Replies replies = new Replies(call.settings());
    return scan.next(call).thenApply(page -> page.map(colliders -> pages(colliders, replies)));
  }

  private static List<ScanResponse> pages(Colliders colliders, Replies replies) {
    return colliders.size() == 0
        ? List.of()
        : PageCutter.cut(
            ScanResponse.newBuilder().addAllColliders(replies.colliders(colliders)).build());
  }
}
