package io.quadrat.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.quadrat.cli.NodeProcess;
import io.quadrat.client.Quadrat;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.Words;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Counts what nodes send each other for a fleet tick, for a tick of some matches, and at rest.
 * Counts need no compiled code, so even nine nodes fit a small machine.
 */
final class MessagesBench {
  private static final int TICKS = 30;
  private static final int MATCHES = 48;

  /** Until a world has its registries and cells. */
  private static final Duration SETTLING = Duration.ofSeconds(8);

  private static final Duration REST = Duration.ofSeconds(3);
  private final Bench bench;
  private final List<String> addresses;

  private record Sent(double messages, double bytes, double seconds) {
    Sent since(Sent start) {
      return new Sent(messages - start.messages, bytes - start.bytes, seconds - start.seconds);
    }
  }

  private interface Tick {
    void run(int number) throws IOException, InterruptedException;
  }

  private MessagesBench(Bench bench, List<String> addresses)
      throws IOException, InterruptedException {
    this.bench = bench;
    this.addresses = addresses;
    Thread.sleep(REST.toMillis());
    Sent start = sent("nodes");
    Thread.sleep(REST.toMillis());
    Sent atRest = sent("nodes").since(start);
    report("A second at rest", atRest.messages / atRest.seconds, atRest.bytes / atRest.seconds);
  }

  static void run(Bench bench, String database) throws IOException, InterruptedException {
    for (int size : new int[] {1, 3, 6, 9}) {
      try (LocalCluster cluster = new LocalCluster(bench, database, size, true)) {
        MessagesBench run =
            new MessagesBench(bench, cluster.nodes.stream().map(NodeProcess::address).toList());
        try (Quadrat quadrat = Quadrat.connect(run.addresses.get(0))) {
          run.fleet(quadrat);
          run.matches(quadrat);
        }
      }
    }
  }

  private void fleet(Quadrat quadrat) throws IOException, InterruptedException {
    String name = "bench-" + UUID.randomUUID();
    Fleet fleet = new Fleet(name, false);
    fleet.create(quadrat);
    try (RawCalls calls = new RawCalls(addresses)) {
      count("A fleet tick", SETTLING, tick -> fleet.tick(calls, tick));
      fleet.check(0, fleet.tick(calls, 0));
    }
    quadrat.world(name).delete();
  }

  private void matches(Quadrat quadrat) throws IOException, InterruptedException {
    WorldClient level =
        Match.createLevel(quadrat, "bench-" + UUID.randomUUID().toString().substring(0, 8));
    List<Match> matches =
        IntStream.range(0, MATCHES)
            .mapToObj(i -> new Match(quadrat, level.name(), level.name() + "-" + i))
            .toList();
    try (GameServer server = new GameServer(addresses.get(0))) {
      count("A tick of " + MATCHES + " matches", REST, tick -> server.tick(matches));
    }
    matches.forEach(match -> quadrat.world(match.world()).delete());
    level.delete();
  }

  private void count(String what, Duration settling, Tick tick)
      throws IOException, InterruptedException {
    int number = 0;
    for (Deadline end = Deadline.after(settling); number < 3 || !end.hasPassed(); ) {
      tick.run(number++);
    }
    Sent start = sent("worlds");
    for (int i = 0; i < TICKS; i++) {
      tick.run(number++);
    }
    Sent all = sent("worlds").since(start);
    report(what, all.messages / TICKS, all.bytes / TICKS);
  }

  private void report(String what, double messages, double bytes) {
    bench.report(
        what + " on " + Words.count(addresses.size(), "node"),
        String.format(Locale.ROOT, "%.0f messages, %.0f kB", messages, bytes / 1000),
        Map.of("messages", messages, "bytes", bytes));
  }

  private Sent sent(String about) throws IOException {
    Pattern counters =
        Pattern.compile(
            "(?m)^quadrat_wire_(messages|bytes)_total\\S*about=\"" + about + "\"\\S* (\\S+)$");
    Map<String, Double> sums = new HashMap<>();
    for (String address : addresses) {
      try (InputStream metrics =
          URI.create("http://" + address + "/metrics").toURL().openStream()) {
        counters
            .matcher(new String(metrics.readAllBytes(), UTF_8))
            .results()
            .forEach(
                counter ->
                    sums.merge(counter.group(1), Double.valueOf(counter.group(2)), Double::sum));
      }
    }
    return new Sent(
        requireNonNull(sums.get("messages")),
        requireNonNull(sums.get("bytes")),
        System.nanoTime() / 1e9);
  }
}
