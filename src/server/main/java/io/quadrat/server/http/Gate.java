package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import akka.Done;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import akka.stream.KillSwitches;
import akka.stream.SharedKillSwitch;
import io.grpc.Status;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.quadrat.grid.Grid;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldAccount;
import io.quadrat.server.security.Grant;
import io.quadrat.server.security.Tokens;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Lets calls in: it checks the token, bounds what is in flight, and measures each call.
 * Thread-safe.
 */
public final class Gate {
  private static final String UNIT_LETTERS = "HMSmun";
  private static final List<TimeUnit> UNITS =
      List.of(HOURS, MINUTES, SECONDS, MILLISECONDS, MICROSECONDS, NANOSECONDS);
  private static final Pattern TIMEOUT = Pattern.compile("(\\d{1,8})([" + UNIT_LETTERS + "])");
  private static final long LONGEST_NANOS = Duration.ofDays(200).toNanos();

  /**
   * Unary calls whose requests are still arriving, and so have no world yet, as a multiple of the
   * limit.
   */
  private static final int MOST_ARRIVING = 16;

  final Grid grid;
  private final Tokens tokens;
  private final MeterRegistry meters;
  final AtomicInteger calls = new AtomicInteger();
  final AtomicInteger streams = new AtomicInteger();
  private final Map<String, Timer> timers = new ConcurrentHashMap<>();
  final SharedKillSwitch openStreams = KillSwitches.shared("streams");
  private volatile boolean closing;

  public Gate(Grid grid, Tokens tokens, MeterRegistry meters) {
    this.grid = grid;
    this.tokens = tokens;
    this.meters = meters;
    meters.gauge("quadrat.calls.open", calls);
    meters.gauge("quadrat.streams.open", streams);
  }

  /** Whether this node should be sent calls. */
  public boolean isReady() {
    return !closing && grid.host().leased().getAsBoolean();
  }

  /** Refuses new calls, and completes when the unary ones in flight have ended. */
  public CompletableFuture<Done> close() {
    closing = true;
    return calls.get() == 0
        ? completedFuture(Done.done())
        : grid.host().messenger().later(Duration.ofMillis(20), this::close);
  }

  /** Ends the streams that are still open. */
  public void endStreams() {
    openStreams.abort(Refusal.unavailable("this node is stopping"));
  }

  List<WorldAccount.Used> worlds() {
    return grid.host().accounts().used();
  }

  Grant authenticate(HttpRequest request) {
    return tokens.authenticate(header(request, "authorization"));
  }

  static String header(HttpRequest request, String name) {
    return request.getHeader(name).map(HttpHeader::value).orElse("");
  }

  /** Throws unless there is room for so many open streams, or unary calls. */
  void check(int held, boolean stream, boolean open) {
    Limits limits = grid.host().limits();
    if (held > (stream ? limits.watches() : (long) MOST_ARRIVING * limits.calls())) {
      throw stream
          ? Refusal.exhausted(
              "the open streams on this node are " + Limits.past("watches", limits.watches()))
          : limits.tooManyCalls();
    }
    if (closing && !open) {
      throw Refusal.unavailable("this node is stopping");
    }
  }

  void record(String method, Status.Code code, long nanos) {
    timers.computeIfAbsent(method + code, key -> timer(method, code)).record(nanos, NANOSECONDS);
    if (code == Status.Code.RESOURCE_EXHAUSTED
        || code == Status.Code.UNAUTHENTICATED
        || code == Status.Code.PERMISSION_DENIED) {
      meters.counter("quadrat.refusals", "status", code.name()).increment();
    }
  }

  /** How long a unary call's request may take to arrive. */
  Duration uploadPatience() {
    return grid.host().timeout().multipliedBy(6);
  }

  private Timer timer(String method, Status.Code code) {
    Duration[] buckets =
        LongStream.of(1, 3, 10, 30, 100, 300, 1000, 3000, 10_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);
    return Timer.builder("quadrat.calls")
        .tags("method", method, "status", code.name())
        .serviceLevelObjectives(buckets)
        .register(meters);
  }

  static @Nullable Deadline deadlineOf(HttpRequest request) {
    Matcher parts = TIMEOUT.matcher(header(request, "grpc-timeout"));
    if (!parts.matches()) {
      return null;
    }
    long nanos =
        UNITS.get(UNIT_LETTERS.indexOf(parts.group(2))).toNanos(Long.parseLong(parts.group(1)));
    return Deadline.after(Duration.ofNanos(Math.min(LONGEST_NANOS, nanos)));
  }
}
