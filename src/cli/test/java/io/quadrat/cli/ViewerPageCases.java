package io.quadrat.cli;

import static io.quadrat.cli.Viewer.awaitLoaded;
import static io.quadrat.cli.Viewer.browser;
import static io.quadrat.cli.Viewer.node;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Quadrat;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Tools;
import io.quadrat.testing.Waits;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Links, tokens and outages. */
interface ViewerPageCases {
  @Test
  default void aLinkToAMissingWorldSaysSoUntilItIsThere() {
    browser.open("about:blank");
    browser.open("http://" + node.address() + "/#later");
    browser.awaitProblem("There is no world named \"later\"\\.");
    assertThat(
            browser.shows("nav .chosen")
                || browser.shows("#stage > *")
                || browser.shows("#loading"))
        .isFalse();
    browser.screenshot("missing");
    node.client().create(Nodes.square().setName("later"));
    browser.awaitProblem("");
    browser.awaitText("#summary", "^0 shapes");
  }

  @Test
  default void aWrongTokenIsExplainedAndAnotherCanBeEntered(@TempDir Path folder)
      throws IOException {
    String mine = "a-token-for-my-worlds";
    String other = "a-token-for-other-worlds";
    Path tokens =
        Files.writeString(
            folder.resolve("tokens"), mine + " write mine\n" + other + " read other\n");
    try (EmbeddedNode guarded = EmbeddedNode.start(Map.of("tokens", tokens.toString()));
        Quadrat owner = Quadrat.options().token(mine).connect(guarded.address())) {
      owner.create(Nodes.square().setName("mine")).put(Nodes.points(1, 2));
      browser.open("http://" + guarded.address() + "/#mine");
      browser.awaitProblem(".*needs a bearer token");
      for (List<String> attempt :
          List.of(
              List.of("“" + mine + "”", ".*a curly quote.*"),
              List.of(mine + "x", ".*token is not valid"),
              List.of(other, "This token can read no world named \"mine\".*"))) {
        assertThat(browser.shows("#login")).isTrue();
        browser.submit("#login input", attempt.get(0));
        browser.awaitProblem(attempt.get(1));
      }
      assertThat(browser.shows("#login")).isTrue();
      browser.screenshot("token");
      browser.submit("#login input", " " + mine + " ");
      browser.awaitText("#summary", "^1 shape");
      browser.open("about:blank");
    }
  }

  @Test
  default void aFrozenOrStoppedNodeIsReportedUntilItIsBack(@TempDir Path folder) throws Exception {
    String silence = "The node does not answer\\. The page keeps trying\\.";
    String address;
    try (NodeProcess alone = NodeProcess.alone(folder, "256m");
        Quadrat client = Quadrat.connect(alone.address())) {
      address = alone.address();
      client.create(Nodes.globe()).put(Nodes.points(1, 2));
      browser.open("http://" + address + "/");
      browser.awaitText("#summary", "^1 point in");
      browser.awaitText("#nodes", "up ·");
      awaitLoaded();
      Tools.run(folder, "sh", "-c", "kill -STOP " + alone.process().pid());
      try {
        browser.click("[data-tool=heat]");
        assertThat(browser.shows("#loading")).isTrue();
        browser.click(".lone");
        browser.awaitProblem(silence);
        assertThat(browser.text("#nodes")).endsWith("state unknown");
        browser.screenshot("frozen");
      } finally {
        Tools.run(folder, "sh", "-c", "kill -CONT " + alone.process().pid());
      }
      browser.awaitProblem("");
      browser.awaitText("#summary", "fullest square");
      awaitLoaded();
    }
    browser.awaitProblem(silence);
    Waits.await("it is not up", () -> browser.text("#nodes").endsWith("state unknown"));
    try (EmbeddedNode again =
        EmbeddedNode.start(
            Map.of(
                "port",
                address.replaceFirst(".*:", ""),
                "data",
                folder.resolve("data").toString()))) {
      browser.awaitProblem("");
      browser.awaitText("#nodes", again.address() + "up ·");
      browser.open("about:blank");
    }
  }
}
