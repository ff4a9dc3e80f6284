package io.quadrat.grid.watch;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Region;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.ByteSizes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import io.quadrat.index.collider.Keys;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What is inside one watch, and how that differs from what its client has been told. */
final class Watch {
  private static final int HAD = 1;
  private static final int HAD_NOT = 2;

  /** With its entries in the mirror's indexes. */
  private static final int OWN_BYTES = 1400;

  private static final int BYTES_A_TILE = 100;

  /** An entry in one of its tables. */
  private static final int BYTES_AN_ID = 16;

  final long id;
  final long slot;
  LongSet inside = new LongOpenHashSet(4);
  private final Consumer<Watch> onNews;
  private final Consumer<Watch> onHeld;

  /** For each id with news, whether the client has it. So it never outgrows the two sets of ids. */
  private Long2IntOpenHashMap news = new Long2IntOpenHashMap(4);

  /** Those that its client does not have, and whose ways have touched it. */
  private final Long2ObjectLinkedOpenHashMap<Collider> touched =
      new Long2ObjectLinkedOpenHashMap<>(0);

  final HeldExits heldExits = new HeldExits();
  private final Keys exitKeys = new Keys();
  private final LongSet reshaped = new LongOpenHashSet(0);
  final Deadline life;
  private final Charge memory;
  private int tiles;

  private long afforded;
  private boolean listed;
  private long nextUpdate = System.nanoTime();

  /** The settings in force, and their region now; null while it holds nothing. */
  @Nullable Interest interest;

  @Nullable Region region;

  /**
   * The latest settings, and the revision of the coverage that the mirror must reach before they
   * count.
   */
  Interest wanted;

  long needsRevision;

  /** Set once its world cannot afford it. It then holds nothing. */
  @Nullable Refusal failure;

  Watch(
      long id,
      long slot,
      Interest wanted,
      Charge memory,
      Deadline life,
      Consumer<Watch> onNews,
      Consumer<Watch> onHeld) {

    this.memory = memory;
    this.life = life;
    this.id = id;
    this.slot = slot;
    this.wanted = wanted;
    this.onNews = onNews;
    this.onHeld = onHeld;
  }

  /** Charges its world for so many entries in its tables, or fails and returns false. */
  boolean afford(long ids) {
    try {
      if (failure == null) {
        memory.resize(OWN_BYTES + wanted.bytes() + (long) BYTES_A_TILE * tiles + BYTES_AN_ID * ids);
        afforded = ids;
      }
    } catch (Refusal tooMuch) {
      fail(tooMuch);
    }
    return failure == null;
  }

  /** The same for new settings, whose region has so many tiles. */
  boolean want(Interest next, int count) {
    wanted = next;
    tiles = count;
    return afford(afforded);
  }

  private long entries() {
    return inside.size() + news.size() + 4L * touched.size();
  }

  void establish() {
    memory.establish();
  }

  void fail(Refusal cause) {
    failure = cause;
    close();
    announce();
  }

  void close() {
    inside = new LongOpenHashSet(0);
    news = new Long2IntOpenHashMap(0);
    touched.clear();
    heldExits.clear();
    memory.close();
  }

  /** A collider has changed, and is now inside or not. */
  void see(long collider, boolean isInside) {
    long size = entries();
    if (failure != null || (size > afforded && !afford(size + size / 4 + 4))) {
      return;
    }
    boolean was = isInside ? !inside.add(collider) : inside.remove(collider);
    if (was == isInside && (!was || requireNonNull(interest).geofence())) {
      return;
    }
    news.putIfAbsent(collider, was ? HAD : HAD_NOT);
    if (!isInside && news.get(collider) == HAD_NOT) {
      news.remove(collider);
    } else if (isInside) {
      heldExits.remove(collider);
    } else if (wanted.follow() != null) {
      heldExits.add(collider);
      onHeld.accept(this);
    }
    announce();
  }

  /** Whether its client has a collider. */
  boolean isKnown(long collider) {
    return news.containsKey(collider) ? news.get(collider) == HAD : inside.contains(collider);
  }

  void touched(Collider collider) {
    long size = entries();
    if (failure == null && (size <= afforded || afford(size + size / 4 + 4))) {
      touched.put(collider.id(), collider);
      announce();
    }
  }

  /** Notes the key of a collider that may have exited, as the mirror is about to lose it. */
  void name(long collider, String key) {
    if (!key.isEmpty() && !inside.contains(collider) && news.containsKey(collider)) {
      exitKeys.put(collider, key);
    }
  }

  /** A collider has been put again with other vertices. */
  void reshaped(long collider) {
    if (news.containsKey(collider)) {
      reshaped.add(collider);
    }
  }

  /** Has the next update sent, even if it is empty. */
  void announce() {
    if (!listed) {
      listed = true;
      onNews.accept(this);
    }
  }

  long nanosUntilDue() {
    return nextUpdate - System.nanoTime();
  }

  /** Takes the news, up to about the bytes left in a budget, which it lowers. */
  Events take(CellIndex mirror, AtomicLong budget) {
    Interest settings = requireNonNull(interest);
    Colliders entered = new Colliders(0);
    Colliders moved = new Colliders();
    LongArrayList exited = new LongArrayList();
    Keys named = new Keys();
    long bytes = budget.get() - 16;
    Colliders crossed = new Colliders(0);
    LongSet fresh = new LongOpenHashSet(0);
    while (!touched.isEmpty() && bytes > 0) {
      Collider collider = touched.removeFirst();
      if (!inside.contains(collider.id())) {
        crossed.add(collider);
        bytes -= ByteSizes.of(crossed, crossed.size() - 1);
      }
    }
    var entries = news.long2IntEntrySet().fastIterator();
    while (entries.hasNext() && bytes > 0) {
      var entry = entries.next();
      if (heldExits.contains(entry.getLongKey())) {
        continue;
      }
      boolean whole = reshaped.remove(entry.getLongKey()) || entry.getIntValue() == HAD_NOT;
      String key = exitKeys.remove(entry.getLongKey());
      if (!inside.contains(entry.getLongKey())) {
        named.put(entry.getLongKey(), key);
        exited.add(entry.getLongKey());
        bytes -= 10 + key.length();
      } else if (entry.getIntValue() == HAD_NOT || !settings.geofence()) {
        int row = mirror.find(entry.getLongKey());
        (entry.getIntValue() == HAD ? moved : entered).add(mirror.rows(), row);
        long vertices = whole ? HeapSizes.ofVertices(mirror.rows().body(row)) : 0;
        if (vertices > 0) {
          fresh.add(entry.getLongKey());
        }
        bytes -= ByteSizes.of(mirror.rows(), row) + vertices;
      }
      entries.remove();
    }
    budget.set(bytes);
    listed = news.size() > heldExits.size() || !touched.isEmpty();
    if (!listed) {
      heldExits.told();
      news = entered.size() + exited.size() > 64 ? new Long2IntOpenHashMap(news) : news;
      if (afforded > entries() * 3 / 2 + 64) {
        afford(entries());
      }
      nextUpdate = System.nanoTime() + settings.pauseNanos();
    }
    return new Events(
        id,
        entered,
        moved,
        exited.toLongArray(),
        named.of(exited.toLongArray()),
        crossed,
        fresh,
        listed);
  }
}
