package io.quadrat.grid.actor;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import io.quadrat.grid.core.Address;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.Reply;
import io.quadrat.work.Deadline;
import java.util.BitSet;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The entities that are serving on this node. A request for one goes straight to it, which saves
 * the two hops through sharding. That is safe because an entity refuses all once it has been told
 * to stop, and sharding starts no successor before then. Thread-safe.
 */
final class LocalEntities {
  private final Map<Address, Entity<?>> serving = new ConcurrentHashMap<>();
  private final Multiset<Integer> perShard = ConcurrentHashMultiset.create();
  private final int shards;

  LocalEntities(int shards) {
    this.shards = shards;
  }

  /** A reply that never leaves the node, and so needs no actor. */
  static final class LocalReply<R> implements Reply<R> {
    final CompletableFuture<R> outcome = new CompletableFuture<>();
    private final Deadline deadline;

    LocalReply(Deadline deadline) {
      this.deadline = deadline;
    }

    @Override
    public Deadline deadline() {
      return deadline;
    }

    @Override
    public void send(R value) {
      outcome.complete(requireNonNull(value));
    }

    @Override
    public void refuse(Throwable failure) {
      outcome.completeExceptionally(Refusal.of(failure));
    }
  }

  @Nullable Entity<?> find(Address address) {
    return serving.get(address);
  }

  void add(Address address, Entity<?> entity) {
    if (serving.put(address, entity) == null) {
      perShard.add(address.shard(shards));
    }
  }

  void remove(Address address, Entity<?> entity) {
    if (serving.remove(address, entity)) {
      perShard.remove(address.shard(shards));
    }
  }

  void tellAll(Object message) {
    serving.values().forEach(entity -> entity.tell(message));
  }

  /** The shards that have any. */
  BitSet shards() {
    BitSet used = new BitSet();
    perShard.elementSet().forEach(used::set);
    return used;
  }
}
