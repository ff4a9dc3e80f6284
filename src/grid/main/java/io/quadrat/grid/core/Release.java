package io.quadrat.grid.core;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** This build. */
public final class Release {
  /** The project's version, as Maven writes it into a resource. */
  public static final String VERSION = read();

  private Release() {}

  private static String read() {
    try (InputStream in =
        requireNonNull(Release.class.getResourceAsStream("/io/quadrat/release.txt"))) {
      return new String(in.readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
