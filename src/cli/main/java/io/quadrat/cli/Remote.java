package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.client.Rpcs;
import io.quadrat.client.Shapes;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.Rect;
import io.quadrat.v1.health.HealthCheckRequest;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The options that all client commands share, and the connection that they make. */
abstract class Remote implements Callable<Integer> {
  @CommandLine.Spec CommandLine.Model.CommandSpec spec;

  @Option(
      names = "--server",
      paramLabel = "HOST:PORT",
      description = "A node, or several with commas (default: 127.0.0.1:7420, or QUADRAT_SERVER).")
  private String server = "127.0.0.1:7420";

  @Option(
      names = "--token",
      paramLabel = "TOKEN",
      description = "A bearer token. QUADRAT_TOKEN keeps it out of the process list.")
  private @Nullable String token;

  @Option(names = "--tls", description = "Use TLS.")
  private boolean tls;

  @Option(
      names = "--tls-ca",
      paramLabel = "PEM",
      description = "Use TLS, and trust this authority.")
  private @Nullable Path authority;

  @Option(names = "--json", description = "Print JSON.")
  boolean json;

  abstract void run(Quadrat quadrat, Printer printer) throws IOException, InterruptedException;

  /** How long to go on when the cluster is unavailable. */
  Duration patience() {
    return Duration.ZERO;
  }

  @Override
  public final Integer call() throws IOException, InterruptedException {
    Quadrat.Options options = Quadrat.options().token(token).retryFor(Duration.ZERO);
    if (tls || authority != null) {
      options.tls(authority);
    }
    String[] addresses = server.split(" *, *", -1);
    if (!patience().isZero()) {
      // A wrong address should fail at once, however patient the command is.
      try (Quadrat probe = options.connect(addresses)) {
        probe.call(Rpcs.HEALTH_CHECK, HealthCheckRequest.getDefaultInstance());
      }
    }
    try (Quadrat quadrat = options.retryFor(patience()).connect(addresses)) {
      run(quadrat, new Printer(spec.commandLine().getOut()));
    }
    return 0;
  }

  /** Reads an option such as 2.35,48.85,100. */
  static double[] numbers(String option, String text, int least, int most, String form) {
    try {
      double[] numbers = Stream.of(text.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
      if (numbers.length >= least && numbers.length <= most) {
        return numbers;
      }
      throw new NumberFormatException();
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(option + " takes " + form + ", not \"" + text + "\"", e);
    }
  }

  /** A whole number is an id, and other text a key, as in a loaded file. */
  static ColliderRef reference(String text) {
    return text.matches("0|[1-9]\\d{0,19}") && new BigInteger(text).bitLength() <= Long.SIZE
        ? ColliderRef.newBuilder().setId(Long.parseUnsignedLong(text)).build()
        : ColliderRef.newBuilder().setKey(text).build();
  }

  static Rect rect(String option, String text) {
    double[] n = numbers(option, text, 4, 4, "MIN_X,MIN_Y,MAX_X,MAX_Y");
    return Shapes.bounds(n[0], n[1], n[2], n[3]);
  }
}
