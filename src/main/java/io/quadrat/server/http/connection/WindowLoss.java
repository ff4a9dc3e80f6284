package io.quadrat.server.http.connection;

import akka.http.impl.engine.http2.FrameEvent;
import akka.http.impl.engine.http2.FrameEvent.DataFrame;
import akka.http.impl.engine.http2.FrameEvent.RstStreamFrame;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;

/**
 * The most that a connection may have lost of its flow control window. Akka does not give back what
 * a stream had unread when it was reset, so enough such resets would stall all calls. Not
 * thread-safe.
 */
final class WindowLoss {
  private final Int2IntOpenHashMap perhapsUnread = new Int2IntOpenHashMap();
  private final int streamWindow;
  private final int connectionWindow;
  private long lost;

  WindowLoss(int streamWindow, int connectionWindow) {
    this.streamWindow = streamWindow;
    this.connectionWindow = connectionWindow;
  }

  void received(FrameEvent frame) {
    if (frame instanceof DataFrame data && data.endStream()) {
      perhapsUnread.remove(data.streamId());
    } else if (frame instanceof DataFrame data) {
      int bytes = perhapsUnread.get(data.streamId()) + data.payload().size();
      perhapsUnread.put(data.streamId(), Math.min(streamWindow, bytes));
    } else {
      sent(frame);
    }
  }

  void sent(FrameEvent frame) {
    if (frame instanceof RstStreamFrame reset) {
      lost += perhapsUnread.remove(reset.streamId());
    }
  }

  /** Whether the client should go on with a new connection. */
  boolean isSerious() {
    return lost > connectionWindow / 2;
  }
}
