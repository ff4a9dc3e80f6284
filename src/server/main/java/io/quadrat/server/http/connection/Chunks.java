package io.quadrat.server.http.connection;

import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.model.HttpEntity;
import akka.http.scaladsl.model.HttpEntity.ChunkStreamPart;
import akka.stream.Attributes;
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

  /**
   * Makes the chunks on another dispatcher, only one ahead, as nothing pays for those that wait.
   */
  public static HttpResponse madeOn(String dispatcher, HttpResponse response) {
    // The buffer of a boundary belongs to the stage after it.
    return replace(
        response,
        of(response)
            .async(dispatcher)
            .map(chunk -> chunk)
            .addAttributes(Attributes.inputBuffer(1, 1)));
  }
}
