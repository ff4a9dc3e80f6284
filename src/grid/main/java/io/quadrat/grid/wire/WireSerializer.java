package io.quadrat.grid.wire;

import akka.actor.ExtendedActorSystem;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Adapter;
import akka.serialization.ByteBufferSerializer;
import akka.serialization.SerializerWithStringManifest;
import com.google.protobuf.ByteString;
import java.io.NotSerializableException;
import java.nio.ByteBuffer;

/** Plugs {@link Wire} into Akka. The manifest is the message's type id. */
public class WireSerializer extends SerializerWithStringManifest implements ByteBufferSerializer {
  /** Release 1.0 has 7420, so neither can take the other's bytes for its own. */
  private static final int IDENTIFIER = 7421;

  private final ActorSystem<Void> system;

  public WireSerializer(ExtendedActorSystem system) {
    this.system = Adapter.toTyped(system);
  }

  @Override
  public int identifier() {
    return IDENTIFIER;
  }

  @Override
  public String manifest(Object message) {
    return Wire.of(system).typeOf(message);
  }

  @Override
  public byte[] toBinary(Object message) {
    return Wire.of(system).send(message).toBytes();
  }

  @Override
  public void toBinary(Object message, ByteBuffer out) {
    Wire.of(system).send(message).writeTo(out);
  }

  /**
   * A message may share the bytes that it came in. Artery reuses only its direct buffers, so only
   * those are copied.
   */
  @Override
  public Object fromBinary(ByteBuffer in, String manifest) throws NotSerializableException {
    return Wire.of(system)
        .decode(manifest, in.isDirect() ? ByteString.copyFrom(in) : Columns.of(in));
  }

  @Override
  public Object fromBinary(byte[] bytes, String manifest) throws NotSerializableException {
    return Wire.of(system).decode(manifest, bytes);
  }
}
