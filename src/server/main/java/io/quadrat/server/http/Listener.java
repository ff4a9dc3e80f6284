package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.Done;
import akka.NotUsed;
import akka.actor.ActorSystem;
import akka.actor.Cancellable;
import akka.actor.ClassicActorSystemProvider;
import akka.actor.CoordinatedShutdown;
import akka.http.scaladsl.settings.ServerSettings;
import akka.stream.Attributes;
import akka.stream.javadsl.BidiFlow;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.Keep;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import akka.stream.javadsl.Tcp;
import akka.util.ByteString;
import io.quadrat.grid.budget.Budget;
import io.quadrat.grid.core.Futures;
import io.quadrat.server.http.connection.Connection;
import io.quadrat.server.http.connection.ConnectionLimits;
import io.quadrat.server.http.connection.Eviction;
import io.quadrat.server.http.connection.Handler;
import io.quadrat.server.http.connection.Http1Server;
import io.quadrat.server.http.connection.Tls;
import io.quadrat.server.http.http2.Http2Server;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import scala.concurrent.duration.FiniteDuration;

/**
 * A node's port for clients. It tells TLS, HTTP/2 and HTTP/1 apart by a connection's first bytes,
 * and retires connections at their greatest age and when the node stops.
 */
public final class Listener {
  /** So many connections of HTTP/1 weigh as much as one of HTTP/2. */
  private static final int MOST_CUTS = 8;

  /** The start of HTTP/2's preface. No request of HTTP/1 has this method. */
  private static final ByteString HTTP2 = ByteString.fromString("PRI ");

  private static final long FAREWELL_MILLIS = 1000;

  private final ActorSystem system;
  private final ServerSettings settings;
  private final ConnectionLimits limits;
  private final Budget budget;
  private final @Nullable SSLContext tls;
  private final Http1Server http1;
  private final Http2Server http2;
  private final Set<Connection> open = ConcurrentHashMap.newKeySet();
  private final Set<Connection> multiplexed = ConcurrentHashMap.newKeySet();
  private volatile boolean stopping;

  public Listener(
      ClassicActorSystemProvider actors, @Nullable SSLContext tls, Handler handler, Budget budget) {
    this.budget = budget;
    system = actors.classicSystem();
    this.tls = tls;
    settings = ServerSettings.apply(system.settings().config());
    limits = ConnectionLimits.from(system.settings().config().getConfig("quadrat"));
    http1 = new Http1Server(system, settings, handler);
    http2 = new Http2Server(system, settings, limits, handler);
  }

  /** Listens until the actor system has stopped, and returns the port. */
  public int bind(String host, int port) {
    Tcp.ServerBinding binding =
        Tcp.get(system)
            .bind(
                host,
                port,
                settings.backlog(),
                settings.getSocketOptions(),
                false,
                Optional.empty())
            .mapAsyncUnordered(settings.maxConnections(), this::serve)
            .to(Sink.ignore())
            .run(system)
            .toCompletableFuture()
            .join();
    CoordinatedShutdown shutdown = CoordinatedShutdown.get(system);
    shutdown.addTask(CoordinatedShutdown.PhaseServiceUnbind(), "go-away", this::retireAll);
    shutdown.addTask(
        CoordinatedShutdown.PhaseBeforeActorSystemTerminate(), "last-frames", this::farewell);
    return binding.localAddress().getPort();
  }

  /** Completes when the connection has closed, however it did. */
  private CompletableFuture<Done> serve(Tcp.IncomingConnection socket) {
    Connection connection =
        new Connection(budget.newAccount(), socket.remoteAddress().getHostString());
    list(connection, open);
    for (int cut = 0;
        cut < MOST_CUTS && !connection.hasRoom() && open.contains(connection);
        cut++) {
      Eviction.choose(open, connection).cut();
    }
    if (stopping) {
      connection.retire();
    } else if (!limits.age().isZero()) {
      Cancellable aging =
          system
              .scheduler()
              .scheduleOnce(limits.nextLifetime(), connection::retire, system.dispatcher());
      connection.onClose(aging::cancel);
    }
    return Futures.direct(
            byFirstBytes(ByteString.emptyByteString(), first -> outermost(first, connection))
                .watchTermination(Keep.right())
                .join(idleTimeout())
                .join(socket.flow().via(connection.untilCut()))
                .withAttributes(lateCancellation())
                .run(system))
        .handle(
            (done, failure) -> {
              connection.close();
              return Done.done();
            });
  }

  private BidiFlow<ByteString, ByteString, ByteString, ByteString, NotUsed> idleTimeout() {
    return settings.timeouts().idleTimeout() instanceof FiniteDuration time
        ? BidiFlow.bidirectionalIdleTimeout(Duration.ofNanos(time.toNanos()))
        : BidiFlow.identity();
  }

  /** As in Akka's own server, so that a failure is not lost to a cancellation that it races. */
  private Attributes lateCancellation() {
    return Attributes.apply(
        new Attributes.CancellationStrategy(
            Attributes.cancellationStrategyAfterDelay(
                settings.streamCancellationDelay(), Attributes.cancellationStrategyFailStage())));
  }

  private Flow<ByteString, ByteString, NotUsed> outermost(ByteString first, Connection connection) {
    if (tls == null) {
      return http(first, connection);
    }
    if (Tls.begins(first)) {
      return Tls.around(
          byFirstBytes(ByteString.emptyByteString(), plain -> http(plain, connection)), tls);
    }
    // A gRPC client that got an answer would go on to send its token in the clear.
    return first.startsWith(HTTP2, 0) ? hangUp() : http1.serve(connection, false, true);
  }

  private Flow<ByteString, ByteString, NotUsed> http(ByteString first, Connection connection) {
    if (!first.startsWith(HTTP2, 0)) {
      return http1.serve(connection, tls != null, false);
    }
    if (stopping || !connection.multiplex()) {
      // A client takes this as a failure to connect, and tries its next address.
      return hangUp();
    }
    list(connection, multiplexed);
    return http2.serve(connection);
  }

  /** Chooses a flow as soon as the bytes tell, and gives it all of them. */
  private static Flow<ByteString, ByteString, NotUsed> byFirstBytes(
      ByteString earlier, Function<ByteString, Flow<ByteString, ByteString, NotUsed>> choose) {
    return Flow.<ByteString>create()
        .filter(ByteString::nonEmpty)
        .flatMapPrefix(
            1,
            chunks -> {
              if (!chunks.iterator().hasNext()) {
                return hangUp();
              }
              ByteString first = earlier.concat(chunks.iterator().next());
              return first.size() < HTTP2.size() && HTTP2.startsWith(first, 0)
                  ? byFirstBytes(first, choose)
                  : Flow.<ByteString>create()
                      .prependLazy(Source.single(first))
                      .via(choose.apply(first));
            });
  }

  private static Flow<ByteString, ByteString, NotUsed> hangUp() {
    return Flow.fromSinkAndSourceCoupled(Sink.ignore(), Source.empty());
  }

  private static void list(Connection connection, Set<Connection> set) {
    set.add(connection);
    connection.onClose(() -> set.remove(connection));
  }

  /** The port stays open, so that probes learn that the node is alive and not ready. */
  private CompletableFuture<Done> retireAll() {
    stopping = true;
    open.forEach(Connection::retire);
    return completedFuture(Done.done());
  }

  /** Gives the statuses of the last streams a moment to reach their clients. */
  private CompletableFuture<Done> farewell() {
    return Futures.all(multiplexed.stream().map(Listener::closeOf).toList())
        .thenApply(all -> Done.done())
        .completeOnTimeout(Done.done(), FAREWELL_MILLIS, TimeUnit.MILLISECONDS);
  }

  private static CompletableFuture<Done> closeOf(Connection connection) {
    CompletableFuture<Done> closed = new CompletableFuture<>();
    connection.onClose(() -> closed.complete(Done.done()));
    return closed;
  }
}
