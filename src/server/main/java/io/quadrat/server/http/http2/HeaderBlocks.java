package io.quadrat.server.http.http2;

import akka.http.impl.engine.http2.FrameEvent;
import akka.http.impl.engine.http2.FrameEvent.ContinuationFrame;
import akka.http.impl.engine.http2.FrameEvent.DataFrame;
import akka.http.impl.engine.http2.FrameEvent.HeadersFrame;
import akka.http.impl.engine.http2.FrameEvent.ParsedHeadersFrame;
import akka.http.scaladsl.settings.ParserSettings;
import akka.http.shaded.com.twitter.hpack.Decoder;
import akka.util.ByteString;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Tuple2;
import scala.collection.immutable.List;
import scala.collection.immutable.List$;

/**
 * Joins and decodes a connection's header blocks. A request's frame then has its {@link
 * RequestHead} as the only field. Not thread-safe.
 */
final class HeaderBlocks {
  /** A block cannot be skipped, as later ones refer to it. So past this the connection ends. */
  private static final int MOST_BYTES = 256 << 10;

  private static final int FRAME_HEADER = 9;
  private static final int TABLE_BYTES = 4096;

  private final ParserSettings settings;
  private final Decoder decoder = new Decoder(Integer.MAX_VALUE, TABLE_BYTES);
  private @Nullable HeadersFrame first;
  private ByteString block = ByteString.emptyByteString();
  private long bytes;
  private int lastStream;

  HeaderBlocks(ParserSettings settings) {
    this.settings = settings;
  }

  static RequestHead headOf(ParsedHeadersFrame frame) {
    return (RequestHead) frame.keyValuePairs().head()._2();
  }

  /** Headers whose only field is an object of ours. */
  static ParsedHeadersFrame carrying(Object value, int stream, boolean endStream) {
    List<Tuple2<String, Object>> fields =
        List$.MODULE$.<Tuple2<String, Object>>empty().$colon$colon(new Tuple2<>("quadrat", value));
    return new ParsedHeadersFrame(stream, endStream, fields, Option.empty());
  }

  /** The highest stream that the client has opened. */
  int lastStream() {
    return lastStream;
  }

  /**
   * The frame to pass on, or null inside a block.
   *
   * @throws ConnectionError if the blocks cannot be read any further
   */
  @Nullable FrameEvent read(FrameEvent frame) {
    if (first != null) {
      if (frame instanceof ContinuationFrame next && next.streamId() == first.streamId()) {
        return add(first, next.payload(), next.endHeaders());
      }
      throw new ConnectionError(ConnectionError.PROTOCOL, "a header block is not finished");
    }
    if (frame instanceof HeadersFrame headers) {
      first = headers;
      return add(headers, headers.headerBlockFragment(), headers.endHeaders());
    }
    if (frame instanceof ContinuationFrame) {
      throw new ConnectionError(ConnectionError.PROTOCOL, "CONTINUATION follows no headers");
    }
    if (frame instanceof DataFrame data && data.streamId() > lastStream) {
      throw new ConnectionError(ConnectionError.PROTOCOL, "DATA follows no headers");
    }
    return frame;
  }

  private @Nullable FrameEvent add(HeadersFrame start, ByteString part, boolean last) {
    bytes += FRAME_HEADER + part.size();
    if (bytes > MOST_BYTES) {
      throw new ConnectionError(
          ConnectionError.ENHANCE_YOUR_CALM, "a header block is past " + MOST_BYTES + " bytes");
    }
    block = block.concat(part);
    if (!last) {
      return null;
    }
    RequestHead head = decode();
    first = null;
    block = ByteString.emptyByteString();
    bytes = 0;
    if (start.streamId() > lastStream) {
      lastStream = start.streamId();
      return carrying(head, lastStream, start.endStream());
    }
    // No route reads trailers.
    return new DataFrame(start.streamId(), start.endStream(), ByteString.emptyByteString());
  }

  private RequestHead decode() {
    RequestHead head = new RequestHead(settings);
    try {
      decoder.decode(new ByteArrayInputStream(block.toArrayUnsafe()), head);
      decoder.endHeaderBlock();
      return head;
    } catch (IOException | RuntimeException e) {
      throw new ConnectionError(ConnectionError.COMPRESSION, "a header block is not valid HPACK");
    }
  }
}
