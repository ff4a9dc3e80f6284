package io.quadrat.server.convert;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;

/**
 * A reply to a client, in protobuf's binary form.
 *
 * @param type any message of its type
 * @param size how many of the bytes count
 */
public record Encoded(Message type, byte[] bytes, int size) {
  /** By the generated encoder. */
  public static Encoded of(Message message) {
    byte[] bytes = message.toByteArray();
    return new Encoded(message.getDefaultInstanceForType(), bytes, bytes.length);
  }

  public Message decode() {
    try {
      return type.getParserForType().parseFrom(bytes, 0, size);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException(e);
    }
  }
}
