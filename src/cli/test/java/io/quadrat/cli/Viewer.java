package io.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.EmbeddedNode;
import io.quadrat.testing.Waits;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;

/** The node and the browser of {@link ViewerTest}. */
final class Viewer {
  static EmbeddedNode node;
  static Browser browser;

  private Viewer() {}

  /** Opens a world as a new tab would. */
  static void show(String world, String summary) {
    browser.open("http://" + node.address() + "/healthz");
    browser.eval("sessionStorage.clear()");
    comeBackTo(world, summary);
  }

  static void comeBackTo(String world, String summary) {
    // A page of its own need not wait to hear of a new world.
    browser.open("about:blank");
    browser.open("http://" + node.address() + "/#" + world);
    browser.awaitText("nav .chosen", "^" + world + "(plane|globe|\\d-D)");
    browser.awaitText("#summary", summary);
  }

  static void awaitLoaded() {
    Waits.await("the view has loaded", () -> !browser.shows("#loading"));
  }

  static Color at(BufferedImage picture, double x, double y) {
    return new Color(picture.getRGB((int) x, (int) y));
  }

  /** Copies the command for the drawn region, and gives what it prints with --count. */
  static String countByCopiedCommand() {
    browser.click("[name=command]");
    browser.awaitText("[name=command]", "Copied");
    String command = browser.pasted();
    assertThat(command).startsWith("./quadrat query ");
    return run((command.substring("./quadrat ".length()) + " --count").split(" ", -1));
  }

  static String run(String... words) {
    StringWriter out = new StringWriter();
    PrintWriter both = new PrintWriter(out, true);
    int status = Main.run(both, both, Map.of("QUADRAT_SERVER", node.address()), words);
    assertThat(status).as(out.toString()).isZero();
    return out.toString().strip();
  }
}
