package io.quadrat.cli;

import static io.quadrat.cli.CommandTest.run;
import static io.quadrat.client.FeedEventsTest.enter;
import static io.quadrat.client.FeedEventsTest.visits;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Feed;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FeedCommandsTest {
  private final WorldClient world = Nodes.one().create(Nodes.globe());

  private CommandTest.Outcome on(String command) {
    return run(command.replace("WORLD", world.name()).split(" "));
  }

  @Test
  void feedsAreCreatedListedAndDeletedWithTheirReaders() {
    assertThat(
            on("feeds WORLD --create visits --zones 2 --visitors 1 --exit-margin 2km --dwell 300 --same-property order --keep 600")
                .out())
        .contains("Created");
    Feed made =
        visits()
            .setWorld(world.name())
            .setExitMargin(2000)
            .setDwellSeconds(300)
            .setSameProperty("order")
            .setKeepSeconds(600)
            .build();
    assertThat(world.feeds().get(0).getFeed()).isEqualTo(made);
    assertThat(on("feed WORLD visits --reader billing").out()).isEmpty();
    enter(world, 1, 2);

    assertThat(on("feeds WORLD").out())
        .containsPattern("visits +2 +1 +2 +2 .* recording")
        .containsPattern("visits/billing +2 ");
    assertThat(on("feeds WORLD --json").out()).contains("\"lagEvents\":\"2\"");
    assertThat(on("feeds WORLD --delete-reader visits/billing").code()).isZero();
    assertThat(world.feeds().get(0).getReadersList()).isEmpty();
    assertThat(on("feeds WORLD --delete visits").code()).isZero();
    assertThat(world.feeds()).isEmpty();
  }

  @Test
  void eventsArePrintedFromTheStartACursorOrAReader() throws IOException {
    world.createFeed(visits());
    enter(world, 0, 1);
    List<String> lines = on("feed WORLD visits --reader billing").out().lines().toList();
    JsonNode first = new ObjectMapper().readTree(lines.get(0));
    assertThat(lines).hasSize(2);
    assertThat(List.of("kind", "zoneKey", "visitor"))
        .map(field -> first.get(field).asText())
        .containsExactly("EVENT_KIND_ENTER", "depot", "0");
    String afterFirst = "feed WORLD visits --after " + first.get("cursor").asText();
    assertThat(on(afterFirst).out().lines()).containsExactly(lines.get(1));

    enter(world, 2);
    assertThat(on("feed WORLD visits --reader billing").out())
        .hasLineCount(1)
        .contains("\"visitor\":\"2\"");
    assertThat(on("feed WORLD visits").out()).hasLineCount(3);

    world.deleteFeed("visits");
    world.createFeed(visits());
    assertThat(on(afterFirst + " --follow").err()).contains("another feed").hasLineCount(1);
  }

  @Test
  void aReaderStaysWhereItIsIfItsOutputFails() {
    world.createFeed(visits());
    enter(world, 1);
    PrintWriter closed = new PrintWriter(Writer.nullWriter());
    closed.close();
    assertThat(
            Main.run(
                closed,
                new PrintWriter(new StringWriter()),
                Map.of("QUADRAT_SERVER", Nodes.lone().address()),
                "feed",
                world.name(),
                "visits",
                "--reader",
                "billing"))
        .isOne();
    assertThat(world.feeds().get(0).getReaders(0).getLagEvents()).isOne();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "feed WORLD absent --follow|absent",
        "feed WORLD visits --after ???|--after takes",
        "feed WORLD visits --post http://127.0.0.1:1|QUADRAT_WEBHOOK_SECRET",
        "feed WORLD visits --post http://127.0.0.1:1 --timeout 0|--timeout takes",
        "feeds WORLD --create visits --zones 2|--visitors",
        "feeds WORLD --dwell 5|--create",
        "feeds WORLD --delete-reader billing|visits/billing",
        "feeds WORLD --delete a --delete-reader a/b|only one"
      })
  void aFailureIsOneSentence(String command, String problem) {
    CommandTest.Outcome outcome = on(command);
    assertThat(outcome.code()).isNotZero();
    assertThat(outcome.err()).contains(problem).hasLineCount(1);
  }
}
