package io.quadrat.server.http.connection;

import akka.Done;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Futures;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One request and its response, over either version of HTTP. Thread-safe. */
public final class Exchange {
  private final Connection connection;
  private final RequestBody body;
  private final Delivery delivery = new Delivery();
  private final CompletableFuture<Done> ended = new CompletableFuture<>();
  private volatile WriteQueue.@Nullable Ticket ticket;

  public Exchange(Connection connection, RequestBody body) {
    this.connection = connection;
    this.body = body;
  }

  public Connection connection() {
    return connection;
  }

  public RequestBody body() {
    return body;
  }

  public Delivery delivery() {
    return delivery;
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
    delivery.end();
    ended.complete(Done.done());
  }
}
