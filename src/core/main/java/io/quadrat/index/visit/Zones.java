package io.quadrat.index.visit;

import io.quadrat.geometry.Shape;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.cell.RowList;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.work.Deadline;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A world's feeds, and a copy of all their zones. Not thread-safe. */
public final class Zones {
  final boolean onGlobe;
  private final RowList rows = new RowList();
  private CellIndex index = new CellIndex();
  private FeedSpec[] feeds = {};
  private int layers;
  private int visitorLayers;
  private @Nullable FeedSpec comparing;

  public Zones(boolean onGlobe) {
    this.onGlobe = onGlobe;
  }

  /** If the zones are now on other layers, it forgets them all, and returns true. */
  public boolean adopt(List<FeedSpec> all) {
    int before = layers;
    layers = FeedSpec.zoneLayers(all);
    index = layers == before ? index : new CellIndex();
    feeds = all.toArray(FeedSpec[]::new);
    visitorLayers = all.stream().mapToInt(FeedSpec::visitorLayers).reduce(0, (a, b) -> a | b);
    return layers != before;
  }

  /** Stops a feed, and leaves the zones as they are. */
  public void drop(long feed) {
    feeds = Stream.of(feeds).filter(each -> each.id() != feed).toArray(FeedSpec[]::new);
  }

  /** Those of all zones. */
  public int layers() {
    return layers;
  }

  public boolean takesAsVisitor(Attributes attributes) {
    return (attributes.layers() & visitorLayers) != 0;
  }

  public List<FeedSpec> feeds() {
    return List.of(feeds);
  }

  public @Nullable FeedSpec feed(long id) {
    for (FeedSpec feed : feeds) {
      if (feed.id() == id) {
        return feed;
      }
    }
    return null;
  }

  /** The feed whose zone was last handed out, to blame if that takes too long. */
  public Optional<FeedSpec> comparing() {
    return Optional.ofNullable(comparing);
  }

  public boolean has(long id) {
    return index.find(id) >= 0;
  }

  public long[] ids() {
    return index.rows().ids();
  }

  /**
   * Adds, replaces and removes zones. Each whose visits may have changed is handed on, as it was
   * and as it is.
   */
  public void change(Colliders put, long[] removed, Consumer<Collider> changed) {
    for (long id : removed) {
      Optional.ofNullable(find(id)).ifPresent(changed);
      index.remove(id);
    }
    for (int row = 0; row < put.size(); row++) {
      Collider old = find(put.id(row));
      Collider now = put.get(row);
      if (old == null || !isAlike(old, now)) {
        Optional.ofNullable(old).ifPresent(changed);
        changed.accept(now);
      }
    }
    index.putAll(put);
  }

  /**
   * About its heap, where so large a share of the shapes and attributes is not the registry's own.
   */
  public long bytes(double foreign) {
    return (long) HeapSizes.INDEXED * index.size() + (long) (foreign * index.objectBytes());
  }

  /**
   * Hands on each pair of a zone whose bounding box touches a box, and a feed in which a visitor
   * could visit it.
   */
  void near(Shape box, long visitor, Attributes attributes, BiConsumer<FeedSpec, Collider> each) {
    Colliders all = index.rows();
    rows.clear();
    index.search(box, rows);
    for (int i = 0; i < rows.size; i++) {
      int row = rows.items[i];
      Deadline.checkpoint();
      for (FeedSpec feed : feeds) {
        if (all.id(row) != visitor && feed.pairs(all.attributes(row), attributes)) {
          comparing = feed;
          each.accept(feed, all.get(row));
        }
      }
    }
  }

  /** A visit's zone, or null if that is gone, or no longer concerns the visitor. */
  @Nullable Collider zoneOf(Visit visit, Attributes visitor) {
    int row = index.find(visit.zone());
    FeedSpec feed = feed(visit.feed());
    comparing = feed;
    return row >= 0 && feed != null && feed.pairs(index.rows().attributes(row), visitor)
        ? index.rows().get(row)
        : null;
  }

  private @Nullable Collider find(long id) {
    int row = index.find(id);
    return row < 0 ? null : index.rows().get(row);
  }

  private static boolean isAlike(Collider a, Collider b) {
    return a.shape().equals(b.shape())
        && a.attributes().layers() == b.attributes().layers()
        && a.attributes().expiresAt() == b.attributes().expiresAt()
        && a.attributes().properties().equals(b.attributes().properties());
  }
}
