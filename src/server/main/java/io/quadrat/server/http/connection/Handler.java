package io.quadrat.server.http.connection;

import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import io.grpc.Status;
import java.util.concurrent.CompletableFuture;

/** What answers a node's requests. A request's body is in its exchange, not in its entity. */
public interface Handler {
  /** Why a request cannot be served, for HTTP and for gRPC. */
  record Fault(int httpStatus, Status status) {
    public Fault(int httpStatus, Status kind, String problem) {
      this(httpStatus, kind.withDescription(problem));
    }
  }

  /**
   * Runs in the order of arrival on the connection's own actor, which it must not hold. The future
   * must not fail.
   */
  CompletableFuture<HttpResponse> handle(HttpRequest request, Exchange exchange);

  /** Only the request's content type is sure to be as it was sent. */
  HttpResponse refuse(HttpRequest request, Fault fault);
}
