package io.quadrat.grid.core;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The accounts of the worlds that one node has to do with, and what they share. Thread-safe. */
public final class Accounts implements AutoCloseable {
  static final int PROCESSORS = Math.max(2, Runtime.getRuntime().availableProcessors());
  private static final int MOST_THREADS = 256;

  final Limits limits;
  final Meters meters;
  final FairExecutor threads;
  final Quota reads;
  final Quota writes;
  final Quota watches;
  final Quota bytesInFlight;
  final Quota kept;

  private final Map<String, WorldAccount> byName = new ConcurrentHashMap<>();
  private final Set<String> unused = ConcurrentHashMap.newKeySet();
  private final WorldAccount common;

  public Accounts(Limits limits, Meters meters) {
    this.limits = limits;
    this.meters = meters;
    threads = new FairExecutor("worlds", PROCESSORS, PROCESSORS, MOST_THREADS + PROCESSORS);
    reads = new Quota(limits.calls(), Math.max(1, limits.calls() / 16));
    writes = new Quota(limits.calls(), Math.max(1, limits.calls() / 16));
    watches = new Quota(limits.watches(), limits.watches() / 100);
    bytesInFlight = new Quota(limits.bytesInFlight(), limits.bytesInFlight() / 64);
    // Two worlds can each reach their limit.
    kept = new Quota(2 * limits.keptBytes(), limits.keptBytes() / 64);
    common = new WorldAccount("", this);
  }

  public WorldAccount of(String world) {
    WorldAccount known = byName.get(world);
    return known != null
        ? known
        : world.isEmpty()
            ? common
            : byName.computeIfAbsent(world, name -> new WorldAccount(name, this));
  }

  /** For work that belongs to no world, or whose world is not known yet. */
  public WorldAccount common() {
    return common;
  }

  /** Memory for a request. A small one is sure to get it, and a large one counts for its world. */
  public Quota.Share shareForRequest(WorldAccount world, long bytes) {
    long small = limits.bytesInFlight() / 1024;
    return bytes <= small || world.name().isEmpty()
        ? bytesInFlight.newShare(small)
        : world.bytesInFlight;
  }

  public List<WorldAccount.Used> used() {
    return byName.values().stream().map(WorldAccount::used).toList();
  }

  /** Drops the accounts that have held nothing since the last call of this. */
  public void forgetUnused() {
    byName.forEach(
        (name, account) -> {
          if (!account.isUnused()) {
            unused.remove(name);
          } else if (!unused.add(name)) {
            unused.remove(name);
            byName.remove(name);
          }
        });
  }

  @Override
  public void close() {
    threads.close();
  }
}
