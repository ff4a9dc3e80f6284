package io.quadrat.cli;

import io.quadrat.grid.core.Refusal;
import io.quadrat.server.Node;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Runs a node. Its options have the names of the node's settings, and are passed on as they are.
 */
@Command(
    name = "serve",
    description = "Runs a node. Each option is also a variable, such as QUADRAT_PORT.",
    sortOptions = false,
    modelTransformer = ServeCommand.Options.class,
    footer = {
      "%nExamples:",
      "  quadrat serve --data ./data",
      "  quadrat serve --port 7421 --join 127.0.0.1:7520 --database URL"
    })
final class ServeCommand implements Callable<Integer> {
  private static final String[][] SETTINGS = {
    {"port", "PORT", "For gRPC and HTTP (default: 7420)."},
    {"host", "HOST", "The address to listen on (default: 127.0.0.1)."},
    {"data", "DIR", "The folder of the embedded database (default: quadrat-data)."},
    {"database", "URL", "PostgreSQL instead, as jdbc:postgresql://HOST/NAME?user=USER."},
    {"database-password", "TEXT", "Best given as a variable."},
    {
      "join",
      "HOST:PORT,...",
      "Cluster ports of some nodes, the same list on each. The first one founds the cluster."
    },
    {"bootstrap", "NAME", "Instead of --join, a DNS name that lists the nodes."},
    {"cluster-host", "HOST", "Where other nodes reach this one (default: 127.0.0.1)."},
    {"cluster-port", "PORT", "The port for that (default: --port plus 100; alone, a free one)."},
    {"management-port", "PORT", "For --bootstrap (default: 7626)."},
    {
      "tokens",
      "FILE",
      "Lines of: TOKEN read|edit|write [WORLD-PREFIX [memory=SIZE] [worlds=COUNT]]."
    },
    {"tls-cert", "PEM", "The certificate chain for clients."},
    {"tls-key", "PEM", "Its key."},
    {"cluster-cert", "PEM", "This node's certificate for mutual TLS between nodes."},
    {"cluster-key", "PEM", "Its key."},
    {"cluster-ca", "PEM", "The authority that signs the nodes' certificates."},
    {
      "connection-age", "TIME", "Ask clients to reconnect after so long, such as 5m (default: off)."
    },
    {"map-tiles", "URL", "A base map for the viewer, with {z}, {x} and {y}."},
    {"cors", "ORIGIN,...", "Origins whose pages may call this node."}
  };

  @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

  @Option(
      names = "--insecure",
      order = 90,
      description = "Allow listening beyond loopback without tokens or mutual TLS.")
  private boolean insecure;

  @Option(
      names = "--set",
      order = 91,
      paramLabel = "NAME=VALUE",
      split = ",",
      description = "Any other setting, such as limits.hits=100000.")
  private Map<String, String> others = new HashMap<>();

  static final class Options implements CommandLine.IModelTransformer {
    @Override
    public CommandLine.Model.CommandSpec transform(CommandLine.Model.CommandSpec command) {
      for (String[] setting : SETTINGS) {
        if (command.findOption(setting[0]) == null) {
          command.addOption(
              CommandLine.Model.OptionSpec.builder("--" + setting[0])
                  .paramLabel(setting[1])
                  .description(setting[2])
                  .type(String.class)
                  .build());
        }
      }
      return command;
    }
  }

  Map<String, Object> settings() {
    Map<String, Object> settings = new HashMap<>(others);
    for (String[] setting : SETTINGS) {
      String value = spec.findOption(setting[0]).getValue();
      if (value != null) {
        settings.put(setting[0], value);
      }
    }
    settings.putIfAbsent("insecure", insecure);
    // Our own hook stops the node, and does not wait for one that is stuck after being cut off.
    // Akka's must all be off, or Artery's would cut the links while the node hands its shards over.
    settings.put("akka.jvm-shutdown-hooks", false);
    return settings;
  }

  @Override
  public Integer call() {
    Node node = Node.start(settings());
    Runtime.getRuntime().addShutdownHook(new Thread(node::close));
    Optional<Refusal> cause = node.stopped().join();
    if (cause.isPresent()) {
      throw cause.get();
    }
    return 0;
  }
}
