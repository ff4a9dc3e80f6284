package io.quadrat.grid.core;

import org.jspecify.annotations.Nullable;

/**
 * Names an entity. All kinds share one set of shards, so that a small world's only cell and only
 * registry are in the same shard, while those of a large world fill consecutive ones.
 */
public sealed interface Address {

  String entityId();

  /** Picks the shard, modulo their number. */
  long slot();

  default int shard(int shards) {
    return Math.floorMod(slot(), shards);
  }

  /** A world's settings. */
  record OfWorld(String name) implements Address {
    @Override
    public String entityId() {
      return "w:" + name;
    }

    @Override
    public long slot() {
      return name.hashCode();
    }
  }

  /** One hash range of a world's ids. */
  record OfRegistry(long world, int index) implements Address {
    @Override
    public String entityId() {
      return "r:" + world + ":" + index;
    }

    @Override
    public long slot() {
      return world + index;
    }
  }

  /** One leaf of a world's tree. It carries the number of registries that feed it. */
  record OfCell(long world, long epoch, int path, int registries) implements Address {
    @Override
    public String entityId() {
      return "c:" + world + ":" + epoch + ":" + path + ":" + registries;
    }

    @Override
    public long slot() {
      return world + path - 1;
    }

    /** The registry that holds a small world's only cell, or null for any other cell. */
    public @Nullable OfRegistry holder() {
      return path == 1 && registries == 1 ? new OfRegistry(world, 0) : null;
    }
  }

  /** A shard as such. Nothing lives there, and a message to it only finds the shard. */
  record OfShard(long slot) implements Address {
    @Override
    public String entityId() {
      return "s:" + slot;
    }
  }

  static Address parse(String entityId) {
    String[] parts = entityId.split(":", -1);
    return switch (parts[0]) {
      case "s" -> new OfShard(Long.parseLong(parts[1]));
      case "w" -> new OfWorld(parts[1]);
      case "r" -> new OfRegistry(Long.parseLong(parts[1]), Integer.parseInt(parts[2]));
      default ->
          new OfCell(
              Long.parseLong(parts[1]),
              Long.parseLong(parts[2]),
              Integer.parseInt(parts[3]),
              Integer.parseInt(parts[4]));
    };
  }
}
