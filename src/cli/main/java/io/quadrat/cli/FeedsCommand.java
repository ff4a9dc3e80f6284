package io.quadrat.cli;

import io.quadrat.client.Quadrat;
import io.quadrat.client.WorldClient;
import io.quadrat.v1.Feed;
import io.quadrat.v1.FeedReader;
import io.quadrat.v1.FeedState;
import io.quadrat.v1.ListFeedsResponse;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Lists and manages a world's feeds. */
@Command(
    name = "feeds",
    description = "Lists a world's feeds and their readers, or creates or deletes one.",
    footer = {
      "%nExamples:",
      "  quadrat feeds fleet",
      "  quadrat feeds fleet --create visits --zones 2 --visitors 1 --exit-margin 30m",
      "  quadrat feeds fleet --delete-reader visits/billing",
      "  quadrat feeds fleet --delete visits"
    })
final class FeedsCommand extends Remote {
  @Parameters(paramLabel = "WORLD")
  private String worldName;

  @ArgGroup(exclusive = false)
  private @Nullable Creation creation;

  @Option(
      names = "--delete",
      paramLabel = "NAME",
      description = "Remove a feed with its events and readers.")
  private @Nullable String delete;

  @Option(
      names = "--delete-reader",
      paramLabel = "NAME/READER",
      description = "Forget a reader of a feed.")
  private @Nullable String deleteReader;

  static final class Creation {
    @Option(names = "--create", paramLabel = "NAME", required = true, description = "Start a feed.")
    private String name = "";

    @Option(
        names = "--zones",
        paramLabel = "BITS",
        required = true,
        description = "The layers of its zones.")
    private long zones;

    @Option(
        names = "--visitors",
        paramLabel = "BITS",
        required = true,
        description = "The layers of its visitors.")
    private long visitors;

    @Option(
        names = "--exit-margin",
        paramLabel = "LENGTH",
        description = "A visitor leaves only once it is further than this from the zone.")
    private String exitMargin = "0";

    @Option(
        names = "--dwell",
        paramLabel = "SECONDS",
        description = "A visit that lasts this long gets a dwell.")
    private double dwell;

    @Option(
        names = "--same-property",
        paramLabel = "PROPERTY",
        description = "A zone with this property concerns only visitors with the same value.")
    private String sameProperty = "";

    @Option(
        names = "--keep",
        paramLabel = "SECONDS",
        description = "How long events stay (default: a day).")
    private double keep;

    Feed.Builder feed(Lengths lengths) {
      return Feed.newBuilder()
          .setName(name)
          .setZoneLayers(FilterOptions.bits("--zones", zones))
          .setVisitorLayers(FilterOptions.bits("--visitors", visitors))
          .setExitMargin(lengths.read("--exit-margin", exitMargin))
          .setDwellSeconds(dwell)
          .setSameProperty(sameProperty)
          .setKeepSeconds(keep);
    }
  }

  @Override
  void run(Quadrat quadrat, Printer printer) {
    if (Stream.of(creation != null, delete != null, deleteReader != null)
            .filter(given -> given)
            .count()
        > 1) {
      throw new IllegalArgumentException("give only one of --create, --delete and --delete-reader");
    }
    WorldClient world = quadrat.world(worldName);
    if (creation != null) {
      Feed feed = world.createFeed(creation.feed(new Lengths(world)));
      if (json) {
        printer.json(feed);
      } else {
        printer.line("Created the feed " + feed.getName() + ".");
      }
    } else if (delete != null) {
      world.deleteFeed(delete);
      printer.line(json ? "{}" : "Deleted the feed " + delete + ".");
    } else if (deleteReader != null) {
      String[] names = deleteReader.split("/", -1);
      if (names.length != 2) {
        throw new IllegalArgumentException(
            "--delete-reader takes a feed and its reader, such as visits/billing");
      }
      world.deleteReader(names[0], names[1]);
      printer.line(json ? "{}" : "Deleted the reader " + deleteReader + ".");
    } else if (json) {
      printer.json(ListFeedsResponse.newBuilder().addAllFeeds(world.feeds()));
    } else {
      list(world.feeds(), printer);
    }
  }

  private static void list(List<FeedState> feeds, Printer printer) {
    printer.table(
        List.of("NAME", "ZONES", "VISITORS", "EVENTS", "KEPT", "SIZE", "STATE"),
        feeds.stream().map(FeedsCommand::row));
    if (feeds.stream().anyMatch(state -> state.getReadersCount() > 0)) {
      printer.line("");
      printer.table(
          List.of("READER", "BEHIND", "LAG"),
          feeds.stream()
              .flatMap(
                  state ->
                      state.getReadersList().stream().map(reader -> row(state.getFeed(), reader))));
    }
  }

  private static List<String> row(FeedState state) {
    return List.of(
        state.getFeed().getName(),
        Integer.toUnsignedString(state.getFeed().getZoneLayers()),
        Integer.toUnsignedString(state.getFeed().getVisitorLayers()),
        "" + state.getEventCount(),
        "" + state.getKeptCount(),
        String.format(Locale.ROOT, "%.1f MiB", state.getKeptBytes() / 1048576.0),
        state.getError().isEmpty() ? "recording" : "ended: " + state.getError());
  }

  private static List<String> row(Feed feed, FeedReader reader) {
    return List.of(
        feed.getName() + "/" + reader.getName(),
        "" + reader.getLagEvents(),
        String.format(Locale.ROOT, "%.1f s", reader.getLagSeconds()));
  }
}
