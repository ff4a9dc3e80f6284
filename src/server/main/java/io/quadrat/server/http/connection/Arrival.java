package io.quadrat.server.http.connection;

import akka.http.javadsl.model.AttributeKey;
import akka.http.javadsl.model.HttpRequest;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.server.http.http2.Exchanges;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a request came in.
 *
 * @param body over HTTP/2, the quicker way to read it
 * @param ticket its place in the queue, if it is a write over HTTP/2
 */
public record Arrival(
    Connection connection,
    WriteQueue queue,
    WriteQueue.@Nullable Ticket ticket,
    Delivery delivery,
    @Nullable RequestBody body) {
  private static final AttributeKey<Arrival> KEY =
      AttributeKey.create("quadrat-arrival", Arrival.class);
  private static final Pattern ORDERED =
      Pattern.compile("/quadrat\\.v1\\.\\w+/(Write|ClearWorld|DeleteWorld)");

  public static Arrival of(HttpRequest request) {
    return request.getAttribute(KEY).orElseThrow();
  }

  /** Call in the order of arrival, as handlers then run side by side. */
  public static Arrival inOrder(
      HttpRequest request, Connection connection, WriteQueue queue, Exchanges.Exchange exchange) {
    boolean write = ORDERED.matcher(request.getUri().getPathString()).matches();
    return new Arrival(
        connection, queue, write ? queue.take() : null, exchange.delivery(), exchange.body());
  }

  /** HTTP/1 has one request at a time, and a caller who gives up closes the connection. */
  static Arrival alone(Connection connection) {
    return new Arrival(connection, new WriteQueue(), null, new Delivery(), null);
  }

  public HttpRequest attachTo(HttpRequest request) {
    return request.addAttribute(KEY, this);
  }

  /** Gives up the ticket, unless a write has claimed it. */
  public void abandon() {
    if (ticket != null) {
      ticket.abandon();
    }
  }
}
