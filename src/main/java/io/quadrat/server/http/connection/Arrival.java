package io.quadrat.server.http.connection;

import akka.http.javadsl.model.AttributeKey;
import akka.http.javadsl.model.HttpRequest;
import io.quadrat.grid.call.WriteQueue;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a request came in.
 *
 * @param ticket its place in the queue, if it is a write over HTTP/2
 */
public record Arrival(
    Connection connection,
    WriteQueue queue,
    WriteQueue.@Nullable Ticket ticket,
    Delivery delivery) {
  private static final AttributeKey<Arrival> KEY =
      AttributeKey.create("quadrat-arrival", Arrival.class);
  private static final Pattern ORDERED =
      Pattern.compile("/quadrat\\.v1\\.\\w+/(Write|ClearWorld|DeleteWorld)");

  public static Arrival of(HttpRequest request) {
    return request.getAttribute(KEY).orElseThrow();
  }

  /** Call in the order of arrival, as handlers then run side by side. */
  static Arrival inOrder(
      HttpRequest request, Connection connection, WriteQueue queue, Delivery delivery) {
    boolean write = ORDERED.matcher(request.getUri().getPathString()).matches();
    return new Arrival(connection, queue, write ? queue.take() : null, delivery);
  }

  /** HTTP/1 has one request at a time, and a caller who gives up closes the connection. */
  static Arrival alone(Connection connection) {
    return new Arrival(connection, new WriteQueue(), null, new Delivery());
  }

  HttpRequest attachTo(HttpRequest request) {
    return request.addAttribute(KEY, this);
  }

  /** Gives up the ticket, unless a write has claimed it. */
  public void abandon() {
    if (ticket != null) {
      ticket.abandon();
    }
  }
}
