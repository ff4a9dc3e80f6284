package io.quadrat.grid.wire;

import akka.actor.ExtendedActorSystem;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Adapter;
import akka.serialization.SerializerWithStringManifest;
import java.io.NotSerializableException;

/** Plugs {@link Wire} into Akka. The manifest is the message's type id. */
public class WireSerializer extends SerializerWithStringManifest {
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
    Wire wire = Wire.of(system);
    return wire.countSent(wire.encode(message));
  }

  @Override
  public Object fromBinary(byte[] bytes, String manifest) throws NotSerializableException {
    return Wire.of(system).decode(manifest, bytes);
  }
}
