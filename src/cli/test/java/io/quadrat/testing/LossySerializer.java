package io.quadrat.testing;

import akka.actor.ExtendedActorSystem;
import io.quadrat.grid.actor.Answer;
import io.quadrat.grid.actor.Post;
import io.quadrat.grid.core.Refusal;
import io.quadrat.grid.wire.WireSerializer;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Loses a message of a chosen type between nodes, or a parcel with one, as Artery does with what it
 * cannot send.
 */
public final class LossySerializer extends WireSerializer {
  public static final AtomicReference<String> LOSE_NEXT = new AtomicReference<>();

  public LossySerializer(ExtendedActorSystem system) {
    super(system);
  }

  @Override
  public byte[] toBinary(Object message) {
    String type = LOSE_NEXT.get();
    List<String> types =
        message instanceof Answer.Value<?> value && value.value() instanceof Post.Parcel parcel
            ? parcel.letters().stream().map(Post.Letter::type).toList()
            : List.of(manifest(message));
    if (type != null && types.contains(type) && LOSE_NEXT.compareAndSet(type, null)) {
      throw Refusal.unavailable("lost on purpose");
    }
    return super.toBinary(message);
  }

  @Override
  public void toBinary(Object message, ByteBuffer out) {
    out.put(toBinary(message));
  }
}
