package io.quadrat.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import com.google.protobuf.util.JsonFormat;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.client.FeedEvents;
import io.quadrat.client.Quadrat;
import io.quadrat.v1.Event;
import io.quadrat.v1.ReadFeedRequest;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Iterator;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints a feed's events, or delivers them. */
@Command(
    name = "feed",
    description = "Prints a feed's events as JSON lines, or posts them as webhooks.",
    footer = {
      "%nExamples:",
      "  quadrat feed fleet visits --follow",
      "  quadrat feed fleet visits --reader billing --post https://example.com/hook"
    })
final class FeedCommand extends Remote {
  private static final String SECRET = "QUADRAT_WEBHOOK_SECRET";
  private static final int LONGEST_SECRET_FILE = 4096;

  Map<String, String> environment = Map.of();

  @Parameters(index = "0", paramLabel = "WORLD")
  private String world;

  @Parameters(index = "1", paramLabel = "NAME")
  private String name;

  @Option(
      names = "--follow",
      negatable = true,
      description = "Wait for new events, through any outage (default: only with --post).")
  private @Nullable Boolean follow;

  @Option(
      names = "--reader",
      paramLabel = "READER",
      description =
          "Start at this reader's stored cursor, and move it along. With --post, the default is a name made from the URL.")
  private String reader = "";

  @Option(
      names = "--after",
      paramLabel = "CURSOR",
      description = "Start after the event with this cursor.")
  private String after = "";

  @Option(
      names = "--post",
      paramLabel = "URL",
      description = "Deliver each event as a signed Standard Webhook, until it gets a 2xx.")
  private @Nullable String url;

  @Option(
      names = "--secret-file",
      paramLabel = "FILE",
      description = "Holds the whsec_ secret for --post (default: the secret in " + SECRET + ").")
  private @Nullable Path secretFile;

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "How long one attempt of --post may take (default: 15).")
  private double timeout = 15;

  @Override
  Duration patience() {
    return Duration.ofSeconds(follows() ? 1 : 30);
  }

  private boolean follows() {
    return follow == null ? url != null : follow;
  }

  @Override
  void run(Quadrat quadrat, Printer printer) throws IOException, InterruptedException {
    Webhook webhook = url == null ? null : webhook(url);
    if (url != null && reader.isEmpty()) {
      // Two receivers that shared a reader would miss events.
      reader = "post-" + Hashing.sha256().hashString(url, UTF_8).toString().substring(0, 8);
    }
    // Ids and coordinates that are 0 are printed too, so that every line has the same fields.
    JsonFormat.Printer format =
        JsonFormat.printer().omittingInsignificantWhitespace().includingDefaultValueFields();
    ReadFeedRequest.Builder request =
        ReadFeedRequest.newBuilder()
            .setName(name)
            .setReader(reader)
            .setAfter(cursor())
            .setFollow(follows());
    try (FeedEvents feed = quadrat.world(world).feed(request)) {
      // A reader's lag shows from now on, even if it never gets an event through.
      commit(feed);
      for (Iterator<Event> events = feed.iterator(); outlasting(events::hasNext); ) {
        Event event = events.next();
        if (webhook != null) {
          webhook.deliver(event.getId(), payload(event, format.print(event)));
          commit(feed);
          continue;
        }
        printer.out().println(format.print(event));
        if (!feed.hasBuffered()) {
          // The check flushes.
          if (printer.out().checkError()) {
            throw new IOException("standard output cannot be written");
          }
          commit(feed);
        }
      }
    }
  }

  private Webhook webhook(String target) throws IOException {
    if (!(timeout >= 0.001 && timeout <= 3600)) {
      throw new IllegalArgumentException("--timeout takes seconds from 0.001 to 3600");
    }
    return new Webhook(target, signer(), Duration.ofMillis(Math.round(timeout * 1000)), log());
  }

  private WebhookSigner signer() throws IOException {
    if (secretFile != null) {
      try (InputStream file = Files.newInputStream(secretFile)) {
        return new WebhookSigner(
            secretFile.toString(), new String(file.readNBytes(LONGEST_SECRET_FILE), UTF_8));
      }
    }
    String secret = environment.get(SECRET);
    if (secret == null) {
      throw new IllegalArgumentException(
          "--post needs a secret, in " + SECRET + " or --secret-file");
    }
    return new WebhookSigner(SECRET, secret);
  }

  private ByteString cursor() {
    try {
      return ByteString.copyFrom(Base64.getDecoder().decode(after));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "--after takes the cursor of an event, not \"" + after + "\"", e);
    }
  }

  /** The node has accepted both names, so they need no escapes. */
  private String payload(Event event, String data) {
    return "{\"type\":\"zone.%s\",\"timestamp\":\"%s\",\"world\":\"%s\",\"feed\":\"%s\",\"data\":%s}"
        .formatted(
            Printer.word(event.getKind()),
            Instant.ofEpochMilli(Math.round(event.getTime() * 1000)),
            world,
            name,
            data);
  }

  private void commit(FeedEvents feed) throws InterruptedException {
    if (!reader.isEmpty()) {
      outlasting(
          () -> {
            feed.commit();
            return true;
          });
    }
  }

  /** A command that follows repeats a call for as long as its failure may pass. */
  private boolean outlasting(BooleanSupplier call) throws InterruptedException {
    Backoff backoff = new Backoff(log());
    while (true) {
      try {
        return call.getAsBoolean();
      } catch (StatusRuntimeException e) {
        if (!follows() || !mayPass(e.getStatus())) {
          throw e;
        }
        backoff.after(
            "the cluster does not serve the feed (" + e.getMessage() + ")", Duration.ZERO);
      }
    }
  }

  private static boolean mayPass(Status status) {
    String reason = String.valueOf(status.getDescription());
    return switch (status.getCode()) {
      // A proxy that cuts a stream causes the last three.
      case UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED, INTERNAL, UNKNOWN -> true;
      case RESOURCE_EXHAUSTED ->
          !reason.contains("the feed has ended") && !reason.contains("feed-readers");
      default -> false;
    };
  }

  private PrintWriter log() {
    return spec.commandLine().getErr();
  }
}
