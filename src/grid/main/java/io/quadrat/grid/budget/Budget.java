package io.quadrat.grid.budget;

import static java.util.Objects.requireNonNull;

import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Meters;
import io.quadrat.grid.core.Refusal;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** One node's supplies, and the accounts that share them. Thread-safe. */
public final class Budget implements AutoCloseable {
  static final int PROCESSORS = Math.max(2, Runtime.getRuntime().availableProcessors());
  private static final int MOST_THREADS = 256;

  /** Enough for a hundred colliders. */
  private static final int ASSURED_BYTES = 64 << 10;

  /** Enough for a connection and a few calls. */
  private static final int ASSURED_A_CONNECTION = 300_000;

  final Limits limits;
  final Meters meters;
  final FairExecutor threads =
      new FairExecutor("worlds", PROCESSORS, PROCESSORS, MOST_THREADS + PROCESSORS);
  final Account node = new Account(this, null, null);

  /** For all that lasts, together. */
  final Supply heap;

  final long mostLoaded;
  volatile boolean stopping;

  private final Map<Resource, Supply> supplies = new EnumMap<>(Resource.class);
  private final Map<String, WorldAccount> worlds = new ConcurrentHashMap<>();
  private final Set<String> unused = ConcurrentHashMap.newKeySet();
  private final WorldAccount common;

  /** Those with shorter prefixes come first. */
  private final Map<Tenant, Account> tenants = new LinkedHashMap<>();

  public Budget(Limits limits, Meters meters) {
    this.limits = limits;
    this.meters = meters;
    long whole = Runtime.getRuntime().maxMemory();
    long lasting = HeapGauge.oldBytes() / 100 * limits.heapPercent();
    long reserve = Math.max(1, Math.min(lasting / 5, (HeapGauge.oldBytes() - lasting) / 2));
    heap = new Supply(lasting, reserve, ASSURED_BYTES, limits::heapFull);
    mostLoaded = Math.max(lasting + reserve, whole / 5 * 4);
    supplies.put(Resource.DATA, heap);
    supplies.put(Resource.KEPT, ofBytes(2 * limits.keptBytes(), 4, limits::tooMuchKept));
    supplies.put(Resource.IN_FLIGHT, ofBytes(limits.bytesInFlight(), 2, limits::tooManyBytes));
    supplies.put(
        Resource.CONNECTIONS,
        new Supply(whole / 8, whole / 4, ASSURED_A_CONNECTION, Limits::tooManyConnections));
    supplies.put(Resource.READS, ofCount(limits.calls(), 16, 1, limits::tooManyCalls));
    supplies.put(Resource.WRITES, ofCount(limits.calls(), 16, 1, limits::tooManyCalls));
    supplies.put(Resource.WATCHES, ofCount(limits.watches(), 100, 1, limits::tooManyWatches));
    supplies.put(
        Resource.STREAMS,
        ofCount(limits.watches(), 100, Resource.STREAM_BYTES, limits::tooManyStreams));
    common = new WorldAccount("", this, node);
  }

  private static Supply ofBytes(long limit, int reserveParts, Supplier<Refusal> refusal) {
    return new Supply(limit, limit / reserveParts, ASSURED_BYTES, refusal);
  }

  private static Supply ofCount(long limit, int assuredParts, int each, Supplier<Refusal> refusal) {
    return new Supply(
        each * limit, each * limit, each * Math.max(1, limit / assuredParts), refusal);
  }

  Supply supplyOf(Resource resource) {
    return requireNonNull(supplies.get(resource));
  }

  public WorldAccount of(String world) {
    WorldAccount known = world.isEmpty() ? common : worlds.get(world);
    if (known != null) {
      return known;
    }
    synchronized (this) {
      return worlds.computeIfAbsent(world, name -> new WorldAccount(name, this, parentOf(name)));
    }
  }

  public boolean hasStreams(String world) {
    WorldAccount account = worlds.get(world);
    return account != null && account.held(Resource.STREAMS) > 0;
  }

  /** For work that belongs to no world, or whose world is not known yet. */
  public WorldAccount common() {
    return common;
  }

  /** For a connection, or for something of the node's own. */
  public Account newAccount() {
    return new Account(this, node, null);
  }

  /** For something that a world shares with others, which its tenant pays for. */
  public synchronized Account newAccountBeside(String world) {
    return new Account(this, parentOf(world), null);
  }

  /** The sum of all accounts. */
  public long held(Resource resource) {
    return node.held(resource);
  }

  /** Replaces the tenants. One whose prefix begins with that of another is a part of it. */
  public synchronized void setTenants(Collection<Tenant> all) {
    tenants.clear();
    all.stream()
        .sorted(Comparator.comparingInt(tenant -> tenant.prefix().length()))
        .forEach(
            tenant -> tenants.put(tenant, new Account(this, parentOf(tenant.prefix()), tenant)));
    worlds.forEach((name, world) -> world.moveUnder(parentOf(name)));
  }

  /** From the widest to the narrowest. */
  public synchronized List<Tenant> tenantsOf(String world) {
    return tenants.keySet().stream().filter(tenant -> world.startsWith(tenant.prefix())).toList();
  }

  private Account parentOf(String name) {
    List<Tenant> above = tenantsOf(name);
    return above.isEmpty() ? node : requireNonNull(tenants.get(above.get(above.size() - 1)));
  }

  public List<WorldAccount.Used> used() {
    return worlds.values().stream().map(WorldAccount::used).toList();
  }

  /** Drops the accounts that have held nothing since the last call of this. */
  public void forgetUnused() {
    worlds.forEach(
        (name, account) -> {
          if (!account.isEmpty()) {
            unused.remove(name);
          } else if (!unused.add(name)) {
            unused.remove(name);
            worlds.remove(name);
          }
        });
  }

  /** The node is stopping, and waits only for short computations. */
  public void stopLongWork() {
    stopping = true;
  }

  @Override
  public void close() {
    threads.close();
  }
}
