package io.quadrat.trial;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Servers on loopback, which end with this JVM at the latest. */
final class Servers implements AutoCloseable {
  private final List<Process> processes = new ArrayList<>();
  private final Path folder;

  Servers(Path folder) {
    this.folder = folder;
  }

  /** Starts a node, and returns its address before it is ready. */
  String quadrat(String launcher, String warmUp) throws IOException {
    int port = freePort();
    start("quadrat", launcher, "serve", "--port", "" + port, "--set", "warm-up=" + warmUp);
    return "127.0.0.1:" + port;
  }

  int redis() throws IOException {
    int port = freePort();
    start("redis", "redis-server", "--port", "" + port, "--bind", "127.0.0.1", "--save", "");
    return port;
  }

  private void start(String name, String... command) throws IOException {
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(name + ".log").toFile())
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    processes.add(process);
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  @Override
  public void close() {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
  }
}
