package io.quadrat.cli;

import io.quadrat.client.EmbeddedNode;
import io.quadrat.testing.Tools;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Timeout;

/** Runs all of the viewer's cases in turn, as they share one node and one browser. */
@Timeout(200)
@Order(1)
class ViewerTest
    implements ViewerPageCases,
        ViewerMapCases,
        ViewerPlaneCases,
        ViewerSolidCases,
        ViewerFeedCases {
  @BeforeAll
  static void start() throws Exception {
    Tools.assume("chromium", "--version");
    Viewer.node = EmbeddedNode.start();
    Viewer.browser = new Browser();
    DemoCommand.airports(Viewer.node.client(), new Printer(new PrintWriter(new StringWriter())));
  }

  @AfterAll
  static void stop() {
    if (Viewer.browser != null) {
      Viewer.browser.close();
    }
    if (Viewer.node != null) {
      Viewer.node.close();
    }
  }
}
