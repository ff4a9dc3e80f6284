package io.quadrat.server.http.http2;

import akka.http.impl.engine.http2.FrameEvent;
import akka.http.impl.engine.http2.FrameEvent.ContinuationFrame;
import akka.http.impl.engine.http2.FrameEvent.DataFrame;
import akka.http.impl.engine.http2.FrameEvent.HeadersFrame;
import akka.http.scaladsl.settings.ParserSettings;
import akka.http.shaded.com.twitter.hpack.Decoder;
import akka.util.ByteString;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Joins and decodes a connection's header blocks. Not thread-safe. */
final class HeaderBlocks {
  /** A block cannot be skipped, as later ones refer to it. So past this the connection ends. */
  private static final int MOST_BYTES = 256 << 10;

  private static final int FRAME_HEADER = 9;
  private static final int TABLE_BYTES = 4096;

  private final ParserSettings settings;
  private final Opener opener;
  private final Decoder decoder = new Decoder(Integer.MAX_VALUE, TABLE_BYTES);
  private @Nullable HeadersFrame first;
  private ByteString block = ByteString.emptyByteString();
  private long bytes;
  private int lastStream;

  /** Takes the head of a new request, and gives the frame to pass on, if there is one. */
  interface Opener {
    @Nullable FrameEvent open(int stream, RequestHead head, boolean withoutBody);
  }

  HeaderBlocks(ParserSettings settings, Opener opener) {
    this.opener = opener;
    this.settings = settings;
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
      throw new ConnectionError(ErrorCode.PROTOCOL, "a header block is not finished");
    }
    if (frame instanceof HeadersFrame headers) {
      first = headers;
      return add(headers, headers.headerBlockFragment(), headers.endHeaders());
    }
    if (frame instanceof ContinuationFrame) {
      throw new ConnectionError(ErrorCode.PROTOCOL, "CONTINUATION follows no headers");
    }
    if (frame instanceof DataFrame data && data.streamId() > lastStream) {
      throw new ConnectionError(ErrorCode.PROTOCOL, "DATA follows no headers");
    }
    return frame;
  }

  private @Nullable FrameEvent add(HeadersFrame start, ByteString part, boolean last) {
    bytes += FRAME_HEADER + part.size();
    if (bytes > MOST_BYTES) {
      throw new ConnectionError(
          ErrorCode.ENHANCE_YOUR_CALM, "a header block is past " + MOST_BYTES + " bytes");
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
      return opener.open(lastStream, head, start.endStream());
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
      throw new ConnectionError(ErrorCode.COMPRESSION, "a header block is not valid HPACK");
    }
  }
}
