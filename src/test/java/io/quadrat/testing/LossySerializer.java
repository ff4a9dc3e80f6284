package io.quadrat.testing;

import akka.actor.ExtendedActorSystem;
import io.quadrat.grid.core.Message;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.wire.WireSerializer;
import java.util.concurrent.atomic.AtomicReference;

/** Loses a chosen message between nodes, as Artery does with one that it cannot send. */
public final class LossySerializer extends WireSerializer {
  public static final AtomicReference<Class<?>> LOSE_NEXT = new AtomicReference<>();

  public LossySerializer(ExtendedActorSystem system) {
    super(system);
  }

  @Override
  public byte[] toBinary(Object message) {
    Object body =
        message instanceof Message.Call call ? call.body() : ((Message.Answer) message).body();
    if (LOSE_NEXT.compareAndSet(body.getClass(), null)) {
      throw Refusal.unavailable("lost on purpose");
    }
    return super.toBinary(message);
  }
}
