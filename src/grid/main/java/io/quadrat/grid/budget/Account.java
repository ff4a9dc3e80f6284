package io.quadrat.grid.budget;

import static java.util.Objects.requireNonNull;

import io.quadrat.grid.core.Refusal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a node, a tenant, a world or a connection holds. Accounts form a tree, and a charge counts
 * in all those above it. Thread-safe, under its budget's lock.
 */
@SuppressWarnings("EnumOrdinal") // Each call charges many times, and an EnumMap would box the sums.
public class Account {
  private final Budget budget;
  private final @Nullable Tenant tenant;
  private final long[] held = new long[Resource.values().length];
  private long lasting;
  private @Nullable Account parent;

  Account(Budget budget, @Nullable Account parent, @Nullable Tenant tenant) {
    this.budget = budget;
    this.parent = parent;
    this.tenant = tenant;
  }

  /** It starts at nothing. */
  public final Charge charge(Resource resource) {
    return new Charge(this, resource);
  }

  public final long held(Resource resource) {
    synchronized (budget) {
      return held[resource.ordinal()];
    }
  }

  /** The heap that it holds from call to call. */
  public final long lasting() {
    synchronized (budget) {
      return lasting;
    }
  }

  public final boolean hasRoomFor(Resource resource, long more) {
    synchronized (budget) {
      return more <= 0 || objection(resource, more, false) == null;
    }
  }

  /** Throws what a charge of so much would throw. */
  public final void requireRoom(Resource resource, long more) {
    charge(resource).add(more).close();
  }

  /**
   * Throws if a new call should leave the rest of the memory in flight to those that have begun.
   */
  public final void requireRoomToBegin() {
    Supply supply = budget.supplyOf(Resource.IN_FLIGHT);
    if (held(Resource.IN_FLIGHT) > supply.limit() / 8
        && budget.node.held(Resource.IN_FLIGHT) > supply.limit() / 4 * 3) {
      throw supply.refusal().get();
    }
  }

  /**
   * Throws if the heap's reserve runs low, which new worlds would take from the small ones that
   * exist.
   */
  public final void requireRoomToGrow() {
    if (budget.node.lasting() > budget.heap.limit() + budget.heap.reserve() / 2) {
      throw budget.limits.heapFull();
    }
  }

  /** Stored worlds must open, also those of a node that was lost, unless the heap would burst. */
  public final void requireRoomToLoad() {
    synchronized (budget) {
      for (Account each = this; each != null; each = each.parent) {
        if (each.tenant != null && each.lasting > 2 * each.tenant.memoryBytes()) {
          throw each.tenant.tooMuchToLoad();
        }
      }
      if (budget.node.lasting > budget.mostLoaded) {
        throw budget.limits.heapFull();
      }
    }
  }

  public final boolean hasRoomToLoad() {
    try {
      requireRoomToLoad();
      return true;
    } catch (Refusal full) {
      return false;
    }
  }

  final void take(Resource resource, long more, boolean established) {
    synchronized (budget) {
      Refusal objection = more > 0 ? objection(resource, more, established) : null;
      if (objection != null) {
        throw objection;
      }
      force(resource, more);
    }
  }

  final void force(Resource resource, long more) {
    synchronized (budget) {
      for (Account each = this; each != null; each = each.parent) {
        each.held[resource.ordinal()] += more;
        each.lasting += resource.lasts ? more : 0;
      }
    }
  }

  /** Takes what it holds along. */
  final void moveUnder(Account next) {
    synchronized (budget) {
      for (Resource resource : Resource.values()) {
        requireNonNull(parent).force(resource, -held(resource));
        next.force(resource, held(resource));
      }
      parent = next;
    }
  }

  final boolean isEmpty() {
    synchronized (budget) {
      return Arrays.stream(held).allMatch(amount -> amount == 0);
    }
  }

  private @Nullable Refusal objection(Resource resource, long more, boolean established) {
    int kind = resource.ordinal();
    long own = held[kind] + more;
    long ofTenant = 0;
    for (Account each = this; each != null; each = each.parent) {
      if (each.tenant != null) {
        ofTenant = each.held[kind] + more;
        long cap = each.tenant.memoryBytes();
        // A full tenant still needs a few streams, to read and to remove its data.
        boolean spared = resource == Resource.STREAMS && ofTenant <= cap / 8;
        if (resource.lasts && each.lasting + more > cap && !spared) {
          return each.tenant.tooMuchMemory();
        }
      }
    }
    if (resource == Resource.KEPT && own > budget.limits.keptBytes() / 2 * (established ? 3 : 2)) {
      return budget.limits.tooMuchKept();
    }
    Supply supply = budget.supplyOf(resource);
    long total = budget.node.held[kind] + more;
    if (!supply.allows(own, ofTenant, total)) {
      return supply.refusal().get();
    }
    // However full the node is, an operator must be able to reach it.
    boolean spared = resource == Resource.CONNECTIONS && total <= supply.limit() / 8;
    return !resource.lasts
            || spared
            || budget.heap.allows(own, ofTenant, budget.node.lasting + more)
        ? null
        : budget.heap.refusal().get();
  }
}
