package io.quadrat.kubernetes;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * A Service as kube-proxy makes it: one address that hands each new connection to the next
 * endpoint. A connection outlives the removal of its endpoint.
 */
final class ServiceProxy implements AutoCloseable {
  final List<InetSocketAddress> endpoints = new CopyOnWriteArrayList<>();
  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();

  ServiceProxy() throws IOException {
    threads.execute(this::accept);
  }

  String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  private void accept() {
    try {
      for (int turn = 0; ; turn++) {
        Socket client = listener.accept();
        List<InetSocketAddress> now = List.copyOf(endpoints);
        InetSocketAddress endpoint = now.get(turn % now.size());
        threads.execute(() -> forward(client, endpoint));
      }
    } catch (IOException closed) {
      threads.shutdown();
    }
  }

  private void forward(Socket client, InetSocketAddress endpoint) {
    try (client;
        Socket pod = new Socket(endpoint.getAddress(), endpoint.getPort())) {
      threads.execute(() -> copy(client, pod));
      copy(pod, client);
    } catch (IOException refused) {
      // The client sees its connection close, and makes another.
    }
  }

  private static void copy(Socket from, Socket to) {
    try (to) {
      to.setTcpNoDelay(true);
      from.getInputStream().transferTo(to.getOutputStream());
    } catch (IOException reset) {
      // Closing the other side passes that on.
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
