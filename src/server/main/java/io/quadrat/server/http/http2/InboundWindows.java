package io.quadrat.server.http.http2;

import akka.http.impl.engine.http2.FrameEvent;
import akka.http.impl.engine.http2.FrameEvent.Setting;
import akka.http.impl.engine.http2.FrameEvent.SettingsFrame;
import akka.http.impl.engine.http2.FrameEvent.WindowUpdateFrame;
import akka.http.impl.engine.http2.Http2Protocol$SettingIdentifier$SETTINGS_INITIAL_WINDOW_SIZE$;
import akka.http.scaladsl.settings.Http2ServerSettings;
import java.util.List;
import java.util.function.Consumer;
import scala.collection.immutable.VectorBuilder;

/**
 * The flow control of a connection's requests. Akka's own makes each request above 64 KiB wait for
 * a round trip, and never gives back what a stream had unread when it was reset. Thread-safe.
 */
final class InboundWindows {
  private static final int AT_FIRST = 65_535;

  private final int streamSize;
  private final int connectionSize;
  private final Consumer<FrameEvent> send;
  private long used;
  private int freed;

  /** One stream's window. */
  final class OfStream {
    private final int id;
    private int used;
    private int freed;
    private boolean closed;

    private OfStream(int id) {
      this.id = id;
    }

    /** Notes a client's data, and says whether it was allowed so much. */
    synchronized boolean use(int bytes) {
      used += bytes;
      return used <= streamSize;
    }

    /** So many bytes have been read or dropped. */
    synchronized void free(int bytes) {
      freed += bytes;
      if (!closed && freed >= streamSize / 2) {
        send.accept(new WindowUpdateFrame(id, freed));
        used -= freed;
        freed = 0;
      }
      freeConnection(bytes);
    }

    /** No more data is to come, so only the connection's window is given back. */
    synchronized void close() {
      closed = true;
    }
  }

  /** It sends from any thread. */
  InboundWindows(Http2ServerSettings settings, Consumer<FrameEvent> send) {
    streamSize = Math.max(AT_FIRST, settings.incomingStreamLevelBufferSize());
    connectionSize = Math.max(2 * AT_FIRST, settings.incomingConnectionLevelBufferSize());
    this.send = send;
  }

  /** The connection's first frames, in place of Akka's. */
  List<FrameEvent> greeting(SettingsFrame akkas) {
    VectorBuilder<Setting> settings = new VectorBuilder<>();
    settings
        .addAll(akkas.settings())
        .addOne(
            new Setting(
                Http2Protocol$SettingIdentifier$SETTINGS_INITIAL_WINDOW_SIZE$.MODULE$, streamSize));
    return List.of(
        new SettingsFrame(settings.result()), new WindowUpdateFrame(0, connectionSize - AT_FIRST));
  }

  OfStream open(int stream) {
    return new OfStream(stream);
  }

  /**
   * Notes a client's data.
   *
   * @throws ConnectionError if that is more than it was allowed
   */
  synchronized void use(int bytes) {
    used += bytes;
    if (used > connectionSize) {
      throw new ConnectionError(ErrorCode.FLOW_CONTROL, "the data is past the window");
    }
  }

  /** For a request that was answered early. Some clients read only once they have sent it all. */
  void letFinish(int stream) {
    send.accept(new WindowUpdateFrame(stream, Integer.MAX_VALUE - streamSize));
  }

  synchronized void freeConnection(int bytes) {
    freed += bytes;
    if (freed >= connectionSize / 16) {
      send.accept(new WindowUpdateFrame(0, freed));
      used -= freed;
      freed = 0;
    }
  }
}
