package io.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.EmbeddedNode;
import io.quadrat.client.Shapes;
import io.quadrat.testing.Checks;
import io.quadrat.testing.Nodes;
import io.quadrat.testing.Tools;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(200)
class ViewerTest {
  @Test
  void showsTheArenaAndTheAirportsAndKeepsPropertiesAsText() throws Exception {
    Tools.assume("chromium", "--version");
    try (EmbeddedNode node = EmbeddedNode.start();
        Browser browser = new Browser()) {
      DemoCommand.airports(node.client(), new Printer(new PrintWriter(new StringWriter())));
      Arena arena = new Arena(node.client());
      IntStream.range(0, 20).forEach(tick -> arena.step());
      node.client().world("arena").rebalance();
      node.client()
          .create(Nodes.globe().setName("odd"))
          .put(
              Shapes.collider(1, Shapes.point(3, 4))
                  .setProperties(Shapes.properties(Map.of("name", "<img src=x id=injected>")))
                  .build());

      browser.open("http://" + node.address() + "/#arena");
      browser.awaitText("#summary", "shapes.*[1-9]\\d* contacts");
      browser.awaitText("#nodes", "127.0.0.1");
      browser.click("[data-tool=box]");
      browser.drag(700, 400, 120, 60);
      browser.awaitText("#details", "\\d+ hits");
      browser.screenshot("arena");

      browser.click("[data-world=airports]");
      browser.awaitText("#summary", "3,\\d\\d\\d points");
      String before = browser.eval("document.querySelector('#summary').textContent").asText();
      browser.screenshot("airports");
      browser.click(".cluster.large");
      Checks.await(
          "the map has zoomed in",
          () ->
              !browser
                  .eval("document.querySelector('#summary').textContent")
                  .asText()
                  .equals(before));
      browser.click("[data-tool=heat]");
      browser.awaitText("#summary", "fullest square");
      browser.click("[data-tool=dbscan]");
      browser.awaitText("#summary", "DBSCAN clusters");
      browser.screenshot("dbscan");

      browser.click("[data-world=odd]");
      browser.awaitText("#summary", "1 point");
      browser.click(".lone");
      browser.awaitText("#details", "<img src=x id=injected>");
      assertThat(browser.eval("document.querySelector('#injected') === null").asBoolean()).isTrue();
    }
  }
}
