package io.quadrat.client;

import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import org.jspecify.annotations.Nullable;

/**
 * A game loop on a Step stream. If the stream breaks, the step is sent again on a new one, and its
 * contacts are still those that changed since the last step. A contact that ends then has the keys
 * that it began with. Not thread-safe.
 */
public final class Stepper implements AutoCloseable {
  private final Quadrat quadrat;
  private final String world;
  private final boolean withKeys;
  private final KnownContacts contacts = new KnownContacts();
  private @Nullable Duplex<StepRequest, StepResponse> stream;
  private boolean fresh;
  private boolean repeated;

  Stepper(Quadrat quadrat, String world, boolean withKeys) {
    this.quadrat = quadrat;
    this.world = world;
    this.withKeys = withKeys;
  }

  /** Sends a tick, as one message, and waits for its reply. The world is filled in. */
  public StepResponse step(StepRequest.Builder tick) {
    StepRequest request = tick.setWorld(world).setWithKeys(withKeys || tick.getWithKeys()).build();
    repeated = false;
    if (stream != null && stream.hasEnded()) {
      close();
    }
    StepResponse response =
        quadrat
            .endpoints()
            .retrying(
                channel ->
                    request.hasOrder()
                        ? exchange(channel, request)
                        : quadrat
                            .stamps()
                            .attempt(
                                order ->
                                    exchange(
                                        channel, request.toBuilder().setOrder(order).build())));
    if (request.hasContacts()) {
      response = fresh ? contacts.resume(response, request.getWithKeys()) : response;
      fresh = false;
      contacts.apply(response);
    }
    return response;
  }

  /**
   * Whether the last step was sent again after an attempt that may have been applied. Its results
   * and the contacts that began and ended are right all the same. But its moves may have started
   * from where they had already arrived, so {@code passed} may lack pairs, or have false ones if a
   * collider was listed several times; and its report may call unknown what it had itself removed.
   */
  public boolean wasRepeated() {
    return repeated;
  }

  private StepResponse exchange(Channel channel, StepRequest request) {
    fresh |= stream == null;
    stream = stream == null ? new Duplex<>(channel, Rpcs.STEP) : stream;
    try {
      stream.send(repeated ? request.toBuilder().setRepeated(true).build() : request);
      return stream.next(quadrat.timeout());
    } catch (StatusRuntimeException e) {
      repeated |= WriteStamps.mayStillLand(e.getStatus());
      close();
      throw e;
    }
  }

  @Override
  public void close() {
    if (stream != null) {
      stream.close();
      stream = null;
    }
  }
}
