package io.quadrat.grid.core;

/** Memory that one thing keeps from call to call, charged to its world. Thread-safe. */
public final class Reservation implements AutoCloseable {
  private final WorldAccount account;
  private boolean established;
  private long bytes;
  private boolean closed;

  Reservation(WorldAccount account, boolean established) {
    this.established = established;
    this.account = account;
  }

  /** Call before growing. It refuses, and stays as it was, if the world cannot afford that. */
  public synchronized void resize(long wanted) {
    if (!closed) {
      account.keep(wanted - bytes, established);
      bytes = wanted;
    }
  }

  /** From now on it may go past the limit, so that a newcomer who fills that does not end it. */
  public synchronized void establish() {
    established = true;
  }

  @Override
  public synchronized void close() {
    resize(0);
    closed = true;
  }
}
