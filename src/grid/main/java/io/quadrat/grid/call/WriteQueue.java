package io.quadrat.grid.call;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.quadrat.grid.core.Ack;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.WriteStamp;
import io.quadrat.work.Deadline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * Keeps one connection's writes in the order of their arrival. A node cannot tell that a caller has
 * given a write up, so a write waits until the earlier ones that name any of its colliders have
 * ended. Others go side by side. After one that ended in doubt, the connection's stamp fences it
 * off. Thread-safe.
 */
public final class WriteQueue {
  private final long writer = ThreadLocalRandom.current().nextLong();

  /** The tickets that have not ended, by world. Those whose world is not known yet are under "". */
  private final Map<String, Set<Ticket>> open = new HashMap<>();

  private long issued;
  private volatile long sequence;

  /** One write's place. It must be ended, however the write goes. */
  public final class Ticket {
    private final long number;
    private final CompletableFuture<String> named = new CompletableFuture<>();
    private final CompletableFuture<Footprint> declared = new CompletableFuture<>();
    private final CompletableFuture<Ack> ended = new CompletableFuture<>();
    private String world = "";
    private volatile boolean claimed;

    private Ticket(long number) {
      this.number = number;
    }

    /** From now on the caller of this sees to its end. */
    public Ticket claim() {
      claimed = true;
      return this;
    }

    /** Ends it, unless it has been claimed. */
    public void abandon() {
      if (!claimed) {
        end(false);
      }
    }

    /** Says which world it is for, so that writes to others need not wait for the rest of it. */
    public void name(String name) {
      synchronized (WriteQueue.this) {
        if (!name.equals(world) && unlist(this)) {
          world = name;
          list(this);
        }
      }
      named.complete(name);
    }

    /** Says what it changes. Completes when the writes that must come first have ended. */
    public CompletableFuture<Ack> turn(String name, Footprint footprint, Deadline deadline) {
      declare(name, footprint);
      List<CompletableFuture<Ack>> earlier = new ArrayList<>();
      for (Ticket other : before(this)) {
        earlier.add(
            other.named.thenCompose(
                theirs ->
                    theirs.equals(name) ? other.clearFor(footprint) : completedFuture(Ack.DONE)));
      }
      earlier.removeIf(CompletableFuture::isDone);
      return earlier.isEmpty()
          ? completedFuture(Ack.DONE)
          : Futures.all(earlier)
              .orTimeout(deadline.left().toNanos(), TimeUnit.NANOSECONDS)
              .thenApply(all -> Ack.DONE);
    }

    /** For a write that does not wait, as its client keeps its own order. */
    void declare(String name, Footprint footprint) {
      name(name);
      declared.complete(footprint);
    }

    public WriteStamp stamp() {
      return new WriteStamp(writer, sequence);
    }

    /** Unless it was acknowledged, parts of it may still be on their way. */
    public void end(boolean acknowledged) {
      synchronized (WriteQueue.this) {
        if (unlist(this) && !acknowledged && declared.isDone()) {
          sequence = sequence + 1;
        }
      }
      ended.complete(Ack.DONE);
      named.complete("");
      declared.complete(Footprint.EVERYTHING);
    }

    private CompletableFuture<Ack> clearFor(Footprint later) {
      return declared.thenCompose(
          own -> ended.isDone() || own.meets(later) ? ended : completedFuture(Ack.DONE));
    }
  }

  /** Call in the order of arrival. */
  public synchronized Ticket take() {
    Ticket ticket = new Ticket(issued++);
    list(ticket);
    return ticket;
  }

  private synchronized List<Ticket> before(Ticket ticket) {
    List<Ticket> earlier = new ArrayList<>(open.getOrDefault("", Set.of()));
    earlier.addAll(open.getOrDefault(ticket.world, Set.of()));
    earlier.removeIf(other -> other.number >= ticket.number);
    return earlier;
  }

  private void list(Ticket ticket) {
    open.computeIfAbsent(ticket.world, first -> new HashSet<>()).add(ticket);
  }

  private boolean unlist(Ticket ticket) {
    Set<Ticket> same = open.get(ticket.world);
    boolean listed = same != null && same.remove(ticket);
    open.remove(ticket.world, Set.of());
    return listed;
  }
}
