package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.protocol.CellProtocol.Reading;
import io.quadrat.grid.protocol.RegistryProtocol.Latecomers;
import io.quadrat.grid.protocol.RegistryProtocol.Recheck;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.Colliders;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/**
 * The states in which one call read its cells, and the cure for colliders that crossed between them
 * meanwhile.
 *
 * <p>If no cell has seen a crossing later than what was settled before the call began, each
 * collider was in the same cell for every read. Otherwise the registry is asked for those that
 * entered a cell after it was read. The caller adds them to its hits and drops repeats. That is one
 * more round trip at most, however fast colliders move. Not thread-safe.
 */
public final class CrossingCheck {
  private final View view;
  private final long[] settled;
  private final boolean[] doubted;
  private final Map<Integer, long[]> versions = new LinkedHashMap<>();

  public CrossingCheck(View view) {
    this.view = view;
    settled = view.settled();
    doubted = new boolean[settled.length];
  }

  public void add(int cell, Reading reading) {
    versions.putIfAbsent(cell, reading.versions());
    for (int registry = 0; registry < settled.length; registry++) {
      doubted[registry] |= reading.crossings()[registry] > settled[registry];
    }
  }

  public int cells() {
    return versions.size();
  }

  public boolean inDoubt() {
    return versions.size() > 1
        && IntStream.range(0, doubted.length).anyMatch(registry -> doubted[registry]);
  }

  /** The colliders that the reads may have missed, as they are now. */
  public CompletableFuture<CellIndex> latecomers(Coordinator call) {
    call.host().meters().rechecks.increment();
    int[] cells = versions.keySet().stream().mapToInt(Integer::intValue).toArray();
    return call.host()
        .messenger()
        .each(
            doubted.length,
            registry -> {
              if (!doubted[registry]) {
                return completedFuture(new Colliders(0));
              }
              long[] read = versions.values().stream().mapToLong(all -> all[registry]).toArray();
              return call.<Latecomers>read(
                      view.spec().registry(registry),
                      reply -> new Recheck(view.spec().generation(), cells, read, reply))
                  .thenApply(
                      late -> {
                        view.settle(registry, late.settled());
                        return late.colliders();
                      });
            })
        .thenApply(
            parts -> {
              CellIndex index = new CellIndex();
              parts.forEach(index::putAll);
              return index;
            });
  }
}
