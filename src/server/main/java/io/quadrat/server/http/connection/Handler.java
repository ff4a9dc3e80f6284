package io.quadrat.server.http.connection;

import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import io.grpc.Status;
import io.quadrat.server.http.Listener;
import java.util.concurrent.CompletableFuture;

/** What answers the requests of a {@link Listener}. Each has an {@link Arrival}. */
public interface Handler {
  /** Why a request cannot be served, for HTTP and for gRPC. */
  record Fault(int httpStatus, Status status) {
    public Fault(int httpStatus, Status kind, String problem) {
      this(httpStatus, kind.withDescription(problem));
    }
  }

  /** The future must not fail. */
  CompletableFuture<HttpResponse> handle(HttpRequest request);

  /** Only the request's entity is sure to be as it was sent. */
  HttpResponse refuse(HttpRequest request, Fault fault);
}
