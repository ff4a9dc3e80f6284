package io.quadrat.grid.budget;

import java.util.concurrent.atomic.AtomicLong;

/** What one world uses of one node. Thread-safe. */
public final class WorldAccount extends Account {
  public final WorldWork work;
  public final AtomicLong refusals = new AtomicLong();
  private final String name;

  /** What a world has used, since it last came into a node's memory. */
  public record Used(String world, long memoryBytes, long cpuNanos, long refusals) {
    public Used plus(Used other) {
      return new Used(
          world,
          memoryBytes + other.memoryBytes,
          cpuNanos + other.cpuNanos,
          refusals + other.refusals);
    }
  }

  WorldAccount(String name, Budget budget, Account parent) {
    super(budget, parent, null);
    this.name = name;
    work = new WorldWork(budget, this);
  }

  public String name() {
    return name;
  }

  public Used used() {
    return new Used(name, lasting(), work.cpuNanos(), refusals.get());
  }
}
