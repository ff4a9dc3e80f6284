package io.quadrat.client;

import io.quadrat.server.Node;
import io.quadrat.server.TempFolders;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** A real node inside this JVM, for tests. By default it has a free port and a temporary folder. */
public final class EmbeddedNode implements AutoCloseable {
  private final Node node;
  private final Path scratch;
  private final Quadrat client;

  private EmbeddedNode(Node node, Path scratch) {
    this.node = node;
    this.scratch = scratch;
    client = Quadrat.connect("127.0.0.1:" + node.port());
  }

  public static EmbeddedNode start() {
    return start(Map.of());
  }

  /**
   * Takes settings named as the options of {@code quadrat serve}. Returns when the node is ready.
   */
  public static EmbeddedNode start(Map<String, ?> settings) {
    Path scratch = TempFolders.create();
    Map<String, Object> all =
        new HashMap<>(Map.of("port", 0, "data", scratch.toString(), "warm-up", 0));
    all.putAll(settings);
    try {
      return new EmbeddedNode(Node.start(all).ready().join(), scratch);
    } catch (RuntimeException e) {
      TempFolders.delete(scratch);
      throw e;
    }
  }

  /** HOST:PORT. */
  public String address() {
    return "127.0.0.1:" + node.port();
  }

  /** A connection that closes with the node. */
  public Quadrat client() {
    return client;
  }

  @Override
  public void close() {
    client.close();
    node.close();
    TempFolders.delete(scratch);
  }
}
