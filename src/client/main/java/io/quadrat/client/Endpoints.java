package io.quadrat.client;

import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.ConnectivityState;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/**
 * One channel for each address. Calls start on a random one, so that clients spread out, and stay
 * until it fails. Thread-safe.
 */
final class Endpoints implements AutoCloseable {
  private static final long FIRST_PAUSE_MILLIS = 25;
  private static final long LONGEST_PAUSE_MILLIS = 500;

  private static final Duration LONGEST_HANDSHAKE = Duration.ofSeconds(5);

  private final List<ManagedChannel> channels = new ArrayList<>();
  private final AtomicInteger current = new AtomicInteger();
  private final Duration retryFor;
  private final Duration timeout;

  Endpoints(Quadrat.Options options, List<String> addresses) {
    if (addresses.isEmpty()) {
      throw new IllegalArgumentException("give at least one HOST:PORT");
    }
    current.set(ThreadLocalRandom.current().nextInt(addresses.size()));
    retryFor = options.retryFor();
    timeout = options.timeout();
    Metadata headers = new Metadata();
    if (options.token() != null) {
      headers.put(
          Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER),
          "Bearer " + options.token());
    }
    for (String address : addresses) {
      if (!address.matches("[\\w.\\-\\[\\]:]+:\\d{1,5}")) {
        throw new IllegalArgumentException("\"" + address + "\" is not HOST:PORT");
      }
      channels.add(
          Grpc.newChannelBuilder(
                  "dns:///" + address.replace("[", "%5B").replace("]", "%5D"), credentials(options))
              .maxInboundMessageSize(Integer.MAX_VALUE)
              .keepAliveTime(10, TimeUnit.SECONDS)
              .keepAliveTimeout(10, TimeUnit.SECONDS)
              .disableRetry()
              .directExecutor()
              .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
              .build());
    }
  }

  Channel current() {
    return channels.get(current.get());
  }

  /** Whether another address may have to be tried. */
  boolean isInDoubt() {
    return channels.size() > 1
        && channels.get(current.get()).getState(false) != ConnectivityState.READY;
  }

  /** Repeats an attempt, on one address after another, for as long as it is UNAVAILABLE. */
  <T> T retrying(Function<Channel, T> attempt) {
    long giveUp = System.nanoTime() + retryFor.toNanos();
    for (int tries = 1; ; tries++) {
      int used = current.get();
      try {
        if (channels.size() > 1) {
          awaitHandshake(channels.get(used));
        }
        return attempt.apply(channels.get(used));
      } catch (StatusRuntimeException e) {
        if (!isPassing(e)
            || channels.get(used).isShutdown()
            || (tries >= channels.size() && System.nanoTime() - giveUp > 0)) {
          throw e;
        }
        current.compareAndSet(used, (used + 1) % channels.size());
        if (tries >= channels.size()) {
          pause(Math.min(LONGEST_PAUSE_MILLIS, FIRST_PAUSE_MILLIS * tries));
          channels.forEach(ManagedChannel::resetConnectBackoff);
        }
      }
    }
  }

  /**
   * A frozen node accepts a connection and then says nothing, and gRPC would wait for it forever.
   */
  private void awaitHandshake(ManagedChannel channel) {
    ConnectivityState state = channel.getState(true);
    if (state == ConnectivityState.READY) {
      return;
    }
    Deadline giveUp = Deadline.after(patienceMillis(), TimeUnit.MILLISECONDS);
    while ((state == ConnectivityState.IDLE || state == ConnectivityState.CONNECTING)
        && !Context.current().isCancelled()) {
      if (giveUp.isExpired()) {
        throw Status.UNAVAILABLE
            .withDescription(channel.authority() + " does not answer")
            .withCause(new ConnectException())
            .asRuntimeException();
      }
      pause(2);
      state = channel.getState(true);
    }
  }

  /** It leaves half of the caller's time for the next address. */
  private long patienceMillis() {
    Deadline own = Context.current().getDeadline();
    long left =
        Math.min(
            timeout.toMillis(),
            own == null ? Long.MAX_VALUE : own.timeRemaining(TimeUnit.MILLISECONDS));
    return Math.min(LONGEST_HANDSHAKE.toMillis(), left / 2);
  }

  static boolean isPassing(StatusRuntimeException failure) {
    return failure.getStatus().getCode() == Status.Code.UNAVAILABLE;
  }

  private static void pause(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Status.CANCELLED.withCause(e).asRuntimeException();
    }
  }

  private static ChannelCredentials credentials(Quadrat.Options options) {
    Path authority = options.authority();
    try {
      if (authority != null) {
        return TlsChannelCredentials.newBuilder().trustManager(authority.toFile()).build();
      }
      return options.tls() ? TlsChannelCredentials.create() : InsecureChannelCredentials.create();
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "the certificate file " + authority + " cannot be read", e);
    }
  }

  @Override
  public void close() {
    channels.forEach(ManagedChannel::shutdownNow);
  }
}
