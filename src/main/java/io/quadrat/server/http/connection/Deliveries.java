package io.quadrat.server.http.connection;

import akka.http.impl.engine.http2.FrameEvent;
import akka.http.impl.engine.http2.FrameEvent.DataFrame;
import akka.http.impl.engine.http2.FrameEvent.ParsedHeadersFrame;
import akka.http.impl.engine.http2.FrameEvent.RstStreamFrame;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Follows the {@link Delivery} of each stream of an HTTP/2 connection by its frames. Thread-safe.
 */
final class Deliveries {
  private final Map<Integer, Delivery> byStream = new ConcurrentHashMap<>();
  private int lastStream;

  /** One that has ended, if the stream has. */
  Delivery of(int stream) {
    Delivery delivery = byStream.get(stream);
    if (delivery == null) {
      delivery = new Delivery();
      delivery.end();
    }
    return delivery;
  }

  /** Call from one thread at a time. */
  void received(FrameEvent frame) {
    if (frame instanceof ParsedHeadersFrame headers && headers.streamId() > lastStream) {
      lastStream = headers.streamId();
      byStream.put(lastStream, new Delivery());
    } else if (frame instanceof RstStreamFrame reset) {
      end(reset.streamId());
    }
  }

  void sent(FrameEvent frame) {
    if (frame instanceof DataFrame data && data.endStream()) {
      end(data.streamId());
    } else if (frame instanceof DataFrame data) {
      of(data.streamId()).sent(data.payload().size());
    } else if (frame instanceof ParsedHeadersFrame headers && headers.endStream()) {
      end(headers.streamId());
    } else if (frame instanceof RstStreamFrame reset) {
      end(reset.streamId());
    }
  }

  void endAll() {
    byStream.keySet().forEach(this::end);
  }

  private void end(int stream) {
    Delivery delivery = byStream.remove(stream);
    if (delivery != null) {
      delivery.end();
    }
  }
}
