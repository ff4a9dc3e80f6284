package io.quadrat.grid.watch;

import io.quadrat.grid.call.Directory;
import io.quadrat.grid.core.Host;
import io.quadrat.grid.core.WorldSpec;
import java.util.HashMap;
import java.util.Map;

/** A node's hubs: one for each world, for as long as it has subscriptions. Thread-safe. */
public final class Hubs {
  private final Host host;
  private final Directory directory;
  private final Map<Key, Hub> hubs = new HashMap<>();
  private final Map<Hub, Integer> users = new HashMap<>();

  private record Key(String world, boolean geographic, int dimensions) {}

  public Hubs(Host host, Directory directory) {
    this.host = host;
    this.directory = directory;
  }

  public synchronized Subscription subscribe(WorldSpec spec) {
    Key key =
        new Key(spec.settings().name(), spec.settings().geographic(), spec.settings().dimensions());
    Hub hub =
        hubs.compute(
            key,
            (same, known) ->
                known == null || known.failure != null ? new Hub(host, directory, spec) : known);
    users.merge(hub, 1, Integer::sum);
    return new Subscription(hub, () -> release(key, hub));
  }

  private synchronized void release(Key key, Hub hub) {
    if (users.merge(hub, -1, Integer::sum) == 0) {
      users.remove(hub);
      hubs.remove(key, hub);
      hub.run(hub::close);
    }
  }
}
