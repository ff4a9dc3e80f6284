package io.quadrat.grid.store;

import io.quadrat.geometry.Shape;
import io.quadrat.grid.codec.ColliderCodec;
import io.quadrat.grid.codec.RegionCodec;
import io.quadrat.grid.core.Address;
import io.quadrat.index.collider.ByteSizes;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import java.time.Duration;
import java.util.BitSet;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One write of a registry. After a failure, the next must be whole.
 *
 * @param firstPage the number after those of the registry's earlier pages
 * @param whole whether it holds all the colliders, and so replaces the earlier pages
 * @param posed the rows whose vertices are stored already, so that their pose is enough
 * @param outdated whether it holds nothing, and marks that the colliders are only in memory
 * @param fences the sequences that writers have reached since the last save
 * @param journal fixes, visits and events
 * @param compaction a whole save that follows it. That has nothing new, so it may take many steps
 *     where this must be one.
 */
public record Save(
    Address.OfRegistry registry,
    long incarnation,
    long firstPage,
    boolean whole,
    long[] removed,
    Colliders put,
    Map<Long, Long> fences,
    BitSet posed,
    boolean outdated,
    Journal journal,
    @Nullable Save compaction) {
  /** How long a writer's sequence is remembered. No write that was given up lives that long. */
  public static final Duration FENCES_LAST = Duration.ofMinutes(10);

  /** The heap of vertices that take about as much of a page as a bare point. */
  public static final int BYTES_AN_ENTRY = 40;

  private static final int SAMPLE = 16;

  /**
   * How it went.
   *
   * @param fenced it was not written, as the registry has a successor or its world is gone
   * @param pages how many page numbers it has used up
   */
  public record Outcome(boolean fenced, long pages) {}

  public Save(
      Address.OfRegistry registry,
      long incarnation,
      long firstPage,
      boolean whole,
      long[] removed,
      Colliders put,
      Map<Long, Long> fences) {
    this(
        registry,
        incarnation,
        firstPage,
        whole,
        removed,
        put,
        fences,
        new BitSet(),
        false,
        Journal.NONE,
        null);
  }

  public static Save marking(Address.OfRegistry registry, long incarnation, long firstPage) {
    return new Save(
        registry,
        incarnation,
        firstPage,
        true,
        new long[0],
        new Colliders(0),
        Map.of(),
        new BitSet(),
        true,
        Journal.NONE,
        null);
  }

  public Save followedBy(Save next) {
    return new Save(
        registry,
        incarnation,
        firstPage,
        whole,
        removed,
        put,
        fences,
        posed,
        outdated,
        journal,
        next);
  }

  Save later(long pages) {
    return new Save(
        registry,
        incarnation,
        firstPage + pages,
        whole,
        removed,
        put,
        fences,
        posed,
        outdated,
        journal,
        compaction);
  }

  /** How many rows of bare points a shape's vertices weigh as much as. */
  public static long entriesOf(@Nullable Shape body) {
    return HeapSizes.ofVertices(body) / BYTES_AN_ENTRY;
  }

  /** The earliest storage format that can hold it. */
  int format() {
    return journal.rows() > 0 || !ColliderCodec.isInSecondFormat(put)
        ? 3
        : isInFirstFormat() ? 1 : 2;
  }

  private boolean isInFirstFormat() {
    return put.onlyPoints()
        || IntStream.range(0, put.size())
            .mapToObj(put::shape)
            .allMatch(RegionCodec::isInFirstFormat);
  }

  /** About its size in pages, from a sample of its rows. */
  long bytes() {
    long vertices =
        put.onlyPoints()
            ? 0
            : IntStream.range(0, put.size())
                .mapToLong(row -> posed.get(row) ? 0 : HeapSizes.ofVertices(put.body(row)))
                .sum();
    int stride = 1 + put.size() / SAMPLE;
    long rows = 0;
    for (int row = 0; row < put.size(); row += stride) {
      rows += (ByteSizes.of(put, row) - 15L) * stride;
    }
    return 256 + 8L * removed.length + rows + vertices + journal.bytes();
  }
}
