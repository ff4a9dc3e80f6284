package io.quadrat.server.http;

import akka.NotUsed;
import akka.actor.ActorSystem;
import akka.http.impl.engine.http2.TelemetrySpi;
import akka.http.javadsl.model.AttributeKey;
import akka.http.scaladsl.model.HttpRequest;
import akka.http.scaladsl.model.HttpResponse;
import akka.stream.javadsl.Flow;
import akka.stream.scaladsl.BidiFlow;
import akka.stream.scaladsl.Tcp;
import io.quadrat.grid.call.WriteQueue;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Gives each HTTP/2 connection a queue, and each write its place in that. Akka HTTP calls handlers
 * side by side, and its hook for telemetry is the one place that sees a connection's requests in
 * order.
 */
public final class Connections implements TelemetrySpi {
  private static final AttributeKey<Arrival> ARRIVAL =
      AttributeKey.create("quadrat-arrival", Arrival.class);
  private static final Pattern ORDERED =
      Pattern.compile("/quadrat\\.v1\\.\\w+/(Write|ClearWorld|DeleteWorld)");

  /** A request's connection, and its ticket if it is a write. */
  record Arrival(WriteQueue queue, WriteQueue.@Nullable Ticket ticket) {
    void abandon() {
      if (ticket != null) {
        ticket.abandon();
      }
    }
  }

  /** Akka HTTP makes it, as its settings name it. */
  public Connections(ActorSystem system) {}

  /** HTTP/1 has one request at a time, and a caller who gives up closes the connection. */
  static Arrival arrivalOf(akka.http.javadsl.model.HttpRequest request) {
    return request.getAttribute(ARRIVAL).orElseGet(() -> new Arrival(new WriteQueue(), null));
  }

  @Override
  public BidiFlow<HttpResponse, HttpResponse, HttpRequest, HttpRequest, NotUsed>
      serverConnection() {
    Flow<HttpRequest, HttpRequest, NotUsed> requests =
        Flow.<HttpRequest>create()
            .statefulMapConcat(
                () -> {
                  WriteQueue queue = new WriteQueue();
                  return request -> {
                    boolean write = ORDERED.matcher(request.uri().path().toString()).matches();
                    return List.of(
                        (HttpRequest)
                            request.addAttribute(
                                ARRIVAL, new Arrival(queue, write ? queue.take() : null)));
                  };
                });
    return BidiFlow.fromFlows(Flow.<HttpResponse>create(), requests);
  }

  @Override
  public akka.stream.scaladsl.Flow<Tcp.IncomingConnection, Tcp.IncomingConnection, NotUsed>
      serverBinding() {
    return Flow.<Tcp.IncomingConnection>create().asScala();
  }

  @Override
  public BidiFlow<HttpRequest, HttpRequest, HttpResponse, HttpResponse, NotUsed> client() {
    return BidiFlow.identity();
  }
}
