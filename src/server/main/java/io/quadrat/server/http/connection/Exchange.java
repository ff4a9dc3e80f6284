package io.quadrat.server.http.connection;

import akka.Done;
import io.quadrat.grid.budget.Account;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Futures;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One request and its response, over either version of HTTP. Thread-safe. */
public final class Exchange {
  /** About the heap of a call, with the first bytes of its request. */
  static final int OWN_BYTES = 4000;

  /** A client that keeps up gets a message of this size, whatever others have left unread. */
  private static final int SMALL_MESSAGE = 16 * 1024;

  private final Connection connection;
  private final RequestBody body;
  private final Charge own;
  private final CompletableFuture<Done> ended = new CompletableFuture<>();
  private volatile WriteQueue.@Nullable Ticket ticket;
  private @Nullable Account payer;

  /** The bytes of the response that wait for its client to read. */
  private long unsent;

  /** The messages that those belong to. One that is sent in part still keeps all its memory. */
  private @Nullable Charge messages;

  public Exchange(Connection connection, RequestBody body) {
    this.connection = connection;
    this.body = body;
    own = connection.account().charge(Resource.CONNECTIONS);
    connection.callBegan();
  }

  public Connection connection() {
    return connection;
  }

  public RequestBody body() {
    return body;
  }

  /** Charges the connection for this and so many bytes, or throws. */
  public void hold(long bytes) {
    own.resize(Math.max(OWN_BYTES, bytes));
  }

  /** A world pays for it from now on. */
  public void release() {
    own.close();
  }

  /** It counts until the response has begun. */
  public synchronized void chargeRepliesTo(Account account) {
    payer = account;
  }

  /** Throws unless a stream may go on with so large a message. */
  public synchronized void requireRoomToSend(int bytes) {
    if (payer != null && bytes > 0 && bytes + unsent > SMALL_MESSAGE) {
      payer.requireRoom(Resource.IN_FLIGHT, bytes);
    }
  }

  synchronized void queued(long bytes) {
    if (payer != null && !ended.isDone()) {
      messages = messages == null ? payer.charge(Resource.IN_FLIGHT) : messages;
      unsent += bytes;
      messages.force(unsent);
    }
  }

  public synchronized void sent(long bytes) {
    unsent = Math.max(0, unsent - bytes);
    if (unsent == 0 && messages != null) {
      messages.force(0);
    }
  }

  /** Takes the next place among the connection's writes. Call in the order of arrival. */
  public void takeTicket() {
    ticket = connection.writes().take();
  }

  public WriteQueue.@Nullable Ticket ticket() {
    return ticket;
  }

  /** Runs an action once the response has been sent, or the client has left. */
  public void onEnd(Runnable action) {
    Futures.always(ended, action);
  }

  public void end() {
    body.drop();
    own.close();
    if (ended.complete(Done.done())) {
      connection.callEnded();
    }
    sent(Long.MAX_VALUE);
  }
}
