package io.quadrat.server.http.http2;

import akka.http.impl.engine.http2.FrameEvent;
import akka.http.impl.engine.http2.FrameEvent.DataFrame;
import akka.http.impl.engine.http2.FrameEvent.ParsedHeadersFrame;
import akka.http.impl.engine.http2.FrameEvent.RstStreamFrame;
import akka.http.impl.engine.http2.Http2SubStream;
import akka.util.ByteString;
import io.quadrat.server.http.connection.Connection;
import io.quadrat.server.http.connection.Exchange;
import io.quadrat.server.http.connection.RequestBody;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Tuple2;
import scala.collection.immutable.VectorBuilder;

/**
 * The streams of a connection whose responses have not ended. A request's data goes straight to its
 * body, so to Akka each request ends with its headers.
 *
 * <p>A response's headers are held back until its first data. If trailers come first, both go as
 * one frame. That is gRPC's Trailers-Only, the only failure that clients' retry policies act on.
 * Not thread-safe.
 */
final class Streams {
  private final Int2ObjectOpenHashMap<Stream> open = new Int2ObjectOpenHashMap<>();
  private final Connection connection;
  private final InboundWindows windows;
  private final ResetBudget resets;
  private final Consumer<FrameEvent> send;
  private final IntConsumer onSilent;

  /** It rides through Akka's stream states as the only field of its request's headers. */
  static final class Stream {
    final RequestHead head;
    final Exchange exchange;
    private final InboundWindows.OfStream window;
    private boolean hasSpoken;
    private @Nullable ParsedHeadersFrame held;

    private Stream(RequestHead head, Connection connection, InboundWindows.OfStream window) {
      this.head = head;
      this.window = window;
      exchange = new Exchange(connection, new RequestBody(connection, window::free));
    }

    static Stream of(Http2SubStream request) {
      return (Stream) request.initialHeaders().keyValuePairs().head()._2();
    }

    private void receive(ByteString data, boolean last) {
      hasSpoken = true;
      if (last) {
        window.close();
      }
      exchange.body().add(data, last);
    }
  }

  /**
   * Tells onSilent of a stream whose headers are held before its client has sent any data. See
   * {@link #releaseIfSilent}.
   */
  Streams(
      Connection connection,
      InboundWindows windows,
      ResetBudget resets,
      Consumer<FrameEvent> send,
      IntConsumer onSilent) {
    this.connection = connection;
    this.windows = windows;
    this.resets = resets;
    this.send = send;
    this.onSilent = onSilent;
  }

  boolean isEmpty() {
    return open.isEmpty();
  }

  /** Gives the frame that tells Akka of a new request. */
  FrameEvent open(int id, RequestHead head, boolean withoutBody) {
    Stream stream = new Stream(head, connection, windows.open(id));
    if (withoutBody) {
      stream.receive(ByteString.emptyByteString(), true);
    }
    open.put(id, stream);
    VectorBuilder<Tuple2<String, Object>> fields = new VectorBuilder<>();
    return new ParsedHeadersFrame(
        id, true, fields.addOne(new Tuple2<>("quadrat", stream)).result(), Option.empty());
  }

  /**
   * Takes a client's data, whose length includes its padding. If that breaks the stream's rules,
   * this resets the stream, and gives the frame that tells Akka so.
   */
  @Nullable FrameEvent receive(DataFrame data, int length) {
    windows.use(length);
    Stream stream = open.get(data.streamId());
    if (stream == null) {
      windows.freeConnection(length);
      return null;
    }
    boolean late = stream.exchange.body().isWhole();
    if (late || !stream.window.use(length)) {
      windows.freeConnection(length);
      FrameEvent reset =
          new RstStreamFrame(
              data.streamId(), (late ? ErrorCode.STREAM_CLOSED : ErrorCode.FLOW_CONTROL).toAkka());
      send(reset);
      return reset;
    }
    stream.receive(data.payload(), data.endStream());
    stream.window.free(length - data.payload().size());
    return null;
  }

  /** Sends a frame of a response, or holds it. */
  void send(FrameEvent frame) {
    if (frame instanceof DataFrame data) {
      sendData(data);
    } else if (frame instanceof ParsedHeadersFrame headers) {
      sendHeaders(headers);
    } else {
      send.accept(frame);
      // Our own resets count too, as a client can provoke them.
      if (frame instanceof RstStreamFrame reset) {
        reset(reset.streamId());
      }
    }
  }

  /** Throws a {@link ConnectionError} at one reset too many. */
  void reset(int id) {
    if (end(id)) {
      resets.take();
    }
  }

  /** Some clients wait for a two-way stream's headers before they send their first request. */
  void releaseIfSilent(int id) {
    Stream stream = open.get(id);
    if (stream != null && !stream.hasSpoken) {
      release(stream);
    }
  }

  void endAll() {
    for (int id : open.keySet().toIntArray()) {
      end(id);
    }
  }

  private void sendData(DataFrame data) {
    Stream stream = open.get(data.streamId());
    if (stream != null) {
      release(stream);
      stream.exchange.sent(data.payload().size());
      if (data.endStream()) {
        answered(data.streamId(), stream);
      }
    }
    send.accept(data);
  }

  private void sendHeaders(ParsedHeadersFrame headers) {
    Stream stream = open.get(headers.streamId());
    if (stream == null) {
      return;
    }
    if (headers.endStream()) {
      answered(headers.streamId(), stream);
      send.accept(stream.held == null ? headers : join(stream.held, headers));
    } else {
      stream.held = headers;
      if (!stream.hasSpoken) {
        onSilent.accept(headers.streamId());
      }
    }
  }

  private void release(Stream stream) {
    if (stream.held != null) {
      send.accept(stream.held);
      stream.held = null;
    }
  }

  private void answered(int id, Stream stream) {
    end(id);
    if (!stream.exchange.body().isWhole()) {
      windows.letFinish(id);
    }
  }

  /** Says whether the stream was open. */
  private boolean end(int id) {
    Stream stream = open.remove(id);
    if (stream != null) {
      stream.window.close();
      stream.exchange.end();
    }
    return stream != null;
  }

  private static ParsedHeadersFrame join(ParsedHeadersFrame headers, ParsedHeadersFrame trailers) {
    VectorBuilder<Tuple2<String, Object>> fields = new VectorBuilder<>();
    fields.addAll(headers.keyValuePairs()).addAll(trailers.keyValuePairs());
    return new ParsedHeadersFrame(headers.streamId(), true, fields.result(), Option.empty());
  }
}
