package io.quadrat.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;

/** Takes webhooks on loopback. It answers as its script says, and after that with 204. */
final class Receiver implements AutoCloseable {
  record Post(String path, Headers headers, String body, long nanos) {
    String id() {
      return headers.getFirst("webhook-id");
    }
  }

  final List<Post> posts = new CopyOnWriteArrayList<>();
  final Queue<HttpHandler> script = new ConcurrentLinkedQueue<>();
  private int port;
  private HttpServer server;

  Receiver() throws IOException {
    start();
  }

  static HttpHandler status(int code, String... header) {
    return exchange -> {
      if (header.length > 0) {
        exchange.getResponseHeaders().add(header[0], header[1]);
      }
      exchange.sendResponseHeaders(code, -1);
      exchange.close();
    };
  }

  /** After a stop, it comes back on the same port. */
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 0);
    port = server.getAddress().getPort();
    server.createContext("/", this::take);
    server.start();
  }

  private void take(HttpExchange exchange) throws IOException {
    HttpHandler next = script.poll();
    posts.add(
        new Post(
            exchange.getRequestURI().getPath(),
            exchange.getRequestHeaders(),
            new String(exchange.getRequestBody().readAllBytes(), UTF_8),
            System.nanoTime()));
    (next == null ? status(204) : next).handle(exchange);
  }

  String url() {
    return "http://127.0.0.1:" + port + "/private-path";
  }

  void stop() {
    server.stop(0);
  }

  @Override
  public void close() {
    stop();
  }
}
