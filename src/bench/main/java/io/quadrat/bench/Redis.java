package io.quadrat.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quadrat.cli.Ports;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A Redis server of our own, spoken to in its plain protocol. Replies are read but not decoded. */
final class Redis implements AutoCloseable {
  private final Process process;
  private final Socket socket;
  private final InputStream in;
  private final byte[] buffer = new byte[1 << 16];
  private int position;
  private int end;

  private Redis(Process process, Socket socket) throws IOException {
    this.process = process;
    this.socket = socket;
    socket.setTcpNoDelay(true);
    in = socket.getInputStream();
  }

  /** The program behind redis-server and its version, such as "Valkey 9.1.0". */
  static String version() throws IOException {
    Process asked = new ProcessBuilder("redis-server", "--version").start();
    return new String(asked.getInputStream().readAllBytes(), UTF_8)
        .replaceFirst("(?s) server v=(\\S+).*", " $1");
  }

  /** Null if redis-server is not installed. */
  static @Nullable Redis start() throws IOException, InterruptedException {
    int port = Ports.free();
    Process process;
    try {
      process =
          new ProcessBuilder(
                  "redis-server", "--port", "" + port, "--bind", "127.0.0.1", "--save", "")
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
    } catch (IOException notInstalled) {
      return null;
    }
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    while (true) {
      try {
        return new Redis(process, new Socket(InetAddress.getLoopbackAddress(), port));
      } catch (ConnectException e) {
        if (process.waitFor(20, TimeUnit.MILLISECONDS)) {
          throw new IOException("redis-server did not start", e);
        }
      }
    }
  }

  static void command(StringBuilder out, List<String> words) {
    out.append('*').append(words.size()).append("\r\n");
    words.forEach(
        word -> out.append('$').append(word.length()).append("\r\n").append(word).append("\r\n"));
  }

  /** Sends a pipeline, and returns how many items its array replies hold. */
  long exchange(byte[] pipeline, int commands) {
    try {
      socket.getOutputStream().write(pipeline);
      long items = 0;
      for (long lines = commands; lines > 0; lines--) {
        int kind = next();
        long number = 0;
        for (int c = next(); c != '\n'; c = next()) {
          number = c == '\r' ? number : number * 10 + c - '0';
        }
        if (kind == '-') {
          throw new IOException("Redis refused a command");
        }
        items += kind == '*' ? number : 0;
        lines += kind == '*' ? 2 * number : 0;
      }
      return items;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private int next() throws IOException {
    if (position == end) {
      position = 0;
      end = in.read(buffer);
      if (end < 0) {
        throw new IOException("Redis closed the connection");
      }
    }
    return buffer[position++];
  }

  @Override
  public void close() throws IOException {
    socket.close();
    process.destroyForcibly();
  }
}
