package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.http.javadsl.model.HttpMethods;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import io.grpc.Status;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Keeps other sites' pages out, unless their origin is allowed.
 *
 * @param localOnly whether the node relies on being on loopback. It then answers only to loopback
 *     names, as a hostile site can point its own name at 127.0.0.1.
 */
public record Origins(Set<String> allowed, boolean localOnly) {
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)(.*\\.)?localhost\\.?|127(\\.\\d{1,3}){3}|\\[?(::1|0:0:0:0:0:0:0:1)]?");

  /** Every answer depends on the origin, so a cache must not give a page one that had none. */
  CompletableFuture<HttpResponse> guard(
      HttpRequest request, Supplier<CompletableFuture<HttpResponse>> route) {
    return answer(request, route)
        .thenApply(reply -> reply.addHeader(RawHeader.create("Vary", "Origin")));
  }

  private CompletableFuture<HttpResponse> answer(
      HttpRequest request, Supplier<CompletableFuture<HttpResponse>> route) {
    String origin = Gate.header(request, "origin");
    boolean invited = !origin.isEmpty() && (allowed.contains(origin) || allowed.contains("*"));
    String host = request.getUri().getHost().address();
    if ((localOnly && !LOOPBACK.matcher(host).matches())
        || !(origin.isEmpty() || invited || isOwn(origin, request))) {

      return completedFuture(
          JsonRoute.error(
              Status.PERMISSION_DENIED.withDescription(
                  "this node does not serve that origin or host name; see --cors")));
    }
    if (!invited) {
      return route.get();
    }
    CompletableFuture<HttpResponse> response =
        request.method().equals(HttpMethods.OPTIONS)
            ? completedFuture(HttpResponse.create().withStatus(204))
            : route.get();
    return response.thenApply(
        reply ->
            reply.addHeaders(
                List.of(
                    RawHeader.create("Access-Control-Allow-Origin", origin),
                    RawHeader.create(
                        "Access-Control-Allow-Headers",
                        "authorization, content-type, grpc-timeout, x-grpc-web, x-user-agent"),
                    RawHeader.create("Access-Control-Max-Age", "600"))));
  }

  private static boolean isOwn(String origin, HttpRequest request) {
    String authority = request.getUri().toString().replaceFirst("^\\w+://([^/]*).*", "$1");
    return origin.replaceFirst("^https?://", "").equalsIgnoreCase(authority);
  }
}
