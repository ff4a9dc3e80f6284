package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import akka.Done;
import akka.NotUsed;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import akka.stream.KillSwitches;
import akka.stream.SharedKillSwitch;
import akka.stream.javadsl.Source;
import io.grpc.Status;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.quadrat.grid.Grid;
import io.quadrat.grid.budget.WorldAccount;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.rpc.CallContext;
import io.quadrat.server.security.Token;
import io.quadrat.server.security.Tokens;
import io.quadrat.work.Deadline;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Lets calls in: it checks the token, and measures each call. Thread-safe. */
public final class Gate {
  private static final String UNIT_LETTERS = "HMSmun";
  private static final List<TimeUnit> UNITS =
      List.of(HOURS, MINUTES, SECONDS, MILLISECONDS, MICROSECONDS, NANOSECONDS);
  private static final Pattern TIMEOUT = Pattern.compile("(\\d{1,8})([" + UNIT_LETTERS + "])");
  private static final Status STOPPING =
      Status.UNAVAILABLE.withDescription("this node is stopping");
  private static final long LONGEST_NANOS = Duration.ofDays(200).toNanos();

  /**
   * For a client that does not read its replies. It is less than a phase of the shutdown may take.
   */
  private static final Duration LAST_STEPS = Duration.ofSeconds(4);

  final Grid grid;

  private final MeterRegistry meters;
  private final AtomicInteger calls = new AtomicInteger();
  private final AtomicInteger streams = new AtomicInteger();
  private final Map<String, Timer> timers = new ConcurrentHashMap<>();
  private final Map<Token, SharedKillSwitch> switches = new HashMap<>();
  private final SharedKillSwitch newSteps = KillSwitches.shared("steps");
  private final AtomicInteger stepStreams = new AtomicInteger();
  private volatile boolean stepsEnded;
  private volatile Tokens tokens = Tokens.NONE;
  private boolean streamsEnded;
  private volatile boolean closing;

  public Gate(Grid grid, MeterRegistry meters) {
    this.grid = grid;

    this.meters = meters;
    meters.gauge("quadrat.calls.open", calls);
    meters.gauge("quadrat.streams.open", streams);
  }

  /** Whether this node should be sent calls. */
  public boolean isReady() {
    return !closing && grid.host().leased().getAsBoolean();
  }

  /** Puts other tokens into force, also for the streams that are open. */
  public synchronized void accept(Tokens next) {
    tokens = next;
    grid.host().budget().setTenants(next.tenants());
    List.copyOf(switches.keySet()).forEach(this::switchOf);
  }

  /** Refuses new calls, stops long ones, and completes when the unary ones in flight have ended. */
  public CompletableFuture<Done> close() {
    closing = true;
    grid.host().budget().stopLongWork();
    return calls.get() == 0
        ? completedFuture(Done.done())
        : grid.host().messenger().later(Duration.ofMillis(20), this::close);
  }

  /** Answers the steps that have been taken, and then ends all streams. */
  public CompletableFuture<Done> endStreams() {
    stepsEnded = true;
    newSteps.shutdown();
    return awaitSteps(Deadline.after(LAST_STEPS)).whenComplete((done, never) -> abortStreams());
  }

  /**
   * The replies to a stream of steps. When the node stops, it takes no more, and ends once it has
   * answered the rest.
   */
  <T, R> Source<R, NotUsed> stepping(
      CallContext call,
      Source<T, ?> requests,
      Function<Source<T, NotUsed>, Source<R, NotUsed>> service) {
    stepStreams.incrementAndGet();
    call.onEnd(stepStreams::decrementAndGet);
    return service
        .apply(requests.via(newSteps.flow()).mapMaterializedValue(body -> NotUsed.getInstance()))
        .concatLazy(
            Source.lazySource(
                () ->
                    stepsEnded
                        ? Source.<R>failed(STOPPING.asRuntimeException())
                        : Source.<R>empty()));
  }

  private CompletableFuture<Done> awaitSteps(Deadline patience) {
    return stepStreams.get() == 0 || patience.hasPassed()
        ? completedFuture(Done.done())
        : grid.host().messenger().later(Duration.ofMillis(10), () -> awaitSteps(patience));
  }

  private synchronized void abortStreams() {
    streamsEnded = true;
    List.copyOf(switches.keySet()).forEach(this::switchOf);
  }

  /** What ends the streams of a token. It has been thrown if they may not go on. */
  synchronized SharedKillSwitch switchOf(Token token) {
    SharedKillSwitch streamsOfToken =
        switches.computeIfAbsent(token, first -> KillSwitches.shared("streams"));
    Status end = streamsEnded ? STOPPING : tokens.objection(token);
    if (end != null) {
      switches.remove(token);
      streamsOfToken.abort(end.asRuntimeException());
    }
    return streamsOfToken;
  }

  List<WorldAccount.Used> worlds() {
    return grid.host().budget().used();
  }

  Token authenticate(HttpRequest request) {
    return tokens.authenticate(header(request, "authorization"));
  }

  static String header(HttpRequest request, String name) {
    return request.getHeader(name).map(HttpHeader::value).orElse("");
  }

  /** Counts a call as open until it ends. Throws if the node takes no more. */
  void enter(CallContext call, boolean stream, boolean open) {
    AtomicInteger count = stream ? streams : calls;
    count.incrementAndGet();
    call.onEnd(count::decrementAndGet);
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
