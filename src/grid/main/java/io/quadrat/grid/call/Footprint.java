package io.quadrat.grid.call;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.primitives.Longs;
import io.quadrat.grid.protocol.Changes;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The colliders that a write may change, and the clock if it has a time. Thread-safe. */
public final class Footprint {
  public static final Footprint EVERYTHING = new Footprint(null, new long[0]);

  private final @Nullable Changes changes;
  private final long[] more;
  private final Supplier<Ids> ids = Suppliers.memoize(this::list);

  private record Ids(long[] all, long least, long greatest, Supplier<LongSet> set) {}

  private Footprint(@Nullable Changes changes, long[] more) {
    this.changes = changes;
    this.more = more;
  }

  static Footprint of(Changes changes) {
    return of(changes, new long[0]);
  }

  /** Of a batch, and of some more ids that the same write goes on to change. */
  static Footprint of(Changes changes, long[] more) {
    return changes.removeWhere().isEmpty() ? new Footprint(changes, more) : EVERYTHING;
  }

  boolean meets(Footprint later) {
    if (changes == null || later.changes == null) {
      return true;
    }
    if (changes.time() != null
        && later.changes.time() != null
        && !changes.time().equals(later.changes.time())) {
      return true;
    }
    Ids own = ids.get();
    Ids theirs = later.ids.get();
    if (own.greatest < theirs.least || theirs.greatest < own.least) {
      return false;
    }
    LongSet set = own.set.get();
    for (long id : theirs.all) {
      if (set.contains(id)) {
        return true;
      }
    }
    return false;
  }

  private Ids list() {
    long[] named = requireNonNull(changes).ids();
    long[] all = more.length == 0 ? named : Longs.concat(named, more);
    long least = Long.MAX_VALUE;
    long greatest = Long.MIN_VALUE;
    for (long id : all) {
      least = Math.min(least, id);
      greatest = Math.max(greatest, id);
    }
    return new Ids(all, least, greatest, Suppliers.memoize(() -> new LongOpenHashSet(all)));
  }
}
