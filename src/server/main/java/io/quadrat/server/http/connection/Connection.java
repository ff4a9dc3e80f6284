package io.quadrat.server.http.connection;

import akka.Done;
import akka.stream.KillSwitches;
import akka.stream.SharedKillSwitch;
import akka.stream.javadsl.Flow;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import com.google.common.base.Strings;
import io.grpc.Status;
import io.quadrat.grid.budget.Account;
import io.quadrat.grid.budget.Charge;
import io.quadrat.grid.budget.Resource;
import io.quadrat.grid.call.WriteQueue;
import io.quadrat.grid.core.Futures;
import io.quadrat.grid.core.Limits;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The life of one client's connection: it is open, may be retired, and closes. Thread-safe. */
public final class Connection {
  /** About its heap over HTTP/1. */
  private static final int OWN_BYTES = 30_000;

  /** Akka makes the table for all its possible streams at once. */
  private static final int HTTP2_BYTES = 225_000;

  private final Account account;
  private final String host;
  private final Charge own;
  private final CompletableFuture<Done> retired = new CompletableFuture<>();
  private final Set<Runnable> closeActions = ConcurrentHashMap.newKeySet();
  private final SharedKillSwitch input = KillSwitches.shared("input");
  private final SharedKillSwitch socket = KillSwitches.shared("socket");
  private final WriteQueue writes = new WriteQueue();
  private final AtomicInteger calls = new AtomicInteger();
  private volatile long usedAt = System.nanoTime();
  private volatile boolean closed;
  private volatile @Nullable String tenant;

  /** The host is the address that it comes from. */
  public Connection(Account account, String host) {
    this.host = host;
    this.account = account;
    own = account.charge(Resource.CONNECTIONS);
    own.force(OWN_BYTES);
    onClose(own::close);
  }

  public Account account() {
    return account;
  }

  /** Whether it can speak HTTP/2, and have its first call. */
  public boolean hasRoom() {
    return account.hasRoomFor(Resource.CONNECTIONS, HTTP2_BYTES);
  }

  /** It has turned out to speak HTTP/2. False if there is no room for that any more. */
  public boolean multiplex() {
    return own.tryResize(HTTP2_BYTES);
  }

  /** Lets {@link #cut} end the bytes from its socket. */
  public Flow<ByteString, ByteString, ?> untilCut() {
    return Flow.fromGraph(socket.flow());
  }

  /** Whether it holds much more than any connection must. */
  boolean isLarge() {
    return account.lasting() > 2 * HTTP2_BYTES;
  }

  /** It has made a call that needs a token, where the node has any. */
  public void trust(String prefix) {
    tenant = prefix;
  }

  boolean isTrusted() {
    return tenant != null;
  }

  /** The prefix of its latest token, which may be empty. */
  String tenant() {
    return Strings.nullToEmpty(tenant);
  }

  String host() {
    return host;
  }

  void callBegan() {
    calls.incrementAndGet();
  }

  void callEnded() {
    usedAt = System.nanoTime();
    calls.decrementAndGet();
  }

  /** Whether it has no call open. Its client then loses nothing but the time to connect again. */
  boolean isIdle() {
    return calls.get() == 0;
  }

  /** When its last call ended, by {@link System#nanoTime}. */
  long usedAt() {
    return usedAt;
  }

  /** Ends it at once, with all its calls. */
  public void cut() {
    socket.abort(Limits.tooManyConnections());
    close();
  }

  public WriteQueue writes() {
    return writes;
  }

  /** Runs an action once the connection has closed, unless it has been forgotten by then. */
  public void onClose(Runnable action) {
    closeActions.add(action);
    if (closed && closeActions.remove(action)) {
      action.run();
    }
  }

  void forget(Runnable action) {
    closeActions.remove(action);
  }

  /**
   * Ends a reply that has no end of its own, once the client has closed its side. Over HTTP/1 that
   * is the only way to cancel, and Akka would notice it only at its second write.
   */
  public <T, M> Source<T, M> untilHangUp(Source<T, M> replies) {
    return replies.via(input.flow());
  }

  void hangUp() {
    input.abort(Status.CANCELLED.withDescription("the caller has left").asRuntimeException());
  }

  /** Asks the client to make its next calls on another connection. Open ones go on. */
  public void retire() {
    retired.complete(Done.done());
  }

  boolean isRetired() {
    return retired.isDone();
  }

  public void onRetire(Runnable action) {
    Futures.always(retired, action);
  }

  public void close() {
    closed = true;
    for (Runnable action : List.copyOf(closeActions)) {
      if (closeActions.remove(action)) {
        action.run();
      }
    }
  }
}
