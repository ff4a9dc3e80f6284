package io.quadrat.grid.call;

import com.google.common.base.Suppliers;
import io.quadrat.grid.core.WorldSpec;
import io.quadrat.index.tree.Layout;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Supplier;

/** What one node knows about one generation of a world. Thread-safe. */
public final class View {
  private final WorldSpec spec;
  private final Layout layout;
  private final AtomicLongArray settled;
  private final Supplier<RecentMoves> recentMoves = Suppliers.memoize(RecentMoves::new);

  private volatile String node = "";

  public View(WorldSpec spec) {
    this.spec = spec;
    layout = spec.layout();
    settled = new AtomicLongArray(spec.registries());
  }

  public WorldSpec spec() {
    return spec;
  }

  public Layout layout() {
    return layout;
  }

  /** For each registry, a version that all cells are known to have. */
  public long[] settled() {
    long[] versions = new long[settled.length()];
    Arrays.setAll(versions, settled::get);
    return versions;
  }

  /** Where a small world was last found, or "". */
  public String node() {
    return node;
  }

  public void setNode(String address) {
    node = address;
  }

  RecentMoves recentMoves() {
    return recentMoves.get();
  }

  void settle(int registry, long version) {
    settled.accumulateAndGet(registry, version, Math::max);
  }

  public boolean isOf(WorldSpec other) {
    return spec.id() == other.id() && spec.generation() == other.generation();
  }
}
