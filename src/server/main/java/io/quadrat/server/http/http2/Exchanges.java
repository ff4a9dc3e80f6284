package io.quadrat.server.http.http2;

import akka.http.impl.engine.http2.FrameEvent;
import akka.http.impl.engine.http2.FrameEvent.DataFrame;
import akka.http.impl.engine.http2.FrameEvent.ParsedHeadersFrame;
import akka.http.impl.engine.http2.FrameEvent.RstStreamFrame;
import akka.http.impl.engine.http2.Http2SubStream;
import akka.util.ByteString;
import io.quadrat.server.http.connection.Delivery;
import io.quadrat.server.http.connection.RequestBody;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;

/**
 * The request and response bodies of an HTTP/2 connection's streams. A request's data goes straight
 * to its body, so to Akka each request ends with its headers. Not thread-safe.
 */
public final class Exchanges {
  private final Int2ObjectOpenHashMap<Exchange> byStream = new Int2ObjectOpenHashMap<>();
  private final InboundWindows windows;

  /** It rides through Akka's stream states as the only field of its headers. */
  public record Exchange(RequestHead head, boolean hasBody, RequestBody body, Delivery delivery) {
    static Exchange of(Http2SubStream stream) {
      return (Exchange) stream.initialHeaders().keyValuePairs().head()._2();
    }
  }

  Exchanges(InboundWindows windows) {
    this.windows = windows;
  }

  /** Takes a frame from the client that is not data, and gives the one for Akka. */
  FrameEvent received(FrameEvent frame) {
    if (frame instanceof RstStreamFrame reset) {
      end(reset.streamId());
    }
    return frame instanceof ParsedHeadersFrame headers ? open(headers) : frame;
  }

  void receivedData(DataFrame data) {
    windows.use(data.payload().size());
    Exchange exchange = byStream.get(data.streamId());
    if (exchange == null || exchange.body.isWhole()) {
      windows.freeConnection(data.payload().size());
    } else {
      exchange.body.add(data.payload(), data.endStream());
    }
  }

  void sent(FrameEvent frame) {
    if (frame instanceof DataFrame data) {
      Exchange exchange = byStream.get(data.streamId());
      if (data.endStream()) {
        answered(data.streamId());
      } else if (exchange != null) {
        exchange.delivery.sent(data.payload().size());
      }
    } else if (frame instanceof ParsedHeadersFrame headers && headers.endStream()) {
      answered(headers.streamId());
    } else if (frame instanceof RstStreamFrame reset) {
      end(reset.streamId());
    }
  }

  void endAll() {
    for (int stream : byStream.keySet().toIntArray()) {
      end(stream);
    }
  }

  private FrameEvent open(ParsedHeadersFrame headers) {
    int id = headers.streamId();
    Exchange exchange =
        new Exchange(
            HeaderBlocks.headOf(headers),
            !headers.endStream(),
            new RequestBody(windows.open(id)),
            new Delivery());
    exchange.body.add(ByteString.emptyByteString(), headers.endStream());
    byStream.put(id, exchange);
    return HeaderBlocks.carrying(exchange, id, true);
  }

  private void answered(int stream) {
    Exchange exchange = byStream.get(stream);
    if (exchange != null && !exchange.body.isWhole()) {
      windows.letFinish(stream);
    }
    end(stream);
  }

  private void end(int stream) {
    Exchange exchange = byStream.remove(stream);
    if (exchange != null) {
      exchange.body.drop();
      exchange.delivery.end();
    }
  }
}
