package io.quadrat.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Throwables;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * A receiver of Standard Webhooks. Messages name only its host, as the rest of a URL may be a
 * secret.
 */
final class Webhook {
  private static final int GONE = 410;
  private static final long LONGEST_RETRY_AFTER_SECONDS = 3600;

  private final URI url;
  private final WebhookSigner signer;
  private final Duration timeout;
  private final PrintWriter log;
  private final HttpClient http;

  Webhook(String url, WebhookSigner signer, Duration timeout, PrintWriter log) {
    this.url = parse(url);
    this.signer = signer;
    this.timeout = timeout;
    this.log = log;
    // Some servers refuse the upgrade to HTTP/2 that a plain connection would ask for.
    http =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NEVER)
            .connectTimeout(timeout)
            .build();
  }

  private static URI parse(String text) {
    String problem = "--post takes an http or https URL, without a user or password";
    URI url;
    try {
      url = HttpRequest.newBuilder(URI.create(text)).build().uri();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(problem, e);
    }
    if (url.getUserInfo() != null || url.getPort() > 0xFFFF) {
      throw new IllegalArgumentException(problem);
    }
    return url;
  }

  /** Returns once the receiver has answered with a 2xx. It gives up only on 410 Gone. */
  void deliver(String id, String body) throws IOException, InterruptedException {
    Backoff backoff = new Backoff(log);
    String failed = url.getHost() + " did not take event " + id + ": ";
    while (true) {
      Future<HttpResponse<Void>> attempt =
          http.sendAsync(request(id, body), HttpResponse.BodyHandlers.discarding());
      String problem;
      Duration asked = Duration.ZERO;
      try {
        // A request's own timeout would not cover a body that stalls.
        HttpResponse<Void> reply = attempt.get(timeout.toMillis(), TimeUnit.MILLISECONDS);
        int status = reply.statusCode();
        if (status / 100 == 2) {
          return;
        }
        if (status == GONE) {
          throw new IOException(failed + "status 410 says that it wants no more");
        }
        problem = "status " + status + (status / 100 == 3 ? ", and no redirect is followed" : "");
        asked = retryAfter(reply);
      } catch (TimeoutException e) {
        problem = "no answer within --timeout";
      } catch (ExecutionException e) {
        problem = describe(e);
      } finally {
        attempt.cancel(true);
      }
      backoff.after(failed + problem, asked);
    }
  }

  private HttpRequest request(String id, String body) {
    long now = Instant.now().getEpochSecond();
    return HttpRequest.newBuilder(url)
        .header("content-type", "application/json")
        .header("webhook-id", id)
        .header("webhook-timestamp", Long.toString(now))
        .header("webhook-signature", signer.sign(id, now, body))
        .POST(HttpRequest.BodyPublishers.ofString(body, UTF_8))
        .build();
  }

  private static Duration retryAfter(HttpResponse<?> reply) {
    String seconds =
        reply
            .headers()
            .firstValue("retry-after")
            .filter(text -> text.matches("\\d{1,18}"))
            .orElse("0");
    return Duration.ofSeconds(Math.min(LONGEST_RETRY_AFTER_SECONDS, Long.parseLong(seconds)));
  }

  /** The JDK's failures to connect have no message. */
  private static String describe(ExecutionException failure) {
    Throwable root = Throwables.getRootCause(failure);
    if (root instanceof UnresolvedAddressException) {
      return "its name is unknown";
    }
    return failure.getCause() instanceof ConnectException
        ? "cannot connect"
        : Objects.requireNonNullElse(root.getMessage(), root.toString());
  }
}
