package io.quadrat.grid.watch;

import io.quadrat.grid.actor.Host;
import io.quadrat.grid.call.Directory;
import io.quadrat.grid.core.WorldSpec;
import java.util.HashMap;
import java.util.Map;

/**
 * Opens a node's subscriptions. Those of one world share a mirror, which lasts as long as they do.
 * Thread-safe.
 */
public final class Subscriptions {
  private final Host host;
  private final Directory directory;
  private final Map<Key, MirrorUpdater> updaters = new HashMap<>();
  private final Map<MirrorUpdater, Integer> users = new HashMap<>();

  private record Key(String world, boolean geographic, int dimensions, boolean yUp) {}

  public Subscriptions(Host host, Directory directory) {
    this.host = host;
    this.directory = directory;
  }

  public synchronized Subscription subscribe(WorldSpec spec) {
    Key key =
        new Key(
            spec.settings().name(),
            spec.settings().geographic(),
            spec.settings().dimensions(),
            spec.settings().yUp());
    MirrorUpdater updater =
        updaters.compute(
            key,
            (same, known) ->
                known == null || known.failure != null
                    ? new MirrorUpdater(host, directory, spec)
                    : known);
    users.merge(updater, 1, Integer::sum);
    return new Subscription(updater, () -> release(key, updater));
  }

  private synchronized void release(Key key, MirrorUpdater updater) {
    if (users.merge(updater, -1, Integer::sum) == 0) {
      users.remove(updater);
      updaters.remove(key, updater);
      updater.run(updater::close);
    }
  }
}
