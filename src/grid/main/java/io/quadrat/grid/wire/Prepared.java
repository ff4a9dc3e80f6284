package io.quadrat.grid.wire;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.MessageLite;
import io.quadrat.wire.EnvelopeWire.Envelope;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferOverflowException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * An envelope that is ready to be written. Its body is kept apart, as setBody would copy that once
 * more.
 */
record Prepared(@Nullable MessageLite body, Envelope rest) {
  int size() {
    return rest.getSerializedSize()
        + (body == null
            ? 0
            : CodedOutputStream.computeMessageSize(Envelope.BODY_FIELD_NUMBER, body));
  }

  byte[] toBytes() {
    byte[] bytes = new byte[size()];
    writeTo(CodedOutputStream.newInstance(bytes));
    return bytes;
  }

  void writeTo(ByteBuffer out) {
    if (size() > out.remaining()) {
      // Only on this does Artery report the message as dropped.
      throw new BufferOverflowException();
    }
    writeTo(CodedOutputStream.newInstance(out));
  }

  private void writeTo(CodedOutputStream out) {
    try {
      if (body != null) {
        out.writeMessage(Envelope.BODY_FIELD_NUMBER, body);
      }
      rest.writeTo(out);
      out.flush();
    } catch (IOException tooShort) {
      throw new UncheckedIOException(tooShort);
    }
  }
}
