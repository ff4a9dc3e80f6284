package io.quadrat.faults;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import java.util.regex.Pattern;

/**
 * The network between the nodes of a fault run. Each node is known to the others by a loopback
 * address of its own, where this relays to its real port. A partition holds the bytes back, as a
 * dead link does.
 */
final class Switchboard implements AutoCloseable {
  private static final Pattern HOST = Pattern.compile("127\\.0\\.0\\.1\\d\\d");

  private final Queue<AutoCloseable> open = new ConcurrentLinkedQueue<>();
  private final Set<String> isolated = ConcurrentHashMap.newKeySet();

  static String host(int node) {
    return "127.0.0." + (100 + node);
  }

  /** Returns the port on the node's own address. */
  int relay(int node, int realPort) throws IOException {
    ServerSocket listener = new ServerSocket(0, 50, InetAddress.getByName(host(node)));
    open.add(listener);
    spawn(
        () -> {
          while (true) {
            Socket from = listener.accept();
            open.add(from);
            spawn(() -> pump(from, host(node), realPort));
          }
        });
    return listener.getLocalPort();
  }

  void isolate(int node) {
    isolated.add(host(node));
  }

  void heal(int node) {
    isolated.remove(host(node));
  }

  /** Artery's connections go one way, and begin with a handshake that names the sender. */
  private Void pump(Socket from, String target, int realPort)
      throws IOException, InterruptedException {
    try (from;
        Socket to = new Socket(target, realPort)) {
      to.setTcpNoDelay(true);
      open.add(to);
      spawn(
          () -> {
            try (from) {
              return to.getInputStream().read();
            }
          });
      String sender = null;
      byte[] buffer = new byte[1 << 16];
      for (int size = from.getInputStream().read(buffer);
          size >= 0;
          size = from.getInputStream().read(buffer)) {
        if (sender == null) {
          sender =
              HOST.matcher(new String(buffer, 0, size, StandardCharsets.ISO_8859_1))
                  .results()
                  .map(match -> match.group())
                  .filter(host -> !host.equals(target))
                  .findFirst()
                  .orElse(null);
        }
        while (isolated.contains(target) || (sender != null && isolated.contains(sender))) {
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
  public void close() throws Exception {
    isolated.clear();
    for (AutoCloseable socket : open) {
      socket.close();
    }
  }
}
