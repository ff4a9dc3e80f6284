package io.quadrat.client;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ClientCalls;
import io.quadrat.v1.CreateWorldRequest;
import io.quadrat.v1.DbscanRequest;
import io.quadrat.v1.DbscanResponse;
import io.quadrat.v1.GetStatusRequest;
import io.quadrat.v1.GetStatusResponse;
import io.quadrat.v1.ListWorldsRequest;
import io.quadrat.v1.ListWorldsResponse;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Node;
import io.quadrat.v1.World;
import java.net.ConnectException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Spliterators;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * A connection to a cluster. Calls block, and are repeated on the next address while they are
 * UNAVAILABLE. Other failures are thrown as {@link StatusRuntimeException}. Thread-safe.
 *
 * <pre>{@code
 * try (Quadrat quadrat = Quadrat.connect("localhost:7420")) {
 *   WorldClient arena = quadrat.create(World.newBuilder().setName("arena").setBounds(Shapes.bounds(0, 0, 100, 100)));
 *   arena.put(Shapes.collider("ball", Shapes.circle(5, 5, 1)).build());
 *   long[] ids = arena.intersect(Shapes.rect(0, 0, 10, 10));
 * }
 * }</pre>
 */
public final class Quadrat implements AutoCloseable {
  private static final int WORLDS_IN_PAGE = 1000;
  private static final int PROTOCOL_WITH_FIXES = 3;

  private final Endpoints endpoints;
  private final Duration timeout;
  private final WriteStamps stamps = new WriteStamps();
  private final Lines lines = new Lines();
  private final Batcher batcher;
  private volatile boolean takesFixes;

  private Quadrat(Options options, List<String> addresses) {
    endpoints = new Endpoints(options, addresses);
    timeout = options.timeout;
    batcher = new Batcher(endpoints, stamps, timeout);
  }

  /** How to connect. Each setter returns this object. */
  public static final class Options {
    private @Nullable String token;
    private boolean tls;
    private @Nullable Path authority;
    private Duration timeout = Duration.ofMinutes(10);
    private Duration retryFor = Duration.ofSeconds(30);

    private Options() {}

    /** Sends a bearer token with each call. */
    public Options token(@Nullable String bearer) {
      token = bearer;
      return this;
    }

    /** Uses TLS, and trusts the authority in a PEM file, or with null the system's. */
    public Options tls(@Nullable Path trusted) {
      tls = true;
      authority = trusted;
      return this;
    }

    /**
     * The deadline of one attempt at a unary call or a step. A node gives up on most much sooner.
     */
    public Options timeout(Duration each) {
      timeout = each;
      return this;
    }

    /** How long to go on retrying. With zero, each address is tried once. */
    public Options retryFor(Duration time) {
      retryFor = time;
      return this;
    }

    /** Takes HOST:PORT of one or more nodes. The first call connects to a random one. */
    public Quadrat connect(String... addresses) {
      return new Quadrat(this, List.of(addresses));
    }

    @Nullable String token() {
      return token;
    }

    boolean tls() {
      return tls;
    }

    @Nullable Path authority() {
      return authority;
    }

    Duration timeout() {
      return timeout;
    }

    Duration retryFor() {
      return retryFor;
    }
  }

  public static Options options() {
    return new Options();
  }

  /** Connects without a token or TLS. */
  public static Quadrat connect(String... addresses) {
    return options().connect(addresses);
  }

  /** Makes a world. ALREADY_EXISTS after an attempt whose outcome was unknown counts as success. */
  public WorldClient create(World.Builder world) {
    return copy("", world);
  }

  /**
   * Makes a world that starts with another's colliders, and has its space, bounds, dimensions and
   * up axis. Retries are as for {@link #create}.
   */
  public WorldClient copy(String source, World.Builder world) {
    CreateWorldRequest request =
        CreateWorldRequest.newBuilder().setWorld(world).setCopyOf(source).build();
    callOnce(Rpcs.CREATE_WORLD, request, Status.Code.ALREADY_EXISTS);
    return world(world.getName());
  }

  /** A handle on a world. It makes no call. */
  public WorldClient world(String name) {
    return new WorldClient(this, name, false, null);
  }

  public List<World> worlds() {
    return worlds("");
  }

  /** The worlds whose names begin with a prefix, in the order of their names. */
  public List<World> worlds(String prefix) {
    ListWorldsRequest.Builder request =
        ListWorldsRequest.newBuilder().setPrefix(prefix).setPageSize(WORLDS_IN_PAGE);
    List<World> all = new ArrayList<>();
    do {
      ListWorldsResponse page = call(Rpcs.LIST_WORLDS, request.build());
      all.addAll(page.getWorldsList());
      request.setPageToken(page.getNextPageToken());
    } while (!request.getPageToken().isEmpty());
    // A node of release 1.1 ignores the prefix.
    return all.stream().filter(world -> world.getName().startsWith(prefix)).toList();
  }

  public GetStatusResponse status() {
    return call(Rpcs.GET_STATUS, GetStatusRequest.getDefaultInstance());
  }

  /**
   * DBSCAN over the request's vectors or world, with all pages joined. Keys are empty, or there is
   * one for each id.
   */
  public DbscanResponse dbscan(DbscanRequest.Builder request) {
    DbscanResponse.Builder all = DbscanResponse.newBuilder();
    try (Stream<DbscanResponse> pages = stream(Rpcs.DBSCAN, request.build())) {
      pages.forEachOrdered(
          page -> {
            if (page.getKeysCount() > 0) {
              all.addAllKeys(Collections.nCopies(all.getIdsCount() - all.getKeysCount(), ""));
            }
            all.mergeFrom(page);
          });
    }
    if (all.getKeysCount() > 0) {
      all.addAllKeys(Collections.nCopies(all.getIdsCount() - all.getKeysCount(), ""));
    }
    return all.build();
  }

  /** Makes any unary call of {@link Rpcs}. */
  public <Q, R> R call(MethodDescriptor<Q, R> rpc, Q request) {
    return endpoints.retrying(channel -> attempt(channel, rpc, request));
  }

  /** A write that has no order of its own gets this client's. */
  @SuppressWarnings("unchecked") // A request's builder makes one of the same type.
  private <Q, R> R attempt(Channel channel, MethodDescriptor<Q, R> rpc, Q request) {
    if (request instanceof Message message) {
      FieldDescriptor field = message.getDescriptorForType().findFieldByName("order");
      if (field != null && !message.hasField(field)) {
        return stamps.attempt(
            order ->
                ClientCalls.blockingUnaryCall(
                    channel,
                    rpc,
                    deadline(),
                    (Q) message.toBuilder().setField(field, order).build()));
      }
    }
    return ClientCalls.blockingUnaryCall(channel, rpc, deadline(), request);
  }

  /**
   * Makes any call of {@link Rpcs} that streams its reply. It is retried only until the first
   * message, so that none comes twice. Close the stream to leave early.
   */
  public <Q, R> Stream<R> stream(MethodDescriptor<Q, R> rpc, Q request) {
    Context.CancellableContext context = Context.current().withCancellation();
    Context outer = context.attach();
    try {
      Iterator<R> replies =
          endpoints.retrying(
              channel -> {
                Iterator<R> started =
                    ClientCalls.blockingServerStreamingCall(
                        channel, rpc, CallOptions.DEFAULT, request);
                return started.hasNext() ? started : Collections.emptyIterator();
              });
      return StreamSupport.stream(Spliterators.spliteratorUnknownSize(replies, 0), false)
          .onClose(context::close);
    } catch (RuntimeException e) {
      context.close();
      throw e;
    } finally {
      context.detach(outer);
    }
  }

  /** Opens any two-way stream of {@link Rpcs}, with no retries. */
  public <Q, R> Duplex<Q, R> open(MethodDescriptor<Q, R> rpc) {
    return endpoints.retrying(channel -> new Duplex<>(channel, rpc));
  }

  /**
   * For a call that fails with a known code when it is repeated after a success. Its reply is then
   * lost.
   */
  <Q, R> Optional<R> callOnce(MethodDescriptor<Q, R> rpc, Q request, Status.Code whenRepeated) {
    AtomicBoolean maybeDone = new AtomicBoolean();
    return endpoints.retrying(
        channel -> {
          try {
            return Optional.of(attempt(channel, rpc, request));
          } catch (StatusRuntimeException e) {
            if (e.getStatus().getCode() != whenRepeated || !maybeDone.get()) {
              maybeDone.compareAndSet(false, !(e.getCause() instanceof ConnectException));
              throw e;
            }
            return Optional.empty();
          }
        });
  }

  /**
   * A node of release 1.1 would ignore observed and create, and so apply late fixes without a word.
   */
  void checkFixes(Moves moves) {
    if (takesFixes || (moves.getObservedCount() == 0 && !moves.hasCreate())) {
      return;
    }
    for (Node node : status().getNodesList()) {
      if (node.getProtocolVersion() < PROTOCOL_WITH_FIXES) {
        throw Status.FAILED_PRECONDITION
            .withDescription(
                "cannot use observed or create while the node at "
                    + node.getAddress()
                    + " is older than Quadrat 1.2; upgrade every node first")
            .asRuntimeException();
      }
    }
    takesFixes = true;
  }

  Batcher batcher() {
    return batcher;
  }

  Lines lines() {
    return lines;
  }

  Duration timeout() {
    return timeout;
  }

  WriteStamps stamps() {
    return stamps;
  }

  Endpoints endpoints() {
    return endpoints;
  }

  private CallOptions deadline() {
    return CallOptions.DEFAULT.withDeadlineAfter(timeout.toNanos(), TimeUnit.NANOSECONDS);
  }

  @Override
  public void close() {
    endpoints.close();
  }
}
