package io.quadrat.grid.core;

/** Memory that one thing keeps from call to call, charged to its world. Thread-safe. */
public final class Reservation implements AutoCloseable {
  private final WorldAccount account;
  private long bytes;
  private boolean closed;

  Reservation(WorldAccount account) {
    this.account = account;
  }

  /** Call before growing. It refuses, and stays as it was, if the world cannot afford that. */
  public synchronized void resize(long wanted) {
    if (!closed) {
      account.keep(wanted - bytes);
      bytes = wanted;
    }
  }

  @Override
  public synchronized void close() {
    resize(0);
    closed = true;
  }
}
