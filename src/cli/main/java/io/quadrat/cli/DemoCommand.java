package io.quadrat.cli;

import static java.util.Objects.requireNonNull;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.quadrat.api.Json;
import io.quadrat.cli.files.Loader;
import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Shapes;
import io.quadrat.client.WorldClient;
import io.quadrat.formats.LoadOptions;
import io.quadrat.formats.Source;
import io.quadrat.formats.Words;
import io.quadrat.grid.core.Refusal;
import io.quadrat.v1.ColliderRef;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.PropertyTest;
import io.quadrat.v1.Query;
import io.quadrat.work.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Starts a node with sample worlds, and asks them a few questions. */
@Command(
    name = "demo",
    description = "Starts a node with sample worlds, and runs queries on them.",
    footer = {"%nExamples:", "  quadrat demo", "  quadrat demo --seconds 0"})
final class DemoCommand implements Callable<Integer> {
  private static final Duration TICK = Duration.ofMillis(50);

  @CommandLine.Spec private CommandLine.Model.CommandSpec spec;

  @Option(
      names = "--port",
      description = "The port (default: 7420, or a free one if that is taken).")
  private @Nullable Integer port;

  @Option(
      names = "--seconds",
      description = "How long to go on serving (default: until Ctrl-C on a terminal, else 0).")
  private @Nullable Long seconds;

  @Option(
      names = "--map-tiles",
      paramLabel = "URL",
      description = "A base map for the viewer, with {z}, {x} and {y}.")
  private String mapTiles = "";

  @Override
  public Integer call() throws IOException, InterruptedException {
    Printer printer = new Printer(spec.commandLine().getOut());
    EmbeddedNode node = start();
    Thread cleanUp = new Thread(node::close);
    Runtime.getRuntime().addShutdownHook(cleanUp);
    try (node) {
      airports(node.client(), printer);
      Arena arena = new Arena(node.client());
      printer.line("");
      printer.line(
          "The world \"arena\" has "
              + Words.count(Arena.BODIES, "moving shape")
              + ". Its first step found "
              + Words.count(arena.step(), "contact")
              + ".");
      Yard yard = new Yard(node.client());
      printer.line(
          "The world \"yard\" is a 3-D level with " + Words.count(Yard.WALKERS, "walker") + ".");
      Flights flights = new Flights(node.client());
      printer.line(
          "The world \"flights\" has "
              + Flights.AIRCRAFT
              + " aircraft. Its first step found "
              + flights.step().getBegan().getACount()
              + " of them in zones.");
      Map<String, Runnable> games =
          new TreeMap<>(Map.of("arena", arena::step, "flights", flights::step, "yard", yard::step));
      long stay = seconds != null ? seconds : Printer.isTerminal() ? Integer.MAX_VALUE : 0;
      printer.line("");
      printer.line(
          stay > 0
              ? "Open http://" + node.address() + "/ to watch. Ctrl-C stops it."
              : "Done. On a terminal, or with --seconds N, the node stays up with its viewer.");
      for (Deadline end = Deadline.after(Duration.ofSeconds(stay)); !end.hasPassed(); ) {
        Deadline next = Deadline.after(TICK);
        games.entrySet().removeIf(game -> !play(game.getKey(), game.getValue(), printer));
        TimeUnit.NANOSECONDS.sleep(next.left().toNanos());
      }
    }
    Runtime.getRuntime().removeShutdownHook(cleanUp);
    return 0;
  }

  /** Users try commands on these worlds, and may remove what a game needs. */
  private static boolean play(String world, Runnable tick, Printer printer) {
    try {
      tick.run();
      return true;
    } catch (StatusRuntimeException e) {
      if (e.getStatus().getCode() != Status.Code.NOT_FOUND) {
        throw e;
      }
      printer.line("The world \"" + world + "\" stops moving: " + e.getStatus().getDescription());
      return false;
    }
  }

  private EmbeddedNode start() {
    try {
      return EmbeddedNode.start(Map.of("port", port == null ? 7420 : port, "map-tiles", mapTiles));
    } catch (Refusal taken) {
      if (port != null) {
        throw taken;
      }
      return EmbeddedNode.start(Map.of("map-tiles", mapTiles));
    }
  }

  static void airports(Quadrat quadrat, Printer printer) throws IOException {
    Source file =
        new Source(
            "airports.csv",
            () -> requireNonNull(DemoCommand.class.getResourceAsStream("airports.csv")));
    LoadOptions options = new LoadOptions();
    options.idColumn = "iata";
    Loader.Result loaded =
        new Loader(file, options, note -> {}, share -> {}).into(quadrat, "airports");
    WorldClient airports = quadrat.world("airports");
    printer.line(
        "Loaded "
            + Words.count(loaded.colliders(), "airport")
            + ". Data: US Federal Aviation Administration.");

    ask(
        printer,
        "The three nearest to the Golden Gate Bridge:",
        airports.nearest(-122.4783, 37.8199, 3));
    ask(
        printer,
        "Within 15 km of Times Square:",
        airports
            .query(
                Shapes.intersect(Shapes.circle(-73.9855, 40.758, 15_000))
                    .setDetail(Detail.DETAIL_HITS))
            .getHitsList());
    Filter.Builder inNevada =
        Filter.newBuilder()
            .addProperties(PropertyTest.newBuilder().setName("state").setEquals(Json.value("NV")));
    Query.Builder fromLosAngeles =
        Query.newBuilder()
            .setNearest(Nearest.newBuilder().setCollider(ColliderRef.newBuilder().setKey("LAX")));
    ask(
        printer,
        "The nearest to LAX that is in Nevada:",
        airports
            .query(fromLosAngeles.setFilter(inNevada).setDetail(Detail.DETAIL_HITS))
            .getHitsList());
  }

  private static void ask(Printer printer, String question, List<Hit> hits) {
    printer.line("");
    printer.line(question);
    hits.stream()
        .sorted(Comparator.comparingDouble(Hit::getDistance))
        .forEach(
            hit ->
                printer.line(
                    String.format(
                        Locale.ROOT,
                        "  %-4s %6.1f km  %s",
                        hit.getCollider().getKey(),
                        hit.getDistance() / 1000,
                        hit.getCollider()
                            .getProperties()
                            .getFieldsOrThrow("name")
                            .getStringValue())));
  }
}
