package io.quadrat.cli;

import io.quadrat.client.EmbeddedNode;
import java.util.Map;
import picocli.CommandLine.Command;

/** Runs a node for a moment. The launcher has the JVM save the classes that this loads. */
@Command(
    name = "prepare",
    description =
        "Saves a node's classes beside the jar, so that nodes start sooner. Run it once after installing.")
final class PrepareCommand implements Runnable {
  @Override
  public void run() {
    try (EmbeddedNode node = EmbeddedNode.start(Map.of("warm-up", "500ms"))) {
      node.client().status();
      node.client().worlds();
    }
  }
}
