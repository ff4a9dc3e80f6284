package io.quadrat.testing;

import akka.actor.ExtendedActorSystem;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnknownFieldSet;
import io.quadrat.grid.protocol.CellProtocol.Describe;
import io.quadrat.grid.wire.WireSerializer;
import io.quadrat.wire.EnvelopeWire.Envelope;
import java.nio.ByteBuffer;

/** Speaks as a later release might: with more fields in every message, and one type that is new. */
public final class NextReleaseSerializer extends WireSerializer {
  public static final String NEW_TYPE = "cell.describe-in-full";

  private static final UnknownFieldSet MORE =
      UnknownFieldSet.newBuilder()
          .addField(900, UnknownFieldSet.Field.newBuilder().addVarint(7).build())
          .addField(
              901,
              UnknownFieldSet.Field.newBuilder()
                  .addLengthDelimited(ByteString.copyFromUtf8("new"))
                  .build())
          .build();

  public NextReleaseSerializer(ExtendedActorSystem system) {
    super(system);
  }

  @Override
  public String manifest(Object message) {
    return message instanceof Describe ? NEW_TYPE : super.manifest(message);
  }

  @Override
  public byte[] toBinary(Object message) {
    try {
      Envelope.Builder envelope = Envelope.parseFrom(super.toBinary(message)).toBuilder();
      if (envelope.hasBody()) {
        envelope.setBody(MORE.toByteString().concat(envelope.getBody()));
      }
      return envelope.setUnknownFields(MORE).build().toByteArray();
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void toBinary(Object message, ByteBuffer out) {
    out.put(toBinary(message));
  }
}
