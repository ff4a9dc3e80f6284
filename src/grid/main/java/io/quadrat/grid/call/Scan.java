package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.grid.protocol.RegistryProtocol.Looked;
import io.quadrat.grid.protocol.RegistryProtocol.Lookup;
import io.quadrat.grid.protocol.RegistryProtocol.Select;
import io.quadrat.grid.protocol.RegistryProtocol.Selected;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.collider.Selection;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/**
 * A cursor over a selection. It lists the ids of one hash range at a time and then fetches them
 * page by page, so a collider comes once however it moves and however slow the reader is. Not
 * thread-safe.
 */
public final class Scan {
  private static final int PAGE_IDS = 4096;
  private static final int PAGE_BYTES = 1 << 20;
  private static final int BYTES_A_ROW = PAGE_BYTES / PAGE_IDS;

  private final Selection selection;
  private final Charge memory;

  private int ranges;
  private int nextRange;
  private long[] ids = new long[0];
  private int done;

  /** What has been fetched and not yet given, as its large shapes fill several pages. */
  private Colliders rest = new Colliders(0);

  /** The charge lasts as long as the scan, and pays for the ids that it has listed. */
  public Scan(Selection selection, Charge memory) {
    this.memory = memory;
    this.selection = selection;
  }

  /** The next page, or empty at the end. */
  public CompletableFuture<Optional<Colliders>> next(Coordinator call) {
    if (rest.size() > 0) {
      return completedFuture(Optional.of(cut(rest)));
    }
    if (done < ids.length) {
      return call.attempt(view -> fetch(call, view.spec()))
          .thenApply(
              page -> {
                call.take((long) BYTES_A_ROW * page.colliders().size());
                done += page.done();
                return Optional.of(cut(page.colliders()));
              });
    }
    if (ranges > 0 && nextRange == ranges) {
      return completedFuture(Optional.empty());
    }
    return call.attempt(view -> list(call, view.spec())).thenCompose(listed -> next(call));
  }

  private Colliders cut(Colliders all) {
    int size = 0;
    for (long bytes = 0; size < all.size() && bytes < PAGE_BYTES; size++) {
      bytes += HeapSizes.ofVertices(all.body(size));
    }
    rest = all.pick(IntStream.range(size, all.size()).toArray());
    return rest.size() == 0 ? all : all.first(size);
  }

  private CompletableFuture<Ack> list(Coordinator call, WorldSpec spec) {
    // Registries only ever multiply, and their ranges nest. Fewer means that the world was cleared.
    if (spec.registries() < ranges) {
      nextRange = ranges;
      return completedFuture(Ack.DONE);
    }
    int index = ranges == 0 ? 0 : nextRange * (spec.registries() / ranges);
    return call.<Selected>read(
            spec.registry(index), reply -> new Select(spec.generation(), selection, reply))
        .thenApply(
            selected -> {
              if (ranges == 0) {
                call.account().requireRoomToBegin();
              }
              memory.resize((long) Long.BYTES * selected.ids().length);
              ranges = spec.registries();
              nextRange = index + 1;
              ids = selected.ids();
              done = 0;
              return Ack.DONE;
            });
  }

  private CompletableFuture<Looked> fetch(Coordinator call, WorldSpec spec) {
    int registries = spec.registries();
    if (registries > ranges
        && Arrays.stream(ids, done, Math.min(ids.length, done + 16))
                .map(id -> Ids.range(id, registries))
                .distinct()
                .count()
            > 1) {
      LongArrays.quickSort(
          ids,
          done,
          ids.length,
          (a, b) -> Integer.compare(Ids.range(a, registries), Ids.range(b, registries)));
    }
    int index = Ids.range(ids[done], registries);
    long[] page =
        Arrays.stream(ids, done, ids.length)
            .limit(PAGE_IDS)
            .takeWhile(id -> Ids.range(id, registries) == index)
            .toArray();
    return call.read(
        spec.registry(index),
        reply -> new Lookup(spec.generation(), page, selection, PAGE_BYTES, reply));
  }
}
