package io.quadrat.grid.budget;

import io.quadrat.grid.core.Refusal;
import io.quadrat.work.Deadline;

/** What one thing holds of an account, until it is closed. Thread-safe. */
public final class Charge implements AutoCloseable {
  private final Account account;
  private final Resource resource;
  private long amount;
  private boolean established;
  private boolean closed;

  Charge(Account account, Resource resource) {
    this.account = account;
    this.resource = resource;
  }

  /** Call before taking more. If the account cannot afford it, this throws and stays as it was. */
  public synchronized Charge add(long more) {
    if (!closed && more != 0) {
      account.take(resource, more, established);
      amount += more;
    }
    return this;
  }

  /** The same for a new total. */
  public synchronized void resize(long total) {
    add(total - amount);
  }

  /** The same, with false in place of the refusal. */
  public boolean tryResize(long total) {
    try {
      resize(total);
      return true;
    } catch (Refusal tooMuch) {
      return false;
    }
  }

  /** For what can no longer be refused, such as the reply to a write. Later charges pay for it. */
  public synchronized void force(long total) {
    if (!closed && total != amount) {
      account.force(resource, total - amount);
      amount = total;
    }
  }

  public synchronized long amount() {
    return amount;
  }

  /**
   * From now on it may go further past its world's limit than a newcomer, who then cannot end it.
   */
  public synchronized Charge establish() {
    established = true;
    return this;
  }

  public Charge until(Deadline end) {
    end.onCancel(this::close);
    return this;
  }

  @Override
  public synchronized void close() {
    force(0);
    closed = true;
  }
}
