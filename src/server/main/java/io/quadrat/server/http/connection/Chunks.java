package io.quadrat.server.http.connection;

import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.model.HttpEntity;
import akka.http.scaladsl.model.HttpEntity.ChunkStreamPart;
import akka.stream.javadsl.Source;

/** The chunks of a streamed response. Akka's Java API gives only their data, without trailers. */
public final class Chunks {
  private Chunks() {}

  public static boolean isStreamed(HttpResponse response) {
    return response.entity() instanceof HttpEntity.Chunked;
  }

  public static Source<ChunkStreamPart, Object> of(HttpResponse response) {
    return ((HttpEntity.Chunked) response.entity()).chunks().asJava();
  }

  public static HttpResponse replace(
      HttpResponse response, Source<ChunkStreamPart, Object> chunks) {
    HttpEntity.Chunked old = (HttpEntity.Chunked) response.entity();
    return response.withEntity(new HttpEntity.Chunked(old.contentType(), chunks.asScala()));
  }
}
