package io.quadrat.server.convert;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;

/**
 * A reply to a client, in protobuf's binary form.
 *
 * @param size how many of the bytes count
 */
public record Encoded(byte[] bytes, int size) {
  public <T> T decode(Parser<T> parser) {
    try {
      return parser.parseFrom(bytes, 0, size);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException(e);
    }
  }
}
