package io.quadrat.testing;

import akka.actor.ExtendedActorSystem;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.wire.WireSerializer;
import java.util.concurrent.atomic.AtomicReference;

/** Loses a message of a chosen type between nodes, as Artery does with one that it cannot send. */
public final class LossySerializer extends WireSerializer {
  public static final AtomicReference<String> LOSE_NEXT = new AtomicReference<>();

  public LossySerializer(ExtendedActorSystem system) {
    super(system);
  }

  @Override
  public byte[] toBinary(Object message) {
    String type = LOSE_NEXT.get();
    if (manifest(message).equals(type) && LOSE_NEXT.compareAndSet(type, null)) {
      throw Refusal.unavailable("lost on purpose");
    }
    return super.toBinary(message);
  }
}
