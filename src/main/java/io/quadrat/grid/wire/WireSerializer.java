package io.quadrat.grid.wire;

import akka.actor.ExtendedActorSystem;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Adapter;
import akka.serialization.SerializerWithStringManifest;
import io.quadrat.grid.core.Message;

/** Plugs {@link Wire} into Akka. The manifest is the version of the encoding. */
public class WireSerializer extends SerializerWithStringManifest {
  private final ActorSystem<Void> system;

  public WireSerializer(ExtendedActorSystem system) {
    this.system = Adapter.toTyped(system);
  }

  @Override
  public int identifier() {
    return 7420;
  }

  @Override
  public String manifest(Object message) {
    return "1";
  }

  @Override
  public byte[] toBinary(Object message) {
    return Wire.of(system).encode((Message.Remote) message);
  }

  @Override
  public Object fromBinary(byte[] bytes, String manifest) {
    return Wire.of(system).decode(bytes);
  }
}
