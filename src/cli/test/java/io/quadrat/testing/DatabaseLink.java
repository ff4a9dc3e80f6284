package io.quadrat.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;

/** One node's way to a database on loopback, which can be slowed, cut or frozen. */
public final class DatabaseLink implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final Queue<Socket> open = new ConcurrentLinkedQueue<>();
  private final String url;
  private volatile Duration delay = Duration.ZERO;
  private volatile boolean cut;
  private volatile boolean frozen;

  public DatabaseLink(String database) throws IOException {
    int port = Integer.parseInt(database.replaceFirst(".*:(\\d+)/.*", "$1"));
    url = database.replace(":" + port + "/", ":" + listener.getLocalPort() + "/");
    spawn(
        () -> {
          while (true) {
            Socket from = listener.accept();
            open.add(from);
            spawn(() -> connect(from, port));
          }
        });
  }

  public String url() {
    return url;
  }

  /** Each new connection waits so long. */
  public void slow(Duration time) {
    delay = time;
  }

  /** Closes the connections, and each new one. */
  public void cut() throws IOException {
    cut = true;
    for (Socket socket = open.poll(); socket != null; socket = open.poll()) {
      socket.close();
    }
  }

  /** Holds all bytes back, as a dead link does. */
  public void freeze() {
    frozen = true;
  }

  public void mend() {
    cut = false;
    frozen = false;
  }

  private Void connect(Socket from, int port) throws IOException, InterruptedException {
    try (from) {
      Thread.sleep(delay.toMillis());
      if (!cut) {
        Socket to = new Socket(InetAddress.getLoopbackAddress(), port);
        spawn(() -> pump(to, from));
        pump(from, to);
      }
    }
    return null;
  }

  private Void pump(Socket from, Socket to) throws IOException, InterruptedException {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      byte[] buffer = new byte[1 << 16];
      for (int size = 0; size >= 0; size = from.getInputStream().read(buffer)) {
        while (frozen) {
          Thread.sleep(20);
        }
        to.getOutputStream().write(buffer, 0, size);
      }
    }
    return null;
  }

  /** A closed socket is how each of these threads ends. */
  private static void spawn(Callable<?> work) {
    Thread thread = new Thread(new FutureTask<>(work));
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    cut();
    frozen = false;
  }
}
