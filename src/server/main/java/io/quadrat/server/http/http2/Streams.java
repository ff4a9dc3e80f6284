package io.quadrat.server.http.http2;

import akka.http.impl.engine.http2.FrameEvent;
import akka.http.impl.engine.http2.FrameEvent.DataFrame;
import akka.http.impl.engine.http2.FrameEvent.ParsedHeadersFrame;
import akka.http.impl.engine.http2.FrameEvent.RstStreamFrame;
import io.quadrat.grid.core.Limits;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Tuple2;
import scala.collection.immutable.VectorBuilder;

/**
 * The streams of a connection whose responses have not ended.
 *
 * <p>It holds a response's headers back until its first data. If trailers come first, both go as
 * one frame. That is gRPC's Trailers-Only, the only failure that clients' retry policies act on.
 * Akka takes the response as begun, so it cancels the body if the caller leaves. Not thread-safe.
 */
final class Streams {
  private static final class Stream {
    boolean hasSpoken;
    @Nullable ParsedHeadersFrame held;
  }

  private final Int2ObjectOpenHashMap<Stream> streams = new Int2ObjectOpenHashMap<>();
  private final int mostResets;
  private final ResetBudget resets;
  private final Consumer<FrameEvent> send;
  private final IntConsumer onSilent;

  /**
   * Tells onSilent of a stream whose headers are held before its client has sent any data. See
   * {@link #releaseIfSilent}.
   */
  Streams(int mostResets, Consumer<FrameEvent> send, IntConsumer onSilent) {
    this.mostResets = mostResets;
    resets = new ResetBudget(mostResets);
    this.send = send;
    this.onSilent = onSilent;
  }

  boolean isEmpty() {
    return streams.isEmpty();
  }

  /** Notes a frame from the client. Throws a {@link ConnectionError} at one reset too many. */
  void received(FrameEvent frame) {
    if (frame instanceof DataFrame data) {
      Stream stream = streams.get(data.streamId());
      if (stream != null) {
        stream.hasSpoken = true;
      }
    } else if (frame instanceof ParsedHeadersFrame headers) {
      Stream stream = new Stream();
      stream.hasSpoken = headers.endStream();
      streams.put(headers.streamId(), stream);
    } else if (frame instanceof RstStreamFrame reset) {
      reset(reset.streamId());
    }
  }

  /** Sends a frame of Akka's, or holds it. A reset counts too, as a client can provoke one. */
  void send(FrameEvent frame) {
    if (frame instanceof DataFrame data) {
      release(data.endStream() ? streams.remove(data.streamId()) : streams.get(data.streamId()));
      send.accept(data);
    } else if (frame instanceof ParsedHeadersFrame headers) {
      if (headers.endStream()) {
        Stream stream = streams.remove(headers.streamId());
        send.accept(stream == null || stream.held == null ? headers : join(stream.held, headers));
      } else {
        hold(headers);
      }
    } else {
      send.accept(frame);
      if (frame instanceof RstStreamFrame reset) {
        reset(reset.streamId());
      }
    }
  }

  /** Some clients wait for a two-way stream's headers before they send their first request. */
  void releaseIfSilent(int id) {
    Stream stream = streams.get(id);
    if (stream != null && !stream.hasSpoken) {
      release(stream);
    }
  }

  private void hold(ParsedHeadersFrame headers) {
    Stream stream = streams.get(headers.streamId());
    if (stream != null) {
      stream.held = headers;
      if (!stream.hasSpoken) {
        onSilent.accept(headers.streamId());
      }
    }
  }

  private void release(@Nullable Stream stream) {
    if (stream != null && stream.held != null) {
      send.accept(stream.held);
      stream.held = null;
    }
  }

  private void reset(int id) {
    if (streams.remove(id) != null && !resets.take()) {
      throw new ConnectionError(
          ConnectionError.ENHANCE_YOUR_CALM,
          "the streams reset in "
              + ResetBudget.PERIOD.toSeconds()
              + " s are "
              + Limits.past("resets", mostResets));
    }
  }

  private static ParsedHeadersFrame join(ParsedHeadersFrame headers, ParsedHeadersFrame trailers) {
    VectorBuilder<Tuple2<String, Object>> fields = new VectorBuilder<>();
    fields.addAll(headers.keyValuePairs()).addAll(trailers.keyValuePairs());
    return new ParsedHeadersFrame(headers.streamId(), true, fields.result(), Option.empty());
  }
}
