package io.quadrat.server.http;

import static java.util.concurrent.CompletableFuture.completedFuture;

import akka.NotUsed;
import akka.actor.typed.ActorSystem;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.Refusal;
import io.quadrat.server.http.connection.RequestBody;
import io.quadrat.server.rpc.Sources;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.zip.GZIPInputStream;

/**
 * Stands before Akka gRPC's reader, and gives it only whole, uncompressed frames. That would hold a
 * message of any size, unpack gzip without a limit, and take a body that ends inside a header.
 */
final class MessageReader {
  static final int HEADER = 5;

  private final RequestBody body;
  private final int limit;
  private final boolean gzip;
  private final LongConsumer reserve;
  private final Deque<ByteString> frames = new ArrayDeque<>(1);
  private ByteString buffer = ByteString.emptyByteString();
  private long length = -1;

  /** Tells reserve the size of each message before it is held. */
  MessageReader(RequestBody body, int limit, boolean gzip, LongConsumer reserve) {
    this.body = body;
    this.limit = limit;
    this.gzip = gzip;
    this.reserve = reserve;
  }

  /** The frame of a call that has one request. The listener sees the body's first bytes. */
  CompletableFuture<ByteString> only(
      Consumer<ByteString> listener, Duration patience, ActorSystem<?> system) {
    Consumer<ByteString> reader =
        chunk -> {
          if (buffer.isEmpty() && frames.isEmpty()) {
            listener.accept(chunk);
          }
          cut(chunk);
          if (frames.size() > 1) {
            throw Refusal.invalid("the call has more than one request");
          }
        };
    return body.readAll(reader, patience, system)
        .thenApply(
            done -> {
              if (frames.isEmpty()) {
                throw Refusal.invalid("the call has no whole request");
              }
              checkEnd();
              return frames.remove();
            });
  }

  /** The frames of a stream, each read when it is wanted. */
  Source<ByteString, NotUsed> each() {
    return Sources.pulling(
        () ->
            frames.isEmpty()
                ? body.readUntil(this::cut, Runnable::run).thenApply(done -> next())
                : completedFuture(next()));
  }

  /** A message as an uncompressed frame. */
  static ByteString frame(ByteString message) {
    return ByteString.fromArrayUnsafe(ByteBuffer.allocate(HEADER).putInt(1, message.size()).array())
        .concat(message);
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

  static void checkSize(long size, int limit) {
    if (size > limit) {
      throw Refusal.exhausted(
          "the size of the request is "
              + Limits.past("request-bytes", limit)
              + "; send smaller batches");
    }
  }

  private Optional<ByteString> next() {
    if (frames.isEmpty()) {
      checkEnd();
    }
    return Optional.ofNullable(frames.poll());
  }

  private void checkEnd() {
    if (buffer.nonEmpty()) {
      throw Refusal.invalid("the request ended inside a message");
    }
  }

  /** Says whether a frame is ready after these bytes. */
  private boolean cut(ByteString bytes) {
    buffer = buffer.concat(bytes);
    while (buffer.size() >= HEADER) {
      if (length < 0) {
        length = Integer.toUnsignedLong(buffer.slice(1, HEADER).asByteBuffer().getInt());
        checkSize(length, limit);
        reserve.accept(length);
      }
      if (buffer.size() < HEADER + length) {
        break;
      }
      ByteString frame = buffer.take(HEADER + (int) length);
      buffer = buffer.drop(frame.size());
      length = -1;
      frames.add(frame.head() == 0 ? frame : frame(unpack(frame.drop(HEADER))));
    }
    return !frames.isEmpty();
  }

  private ByteString unpack(ByteString packed) {
    if (!gzip) {
      throw Refusal.invalid("a message is compressed, but the call names no encoding");
    }
    ByteString plain = ByteString.emptyByteString();
    try (InputStream in = new GZIPInputStream(packed.iterator().asInputStream())) {
      for (byte[] run = in.readNBytes(1 << 16); run.length > 0; run = in.readNBytes(1 << 16)) {
        checkSize((long) plain.size() + run.length, limit);
        reserve.accept(run.length);
        plain = plain.concat(ByteString.fromArrayUnsafe(run));
      }
    } catch (IOException e) {
      throw Refusal.invalid("a message is not valid gzip");
    }
    return plain;
  }
}
