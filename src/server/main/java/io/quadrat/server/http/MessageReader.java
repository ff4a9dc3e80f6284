package io.quadrat.server.http;

import akka.util.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.WireFormat;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.convert.Encoded;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.function.LongConsumer;
import java.util.zip.GZIPInputStream;

/**
 * Cuts a request's bytes into gRPC messages, and unpacks those in gzip. Akka gRPC would take any
 * size, so this refuses one that is too large by its header, or as it unpacks.
 */
final class MessageReader {
  private static final int HEADER = 5;

  private final int limit;
  private final boolean gzip;
  private final LongConsumer reserve;
  private ByteString buffer = ByteString.emptyByteString();
  private long length = -1;

  /** Tells reserve the size of each message before it is held. */
  MessageReader(int limit, boolean gzip, LongConsumer reserve) {
    this.limit = limit;
    this.gzip = gzip;
    this.reserve = reserve;
  }

  /** The messages that these bytes complete, each as an uncompressed frame. */
  List<ByteString> take(ByteString bytes) {
    buffer = buffer.concat(bytes);
    List<ByteString> frames = new ArrayList<>(1);
    while (buffer.size() >= HEADER) {
      if (length < 0) {
        length = Integer.toUnsignedLong(buffer.slice(1, HEADER).asByteBuffer().getInt());
        check(length, limit);
        reserve.accept(length);
      }
      if (buffer.size() < HEADER + length) {
        break;
      }
      ByteString frame = buffer.take(HEADER + (int) length);
      buffer = buffer.drop(frame.size());
      length = -1;
      frames.add(frame.head() == 0 ? frame : unpack(frame.drop(HEADER)));
    }
    return frames;
  }

  /** The body has ended. Throws if it did so inside a message. */
  void end() {
    if (buffer.nonEmpty()) {
      throw Refusal.invalid("the request ended inside a message");
    }
  }

  /** A message as an uncompressed frame. */
  static ByteString of(Encoded message) {
    return header(message.size())
        .concat(ByteString.fromArrayUnsafe(message.bytes(), 0, message.size()));
  }

  /** Reads a frame that {@link #take} gave. */
  static Message parse(ByteString frame, Message type) {
    try {
      return type.getParserForType()
          .parseFrom(frame.toArrayUnsafe(), HEADER, frame.size() - HEADER);
    } catch (InvalidProtocolBufferException e) {
      throw new CompletionException(e);
    }
  }

  /**
   * The text in field 1 of a frame, or of its first bytes, with nothing else parsed. Empty if it is
   * not there.
   */
  static String firstText(ByteString frame) {
    if (frame.size() <= HEADER || frame.head() != 0) {
      return "";
    }
    CodedInputStream in = CodedInputStream.newInstance(frame.drop(HEADER).getByteBuffers());
    try {
      for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
        if (tag == (1 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED)) {
          return in.readString();
        }
        in.skipField(tag);
      }
      return "";
    } catch (IOException cutShort) {
      return "";
    }
  }

  static void check(long size, int limit) {
    if (size > limit) {
      throw Refusal.exhausted(
          "the size of the request is "
              + Limits.past("request-bytes", limit)
              + "; send smaller batches");
    }
  }

  private ByteString unpack(ByteString packed) {
    if (!gzip) {
      throw Refusal.invalid("a message is compressed, but the call names no encoding");
    }
    ByteString plain = ByteString.emptyByteString();
    try (InputStream in = new GZIPInputStream(packed.iterator().asInputStream())) {
      for (byte[] run = in.readNBytes(1 << 16); run.length > 0; run = in.readNBytes(1 << 16)) {
        check((long) plain.size() + run.length, limit);
        reserve.accept(run.length);
        plain = plain.concat(ByteString.fromArrayUnsafe(run));
      }
    } catch (IOException e) {
      throw Refusal.invalid("a message is not valid gzip");
    }
    return header(plain.size()).concat(plain);
  }

  private static ByteString header(int size) {
    return ByteString.fromArrayUnsafe(ByteBuffer.allocate(HEADER).putInt(1, size).array());
  }
}
