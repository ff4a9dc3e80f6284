package io.quadrat.cli;

import static io.quadrat.cli.Receiver.status;
import static io.quadrat.client.FeedEventsTest.enter;
import static io.quadrat.client.FeedEventsTest.visits;
import static io.quadrat.testing.Waits.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Streams;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.FeedEvents;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Event;
import io.quadrat.v1.FeedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class WebhookTest {
  /** The one that the libraries of Standard Webhooks test with. */
  private static final String SECRET = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw";

  @TempDir Path folder;

  /** The command, on a thread of its own. */
  private static final class Sender implements AutoCloseable {
    final StringWriter log = new StringWriter();
    final FutureTask<Integer> code;

    Sender(String server, WorldClient world, String url, String... more) {
      String[] args =
          Stream.concat(Stream.of("feed", world.name(), "visits", "--post", url), Stream.of(more))
              .toArray(String[]::new);
      Map<String, String> environment =
          Map.of("QUADRAT_SERVER", server, "QUADRAT_WEBHOOK_SECRET", SECRET);
      code =
          new FutureTask<>(
              () -> Main.run(new PrintWriter(log), new PrintWriter(log), environment, args));
      new Thread(code).start();
    }

    void awaitLog(String text) {
      await("it logs " + text, () -> log.toString().contains(text) || code.isDone());
      assertThat(log.toString()).contains(text);
    }

    @Override
    public void close() {
      code.cancel(true);
    }
  }

  private static WorldClient fleet(EmbeddedNode node) {
    WorldClient world = node.client().create(Nodes.square());
    world.createFeed(visits());
    return world;
  }

  private static List<Long> lags(WorldClient world) {
    return world.feeds().get(0).getReadersList().stream().map(FeedReader::getLagEvents).toList();
  }

  private static List<String> ids(WorldClient world) {
    try (FeedEvents feed = world.feed("visits")) {
      return Streams.stream(feed).map(Event::getId).toList();
    }
  }

  @Test
  void theSignatureIsThatOfTheStandardOnceForEachSecret() {
    String known = "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=";
    WebhookSigner two =
        new WebhookSigner("file", "\uFEFFwhsec_" + "A".repeat(43) + "=\r\n" + SECRET + "\r\n");
    assertThat(
            two.sign("msg_p5jXN8AQM9LWM0D4loKWxJek", 1614265330, "{\"test\": 2432232314}")
                .split(" "))
        .hasSize(2)
        .doesNotHaveDuplicates()
        .endsWith(known);
  }

  @Test
  void eventsArriveInOrderAtAReceiverThatFailsStallsAndRestarts() throws IOException {
    WorldClient world = fleet(Nodes.lone());
    enter(world, 1, 2, 3);
    try (Receiver receiver = new Receiver()) {
      receiver.stop();
      receiver.script.addAll(
          List.of(
              status(200),
              status(500),
              status(307, "location", "/elsewhere"),
              status(429, "retry-after", "2"),
              status(202),
              silent -> {},
              endless -> endless.sendResponseHeaders(200, 100)));
      try (Sender sender =
          new Sender(Nodes.lone().address(), world, receiver.url(), "--timeout", "2")) {
        sender.awaitLog("cannot connect");
        assertThat(lags(world)).containsExactly(3L);
        receiver.start();
        sender.awaitLog("status 429");
        assertThat(lags(world)).containsExactly(2L);
        await("all are delivered", () -> lags(world).equals(List.of(0L)));

        receiver.stop();
        enter(world, 4);
        sender.awaitLog(ids(world).get(3));
        receiver.start();
        await("the last is delivered", () -> lags(world).equals(List.of(0L)));
        assertThat(sender.log.toString())
            .contains("no redirect", "no answer within")
            .doesNotContain("private-path", SECRET.substring(6));
      }

      List<Receiver.Post> posts = receiver.posts;
      List<String> ids = ids(world);
      assertThat(posts)
          .map(post -> ids.indexOf(post.id()))
          .isSorted()
          .containsSubsequence(0, 1, 1, 1, 1, 2, 2, 2, 3);
      assertThat(posts).map(Receiver.Post::path).containsOnly("/private-path");
      assertThat(Duration.ofNanos(posts.get(3).nanos() - posts.get(2).nanos()))
          .isGreaterThan(Duration.ofMillis(500));
      assertThat(Duration.ofNanos(posts.get(4).nanos() - posts.get(3).nanos()))
          .isGreaterThan(Duration.ofSeconds(2));
      assertThat(timestamp(posts.get(4))).isGreaterThan(timestamp(posts.get(1)));
      posts.forEach(post -> checkSignature(post, SECRET));
    }
  }

  private static long timestamp(Receiver.Post post) {
    return Long.parseLong(post.headers().getFirst("webhook-timestamp"));
  }

  private static void checkSignature(Receiver.Post post, String secret) {
    assertThat(timestamp(post)).isCloseTo(Instant.now().getEpochSecond(), within(300L));
    assertThat(post.headers().getFirst("webhook-signature"))
        .isEqualTo(new WebhookSigner("test", secret).sign(post.id(), timestamp(post), post.body()));
  }

  @Test
  void aReceiverThatIsGoneEndsItAndTheNextRunStartsAtThatEvent() throws Exception {
    WorldClient world = fleet(Nodes.lone());
    enter(world, 1);
    String key = "K\u00f6ln \"7\"\n";
    Collider.Builder van = Collider.newBuilder().setShape(Shapes.point(0, 0)).setLayers(1);
    world.move(
        Shapes.moves(List.of(key), new double[] {5, 5}).addObserved(1700000000.25).setCreate(van));
    String other = "whsec_" + "B".repeat(32);
    String file = Files.writeString(folder.resolve("secret"), other + "\n").toString();
    try (Receiver receiver = new Receiver()) {
      receiver.script.addAll(List.of(status(200), status(410)));
      for (int expected : new int[] {1, 0, 0}) {
        try (Sender sender =
            new Sender(
                Nodes.lone().address(),
                world,
                receiver.url(),
                "--no-follow",
                "--secret-file",
                file)) {
          assertThat(sender.code.get()).as(sender.log.toString()).isEqualTo(expected);
        }
      }
      List<String> ids = ids(world);
      assertThat(receiver.posts)
          .map(Receiver.Post::id)
          .containsExactly(ids.get(0), ids.get(1), ids.get(1));
      Receiver.Post last = receiver.posts.get(2);
      checkSignature(last, other);
      JsonNode body = new ObjectMapper().readTree(last.body());
      assertThat(List.of("/type", "/timestamp", "/world", "/feed", "/data/id", "/data/visitorKey"))
          .map(field -> body.at(field).asText())
          .containsExactly(
              "zone.enter", "2023-11-14T22:13:20.250Z", world.name(), "visits", last.id(), key);
    }
  }

  @Test
  void itOutlastsAnOutageOfTheCluster() throws IOException {
    Map<String, Object> settings = Map.of("port", Ports.free(), "data", folder.toString());
    EmbeddedNode node = EmbeddedNode.start(settings);
    WorldClient before = fleet(node);
    try (Receiver receiver = new Receiver();
        Sender sender = new Sender(node.address(), before, receiver.url(), "--reader", "billing")) {
      try (node) {
        enter(before, 1);
        await("the first is delivered", () -> receiver.posts.size() == 1);
      }
      sender.awaitLog("does not serve the feed");
      try (EmbeddedNode back = EmbeddedNode.start(settings)) {
        WorldClient world = back.client().world(before.name());
        enter(world, 2);
        await("the second is delivered", () -> lags(world).equals(List.of(0L)));
        assertThat(receiver.posts).map(Receiver.Post::id).hasSize(2).isEqualTo(ids(world));
      }
    }
  }

  @Test
  void aBadUrlOrSecretIsRefusedAndNotQuoted() throws Exception {
    WorldClient world = fleet(Nodes.lone());
    String url = "http://127.0.0.1:1/";
    String weak = Files.writeString(folder.resolve("weak"), "whsec_hush").toString();
    Map<List<String>, String> problems =
        Map.of(
            List.of("ftp://127.0.0.1/hush"), "http or https",
            List.of("http://me:hush@127.0.0.1:1/"), "password",
            List.of(url, "--secret-file", weak), "at least 24 bytes",
            List.of(url, "--secret-file", "whsec_" + "hush".repeat(8)), "does not exist",
            List.of(url, "--secret", "whsec_" + "hush".repeat(8)), "Unknown option");
    for (Map.Entry<List<String>, String> each : problems.entrySet()) {
      String[] more = each.getKey().stream().skip(1).toArray(String[]::new);
      try (Sender sender = new Sender(Nodes.lone().address(), world, each.getKey().get(0), more)) {
        assertThat(sender.code.get()).isNotZero();
        assertThat(sender.log.toString()).contains(each.getValue()).doesNotContain("hush");
      }
    }
    assertThat(lags(world)).isEmpty();
  }
}
