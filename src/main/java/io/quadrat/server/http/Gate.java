package io.quadrat.server.http;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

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
import io.quadrat.grid.core.Allowance;
import io.quadrat.grid.core.Deadline;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Quota;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.core.WorldAccount;
import io.quadrat.server.convert.Encoded;
import io.quadrat.server.http.connection.Arrival;
import io.quadrat.server.rpc.Caller;
import io.quadrat.server.security.Grant;
import io.quadrat.server.security.Tokens;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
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
  private static final Pattern TIMEOUT = Pattern.compile("(\\d{1,8})([HMSmun])");
  private static final Map<String, TimeUnit> UNITS =
      Map.of(
          "H",
          TimeUnit.HOURS,
          "M",
          TimeUnit.MINUTES,
          "S",
          TimeUnit.SECONDS,
          "m",
          TimeUnit.MILLISECONDS,
          "u",
          TimeUnit.MICROSECONDS,
          "n",
          TimeUnit.NANOSECONDS);
  private static final long LONGEST_NANOS = Duration.ofDays(200).toNanos();

  /**
   * Unary calls whose requests are still arriving, and so have no world yet, as a multiple of the
   * limit.
   */
  private static final int MOST_ARRIVING = 16;

  private final Grid grid;
  private final Tokens tokens;
  private final MeterRegistry meters;
  private final AtomicInteger calls = new AtomicInteger();
  private final AtomicInteger streams = new AtomicInteger();
  private final Map<String, Timer> timers = new ConcurrentHashMap<>();
  private final SharedKillSwitch openStreams = KillSwitches.shared("streams");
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

  /**
   * One call's stay. It always exists, so that a refusal is counted and reported like any other
   * end.
   */
  final class Visit {
    private final String method;
    private final long start = System.nanoTime();
    private final AtomicBoolean ended = new AtomicBoolean();
    private final Arrival arrival;
    private volatile Caller caller;
    private volatile Quota.@Nullable Share slot;
    private @Nullable AtomicInteger held;
    private volatile @Nullable Allowance request;
    private volatile @Nullable Allowance reply;
    private volatile @Nullable Runnable onClose;

    Visit(String method, Arrival arrival) {
      this.arrival = arrival;
      caller = new Caller(grid, new Grant(false, "/"), null, arrival.queue(), null);
      this.method = method;
      arrival.delivery().chargeTo(() -> caller.account().bytesInFlight);
    }

    Caller caller() {
      return caller;
    }

    /** Admits the call, or throws. An open one needs no token and is answered while closing. */
    void admit(HttpRequest from, boolean stream, boolean open) {
      caller =
          new Caller(
              grid,
              open ? caller.grant() : authenticate(from),
              deadlineOf(header(from, "grpc-timeout")),
              arrival.queue(),
              arrival.ticket());
      Limits limits = caller.limits();
      held = stream ? streams : calls;
      if (held.incrementAndGet()
          > (stream ? limits.watches() : (long) MOST_ARRIVING * limits.calls())) {
        throw stream
            ? Refusal.exhausted(
                "the open streams on this node are " + Limits.past("watches", limits.watches()))
            : limits.tooManyCalls();
      }
      if (closing && !open) {
        throw Refusal.unavailable("this node is stopping");
      }
    }

    /** Says early which world a write is for. */
    void announce(String world) {
      if (arrival.ticket() != null && !world.isEmpty()) {
        arrival.ticket().name(world);
      }
    }

    /** Takes one of its world's slots for a unary call, or throws. */
    void enter(String world, boolean write) {
      announce(world);
      caller.chargeTo(world);
      Quota.Share slots = write ? caller.account().writes : caller.account().reads;
      if (!slots.take(1)) {
        throw caller.limits().tooManyCalls();
      }
      slot = slots;
    }

    /** A stream's replies, until the node stops or has no room for the next. */
    Source<Encoded, NotUsed> whileOpen(Source<Encoded, NotUsed> replies) {
      return replies
          .via(openStreams.flow())
          .map(
              reply -> {
                if (!arrival.delivery().hasRoomFor(reply.size())) {
                  throw caller.limits().tooManyBytes();
                }
                return reply;
              });
    }

    /** A watch's replies, until its caller hangs up. */
    <T> Source<T, NotUsed> untilHangUp(Source<T, NotUsed> replies) {
      return arrival.connection().untilHangUp(replies);
    }

    /**
     * Holds memory for so many bytes of request until the call ends or {@link #release} is called.
     */
    void reserve(long bytes) {
      Allowance allowance =
          request == null
              ? new Allowance(
                  Deadline.after(Duration.ZERO),
                  grid.host().accounts().newRequestShare(),
                  caller.limits())
              : request;
      request = allowance;
      allowance.admit(bytes * Limits.PARSED_SIZE);
      if (ended.get()) {
        release();
      }
    }

    /** Holds memory for a reply that is being made, until the call ends. */
    void keep(long bytes) {
      Allowance allowance = reply == null ? caller.untilLeft() : reply;
      reply = allowance;
      allowance.take(bytes);
    }

    void release() {
      Allowance allowance = request;
      request = null;
      if (allowance != null) {
        allowance.close();
      }
    }

    /** A response's body that ends this visit, unless that has ended already. */
    <T> Source<T, Object> endingWith(Source<T, ?> body, Status.Code code) {
      // A body never runs if its connection closes first.
      Runnable ending = () -> end(code);
      onClose = ending;
      arrival.connection().onClose(ending);
      if (ended.get()) {
        arrival.connection().forget(ending);
      }
      return body.watchTermination(
          (value, over) -> {
            Futures.always(Futures.direct(over), ending);
            return value;
          });
    }

    Status fail(Throwable failure) {
      Status status = caller.statusOf(failure);
      end(status.getCode());
      return status;
    }

    void end(Status.Code code) {
      if (ended.getAndSet(true)) {
        return;
      }
      Runnable ending = onClose;
      if (ending != null) {
        arrival.connection().forget(ending);
      }
      caller.leave();
      release();
      Quota.Share taken = slot;
      if (taken != null) {
        taken.giveBack(1);
      }
      if (code == Status.Code.RESOURCE_EXHAUSTED) {
        caller.account().refusals.incrementAndGet();
      }
      if (held != null) {
        held.decrementAndGet();
      }
      timers
          .computeIfAbsent(method + code, key -> timer(method, code))
          .record(System.nanoTime() - start, TimeUnit.NANOSECONDS);
      if (code == Status.Code.RESOURCE_EXHAUSTED
          || code == Status.Code.UNAUTHENTICATED
          || code == Status.Code.PERMISSION_DENIED) {
        meters.counter("quadrat.refusals", "status", code.name()).increment();
      }
    }
  }

  Visit visit(String method, HttpRequest request) {
    return new Visit(method, Arrival.of(request));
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

  private static @Nullable Deadline deadlineOf(String timeout) {
    Matcher parts = TIMEOUT.matcher(timeout);
    return parts.matches()
        ? Deadline.after(
            Duration.ofNanos(
                Math.min(
                    LONGEST_NANOS,
                    requireNonNull(UNITS.get(parts.group(2)))
                        .toNanos(Long.parseLong(parts.group(1))))))
        : null;
  }
}
