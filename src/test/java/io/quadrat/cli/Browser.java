package io.quadrat.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.quadrat.server.TempFolders;
import io.quadrat.testing.Checks;
import java.io.IOException;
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

/** Headless Chromium, driven over its DevTools protocol. It can reach only loopback. */
final class Browser implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Path profile = TempFolders.create();
  private final BlockingQueue<String> messages = new LinkedBlockingQueue<>();
  private final Process process;
  private final WebSocket socket;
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
    Checks.await("Chromium listens", () -> port.toFile().length() > 0);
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
    call("Page.navigate", Map.of("url", url));
  }

  JsonNode eval(String script) {
    return call("Runtime.evaluate", Map.of("expression", script, "returnByValue", true))
        .path("result")
        .path("value");
  }

  void awaitText(String selector, String pattern) {
    Checks.await(
        selector + " shows " + pattern,
        () ->
            Pattern.compile(pattern)
                .matcher(eval("document.querySelector('" + selector + "')?.textContent").asText())
                .find());
  }

  void click(String selector) {
    JsonNode box =
        eval("document.querySelector('" + selector + "').getBoundingClientRect().toJSON()");
    drag(
        box.get("x").asDouble() + box.get("width").asDouble() / 2,
        box.get("y").asDouble() + box.get("height").asDouble() / 2,
        0,
        0);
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

  void screenshot(String name) throws IOException {
    Files.write(
        Files.createDirectories(Path.of("target", "screenshots")).resolve(name + ".png"),
        Base64.getDecoder().decode(call("Page.captureScreenshot", Map.of()).get("data").asText()));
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
