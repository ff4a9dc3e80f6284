package io.quadrat.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Message;
import io.grpc.netty.shaded.io.netty.buffer.Unpooled;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.DefaultHttp2HeadersDecoder;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2Exception;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** An HTTP/2 connection frame by frame, for what no stock client will send. It answers no ping. */
public final class RawHttp2 implements AutoCloseable {
  public static final int DATA = 0;
  public static final int HEADERS = 1;
  public static final int RST_STREAM = 3;
  public static final int SETTINGS = 4;
  public static final int PING = 6;
  public static final int GOAWAY = 7;
  public static final int WINDOW_UPDATE = 8;
  public static final int END_STREAM = 1;

  /** The type of the frame that stands for the connection's end. */
  public static final int CLOSED = -1;

  private static final int END_HEADERS = 4;

  private final Socket socket;
  private final DataInputStream in;
  private final DefaultHttp2HeadersDecoder decoder = new DefaultHttp2HeadersDecoder(false);
  private int lastStream = -1;

  /** The fields are those of a HEADERS frame. */
  public record Frame(
      int type, int flags, int stream, byte[] payload, Map<String, String> fields) {}

  public RawHttp2(int port) throws IOException {
    this(port, InetAddress.getLoopbackAddress());
  }

  public RawHttp2(int port, InetAddress from) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port, from, 0);
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(60_000);
    in = new DataInputStream(socket.getInputStream());
    socket.getOutputStream().write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(UTF_8));
    send(SETTINGS, 0, 0, new byte[0]);
  }

  /** Opens a stream, and returns its id. The fields are names and values in turn. */
  public int open(String method, String path, int flags, String... fields) throws IOException {
    ByteArrayOutputStream block = new ByteArrayOutputStream();
    List<String> texts =
        new ArrayList<>(
            List.of(
                ":method", method, ":scheme", "http", ":authority", "localhost", ":path", path));
    texts.addAll(List.of(fields));
    for (int i = 0; i < texts.size(); i++) {
      if (i % 2 == 0) {
        // A literal that is not indexed.
        block.write(0);
      }
      literal(texts.get(i), block);
    }
    lastStream += 2;
    send(HEADERS, END_HEADERS | flags, lastStream, block.toByteArray());
    return lastStream;
  }

  public int call(String rpc, String... fields) throws IOException {
    List<String> all =
        new ArrayList<>(List.of("content-type", "application/grpc", "te", "trailers"));
    all.addAll(List.of(fields));
    return open(
        "POST", rpc.startsWith("/") ? rpc : "/quadrat.v1." + rpc, 0, all.toArray(String[]::new));
  }

  public static byte[] framed(Message message) {
    byte[] bytes = message.toByteArray();
    return ByteBuffer.allocate(5 + bytes.length)
        .put((byte) 0)
        .putInt(bytes.length)
        .put(bytes)
        .array();
  }

  public void send(int type, int flags, int stream, byte[] payload) throws IOException {
    ByteBuffer frame = ByteBuffer.allocate(9 + payload.length);
    frame.putInt(payload.length << 8 | type).put((byte) flags).putInt(stream).put(payload);
    socket.getOutputStream().write(frame.array());
  }

  /** Skips to the next frame of a type, or to the connection's end. */
  public Frame next(int type) throws IOException {
    Frame frame = read();
    while (frame.type != CLOSED && frame.type != type) {
      frame = read();
    }
    return frame;
  }

  /** The same, on one stream. */
  public Frame next(int type, int stream) throws IOException {
    Frame frame = next(type);
    while (frame.type != CLOSED && frame.stream != stream) {
      frame = next(type);
    }
    return frame;
  }

  private Frame read() throws IOException {
    try {
      int head = in.readInt();
      int flags = in.readUnsignedByte();
      int stream = in.readInt();
      byte[] payload = in.readNBytes(head >>> 8);
      Map<String, String> fields = new HashMap<>();
      if ((head & 0xff) == HEADERS) {
        decoder
            .decodeHeaders(stream, Unpooled.wrappedBuffer(payload))
            .forEach(field -> fields.put(field.getKey().toString(), field.getValue().toString()));
      }
      return new Frame(head & 0xff, flags, stream, payload, fields);
    } catch (EOFException | SocketException e) {
      return new Frame(CLOSED, 0, 0, new byte[0], Map.of());
    } catch (Http2Exception e) {
      throw new IOException(e);
    }
  }

  private static void literal(String text, ByteArrayOutputStream out) {
    byte[] bytes = text.getBytes(UTF_8);
    out.write(Math.min(bytes.length, 127));
    if (bytes.length >= 127) {
      int rest = bytes.length - 127;
      for (; rest >= 128; rest >>= 7) {
        out.write((rest & 127) | 128);
      }
      out.write(rest);
    }
    out.writeBytes(bytes);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
