package io.quadrat.client;

import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import io.quadrat.index.Contact;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.StepRequest;
import io.quadrat.v1.StepResponse;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A game loop on a Step stream. If the stream breaks, the step is sent again on a new one, and its
 * contacts are still those that changed since the last step. Not thread-safe.
 */
public final class Stepper implements AutoCloseable {
  private final Endpoints endpoints;
  private final WriteStamps stamps;
  private final String world;
  private final Set<Contact> contacts = new HashSet<>();
  private @Nullable Duplex<StepRequest, StepResponse> stream;
  private boolean fresh;

  Stepper(Endpoints endpoints, WriteStamps stamps, String world) {
    this.stamps = stamps;
    this.endpoints = endpoints;
    this.world = world;
  }

  /** Sends a tick and waits for its reply. The world is filled in. */
  public StepResponse step(StepRequest.Builder tick) {
    StepRequest request = tick.setWorld(world).build();
    StepResponse response =
        endpoints.retrying(
            channel ->
                request.hasOrder()
                    ? exchange(channel, request)
                    : stamps.attempt(
                        order -> exchange(channel, request.toBuilder().setOrder(order).build())));
    if (request.hasContacts()) {
      response = fresh ? sinceLastStream(response) : response;
      fresh = false;
      list(response.getEnded()).forEach(contacts::remove);
      contacts.addAll(list(response.getBegan()));
    }
    return response;
  }

  private StepResponse exchange(Channel channel, StepRequest request) {
    fresh |= stream == null;
    stream = stream == null ? new Duplex<>(channel, Rpcs.STEP) : stream;
    try {
      stream.send(request);
      return stream.next();
    } catch (StatusRuntimeException e) {
      close();
      throw e;
    }
  }

  /** A new stream gives all contacts as began. */
  private StepResponse sinceLastStream(StepResponse response) {
    Pairs all = response.getBegan();
    Set<Contact> ended = new TreeSet<>(contacts);
    StepResponse.Builder mended = response.toBuilder().setBegan(Pairs.getDefaultInstance());
    for (int i = 0; i < all.getACount(); i++) {
      if (!ended.remove(new Contact(all.getA(i), all.getB(i)))) {
        mended.getBeganBuilder().addA(all.getA(i)).addB(all.getB(i));
        if (all.getDepthsCount() > 0) {
          int axes = all.getNormalsCount() / all.getACount();
          mended
              .getBeganBuilder()
              .addAllNormals(all.getNormalsList().subList(axes * i, axes * (i + 1)))
              .addDepths(all.getDepths(i));
        }
        if (all.getAKeysCount() > 0) {
          mended.getBeganBuilder().addAKeys(all.getAKeys(i)).addBKeys(all.getBKeys(i));
        }
      }
    }
    ended.forEach(pair -> mended.getEndedBuilder().addA(pair.a()).addB(pair.b()));
    return mended.build();
  }

  private static List<Contact> list(Pairs pairs) {
    return IntStream.range(0, pairs.getACount())
        .mapToObj(i -> new Contact(pairs.getA(i), pairs.getB(i)))
        .toList();
  }

  @Override
  public void close() {
    if (stream != null) {
      stream.close();
      stream = null;
    }
  }
}
