package io.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.quadrat.server.TempFolders;
import io.quadrat.testing.Waits;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.imageio.ImageIO;

/** Headless Chromium, driven over its DevTools protocol. It can reach only loopback. */
final class Browser implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Path profile = TempFolders.create();
  private final BlockingQueue<String> messages = new LinkedBlockingQueue<>();

  /** The exceptions that pages have left uncaught, and what they have logged as errors. */
  private final List<String> errors = new ArrayList<>();

  private final Process process;
  private final WebSocket socket;
  private String lastPasted = "";
  private int lastId;

  Browser() throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "chromium",
                "--headless",
                "--remote-debugging-port=0",
                "--user-data-dir=" + profile,
                "--window-size=1360,900",
                "--disable-background-networking",
                "--disable-component-update",
                "--no-first-run",
                "--disable-dev-shm-usage",
                "--no-proxy-server",
                "--enable-unsafe-swiftshader",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "about:blank"));
    if (System.getProperty("user.name").equals("root")) {
      command.add("--no-sandbox");
    }
    process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    Path port = profile.resolve("DevToolsActivePort");
    Waits.await("Chromium listens", () -> port.toFile().length() > 0);
    HttpURLConnection open =
        (HttpURLConnection)
            URI.create("http://127.0.0.1:" + Files.readAllLines(port).get(0) + "/json/new")
                .toURL()
                .openConnection();
    open.setRequestMethod("PUT");
    StringBuilder text = new StringBuilder();
    socket =
        HttpClient.newHttpClient()
            .newWebSocketBuilder()
            .buildAsync(
                URI.create(
                    JSON.readTree(open.getInputStream()).get("webSocketDebuggerUrl").asText()),
                new WebSocket.Listener() {
                  @Override
                  public CompletionStage<?> onText(
                      WebSocket from, CharSequence part, boolean last) {
                    text.append(part);
                    if (last) {
                      messages.add(text.toString());
                      text.setLength(0);
                    }
                    from.request(1);
                    return null;
                  }
                })
            .join();
  }

  void open(String url) {
    call("Runtime.enable", Map.of());
    call("Emulation.setFocusEmulationEnabled", Map.of("enabled", true));
    call("Page.navigate", Map.of("url", url));
  }

  /** The page may run on for a moment, but no longer changes what its tab remembers. */
  void leave() {
    eval("Storage.prototype.setItem = () => {}");
    open("about:blank");
  }

  JsonNode eval(String script) {
    return call("Runtime.evaluate", Map.of("expression", script, "returnByValue", true))
        .path("result")
        .path("value");
  }

  String text(String selector) {
    return eval("document.querySelector('" + selector + "')?.textContent").asText();
  }

  /** Loads the page again, and waits until the old one has gone. */
  void reload() {
    eval("window.old = true");
    call("Page.reload", Map.of());
    Waits.await("the page is new", () -> eval("window.old === undefined").asBoolean());
  }

  boolean shows(String selector) {
    return eval("document.querySelector('" + selector + "')?.checkVisibility()").asBoolean();
  }

  /** Unlike {@link #awaitText}, it puts up with other problems on the way. */
  void awaitProblem(String pattern) {
    Waits.await("the problem is " + pattern, () -> text("#problem").matches(pattern));
    assertThat(errors).isEmpty();
  }

  /** What pasting into a field gives. */
  String pasted() {
    // The page may hear that it has copied before the clipboard has the text.
    Waits.await("the clipboard has a new text", () -> !paste().equals(lastPasted));
    lastPasted = paste();
    return lastPasted;
  }

  private String paste() {
    eval("document.body.appendChild(document.createElement('textarea')).focus()");
    call("Input.dispatchKeyEvent", Map.of("type", "keyDown", "commands", List.of("paste")));
    String text = eval("document.querySelector('textarea').value").asText();
    eval("document.querySelector('textarea').remove()");
    return text;
  }

  /** Types into a field, and presses Enter. */
  void submit(String selector, String text) {
    eval("window.old = true; document.querySelector('" + selector + "').focus()");
    call("Input.insertText", Map.of("text", text));
    call("Input.dispatchKeyEvent", Map.of("type", "keyDown", "key", "Enter", "text", "\r"));
    Waits.await("the page is new", () -> eval("window.old === undefined").asBoolean());
  }

  void scroll(double x, double y, double pixels) {
    call(
        "Input.dispatchMouseEvent",
        Map.of("type", "mouseWheel", "x", x, "y", y, "deltaX", 0, "deltaY", pixels));
  }

  void awaitText(String selector, String pattern) {
    try {
      Waits.await(
          selector + " shows " + pattern,
          () -> {
            // On a busy machine the node may seem frozen for a moment.
            assertThat(text("#problem")).matches("|The node does not answer[^·]*");
            assertThat(errors).isEmpty();
            return Pattern.compile(pattern).matcher(text(selector)).find();
          });
    } catch (AssertionError e) {
      errors.clear();
      throw new AssertionError(selector + " shows: " + text(selector), e);
    }
  }

  /** The middle of an element, as x and y in the window. */
  double[] middle(String selector) {
    JsonNode box =
        eval("document.querySelector('" + selector + "').getBoundingClientRect().toJSON()");
    return new double[] {
      box.get("x").asDouble() + box.get("width").asDouble() / 2,
      box.get("y").asDouble() + box.get("height").asDouble() / 2
    };
  }

  void click(String selector) {
    double[] at = middle(selector);
    drag(at[0], at[1], 0, 0);
  }

  /** Gives a field or a list a value, as when the user has left it. */
  void enter(String selector, String value) {
    eval(
        "Object.assign(document.querySelector('%s'), {value: %s}).dispatchEvent(new Event('change'))"
            .formatted(selector, JSON.valueToTree(value)));
  }

  void drag(double x, double y, double dx, double dy) {
    call(
        "Input.dispatchMouseEvent",
        Map.of("type", "mousePressed", "x", x, "y", y, "button", "left", "clickCount", 1));
    call(
        "Input.dispatchMouseEvent",
        Map.of("type", "mouseMoved", "x", x + dx, "y", y + dy, "button", "left"));
    call(
        "Input.dispatchMouseEvent",
        Map.of(
            "type", "mouseReleased", "x", x + dx, "y", y + dy, "button", "left", "clickCount", 1));
  }

  /** What the window shows. A copy is kept in target/screenshots. */
  BufferedImage screenshot(String name) {
    try {
      Path file = Files.createDirectories(Path.of("target", "screenshots")).resolve(name + ".png");
      Files.write(
          file,
          Base64.getDecoder()
              .decode(call("Page.captureScreenshot", Map.of()).get("data").asText()));
      return ImageIO.read(file.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private JsonNode call(String method, Map<String, ?> parameters) {
    try {
      socket
          .sendText(
              JSON.writeValueAsString(
                  Map.of("id", ++lastId, "method", method, "params", parameters)),
              true)
          .join();
      while (true) {
        JsonNode message = JSON.readTree(messages.take());
        if (message.path("method").asText().equals("Runtime.exceptionThrown")
            || message.at("/params/type").asText().equals("error")) {
          errors.add(message.get("params").toString());
        }
        if (message.path("id").asInt() == lastId) {
          return message.path("result");
        }
      }
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    List<ProcessHandle> all =
        Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList();
    all.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
    TempFolders.delete(profile);
  }
}
