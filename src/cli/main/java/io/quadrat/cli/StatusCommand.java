package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.v1.GetStatusResponse;
import io.quadrat.v1.Node;
import java.util.List;
import picocli.CommandLine.Command;

/** Shows the cluster. */
@Command(
    name = "status",
    description = "Lists the nodes and their load.",
    footer = {"%nExample:", "  quadrat status --server 127.0.0.1:7421"})
final class StatusCommand extends Remote {
  @Override
  void run(Quadrat quadrat, Printer printer) {
    GetStatusResponse status = quadrat.status();
    if (json) {
      printer.json(status);
      return;
    }
    printer.table(
        List.of("NODE", "STATE", "CELLS", "REGISTRIES", "COLLIDERS", "HEAP", "VERSION", "SERVER"),
        status.getNodesList().stream()
            .map(
                node ->
                    List.of(
                        node.getAddress(),
                        node.getState(),
                        "" + node.getCellCount(),
                        "" + node.getRegistryCount(),
                        "" + node.getColliderCount(),
                        (node.getHeapBytes() >> 20) + " MiB",
                        node.getVersion(),
                        node.getClientAddress())));
    status.getNodesList().stream()
        .filter(Node::getDatabaseDown)
        .forEach(
            node ->
                printer.line(
                    "The node at " + node.getClientAddress() + " cannot reach the database."));
    String self =
        status.getNodesList().stream()
            .filter(
                node ->
                    node.getAddress().equals(status.getSelf())
                        && !node.getClientAddress().isEmpty())
            .map(Node::getClientAddress)
            .findAny()
            .orElse(status.getSelf());
    printer.line("Quadrat " + status.getVersion() + ", as seen from " + self);
  }
}
