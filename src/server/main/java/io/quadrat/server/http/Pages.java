package io.quadrat.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import io.grpc.Status;
import io.quadrat.api.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The viewer's files. They hold no data, so they need no token.
 *
 * @param mapTiles the URL of a base map, or empty
 */
public record Pages(String mapTiles) {
  private static final Pattern FILE = Pattern.compile("/viewer/([a-z]+)\\.(js|css)");
  private static final Pattern THREE =
      Pattern.compile("/viewer/three/[A-Za-z]+(\\.[a-z]+\\.min)?\\.js");
  private static final String COUNTRIES = "/viewer/world-atlas/countries-50m.json";
  private static final String LEAFLET = "/META-INF/resources/webjars/leaflet/1.9.4/dist/leaflet.";

  HttpResponse get(String path) {
    Matcher file = FILE.matcher(path);
    if (path.equals("/")) {
      String images = mapTiles.isEmpty() ? "" : " http: https:";
      return resource("/viewer/index.html", "html")
          .addHeader(
              RawHeader.create(
                  "Content-Security-Policy",
                  "default-src 'self'; img-src 'self' data:"
                      + images
                      + "; frame-ancestors 'none'"));
    }
    if (path.equals("/viewer/settings.json")) {
      return JsonRoute.json(Json.print(Json.struct(Map.of("mapTiles", mapTiles))));
    }
    if (path.equals(COUNTRIES)) {
      return HttpResponse.create()
          .addHeader(RawHeader.create("Content-Encoding", "gzip"))
          .addHeader(RawHeader.create("Cache-Control", "max-age=86400"))
          .withEntity(ContentTypes.APPLICATION_JSON, requireNonNull(read(COUNTRIES + ".gz")));
    }
    if (THREE.matcher(path).matches()) {
      return resource(path, "js");
    }
    return file.matches()
        ? resource(file.group(1).equals("leaflet") ? LEAFLET + file.group(2) : path, file.group(2))
        : missing();
  }

  private static HttpResponse resource(String name, String extension) {
    ContentType type =
        ContentTypes.parse(
            "text/" + (extension.equals("js") ? "javascript" : extension) + "; charset=UTF-8");
    byte[] bytes = read(name);
    return bytes == null
        ? missing()
        : HttpResponse.create()
            .withEntity(type, name.startsWith("/viewer/three/") ? sideBySide(bytes) : bytes);
  }

  private static byte @Nullable [] read(String name) {
    try (InputStream in = Pages.class.getResourceAsStream(name)) {
      return in == null ? null : in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Its add-ons name their imports as a bundler would, and our content policy rules out an import
   * map.
   */
  private static byte[] sideBySide(byte[] script) {
    return new String(script, UTF_8)
        .replace("from 'three';", "from './three.module.min.js';")
        .replace("from '../math/", "from './")
        .getBytes(UTF_8);
  }

  private static HttpResponse missing() {
    return JsonRoute.error(Status.NOT_FOUND.withDescription("there is no such page"));
  }
}
