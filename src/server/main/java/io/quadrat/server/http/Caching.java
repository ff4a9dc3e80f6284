package io.quadrat.server.http;

import akka.http.javadsl.model.HttpEntity;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import akka.http.javadsl.model.HttpResponse;
import akka.http.javadsl.model.headers.RawHeader;
import com.google.common.hash.Hashing;
import io.quadrat.grid.core.Refusal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;

/**
 * Answers a GET with as few bytes as its caller allows: none if it has them already, else gzipped.
 *
 * @param seconds how long a cache may use the answer without asking again
 */
record Caching(HttpRequest request, int seconds) {
  private static final Pattern GZIP =
      Pattern.compile("(?i)(?:^|,) *gzip *(?:,|$|; *q=(?:1|0\\.0*[1-9]))");

  static Caching of(HttpRequest request, String maxAge) {
    if (!maxAge.matches("\\d{1,9}")) {
      throw Refusal.invalid("max_age is a whole number of seconds");
    }
    return new Caching(request, Integer.parseInt(maxAge));
  }

  HttpResponse respond(HttpEntity.Strict body) {
    byte[] bytes = body.getData().toArray();
    // The same on every node, as the answers are. It is weak because both encodings share it.
    String tag = "\"" + Hashing.murmur3_128().hashBytes(bytes) + "\"";
    String scope = request.getHeader("authorization").isPresent() ? "private, " : "";
    HttpResponse response =
        HttpResponse.create()
            .addHeaders(
                List.<HttpHeader>of(
                    RawHeader.create("ETag", "W/" + tag),
                    RawHeader.create(
                        "Cache-Control",
                        scope + (seconds == 0 ? "no-cache" : "max-age=" + seconds)),
                    RawHeader.create("Vary", "Accept-Encoding")));
    if (Gate.header(request, "if-none-match").contains(tag)) {
      return response.withStatus(304);
    }
    return GZIP.matcher(Gate.header(request, "accept-encoding")).find()
        ? response
            .addHeader(RawHeader.create("Content-Encoding", "gzip"))
            .withEntity(body.getContentType(), gzipped(bytes))
        : response.withEntity(body.getContentType(), bytes);
  }

  private static byte[] gzipped(byte[] bytes) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteArray();
  }
}
