package io.quadrat.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLConnection;

/** Reads a node's metrics page. */
public final class Metrics {
  private Metrics() {}

  /** The sum of the series whose lines begin with a text. */
  public static double sum(String address, String start) {
    return sum(address, start, "");
  }

  public static double sum(String address, String start, String token) {
    try {
      URLConnection request = URI.create("http://" + address + "/metrics").toURL().openConnection();
      request.setRequestProperty("Authorization", "Bearer " + token);
      try (InputStream page = request.getInputStream()) {
        return new String(page.readAllBytes(), UTF_8)
            .lines()
            .filter(line -> line.startsWith(start))
            .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
            .sum();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
