package io.quadrat.server.http.connection;

import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.model.HttpEntity;
import akka.http.scaladsl.model.HttpEntity.ChunkStreamPart;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import io.quadrat.grid.core.Futures;
import io.quadrat.server.http.http2.Exchanges;
import java.util.List;
import java.util.Optional;

/** Makes a response's body report to its {@link Delivery}. */
public final class ChargedBodies {
  private static final int SLICE = 1 << 16;

  private ChargedBodies() {}

  /** {@link Exchanges} sees the bytes go. */
  public static HttpResponse overHttp2(HttpResponse response, Delivery delivery) {
    if (response.entity() instanceof HttpEntity.Strict whole) {
      delivery.queued(whole.data().size());
    } else if (response.entity() instanceof HttpEntity.Chunked parts) {
      return with(response, chunksOf(parts).map(chunk -> queued(chunk, delivery)));
    }
    return response;
  }

  /** Here only the demand for more shows that the socket has taken something. */
  static HttpResponse overHttp1(HttpResponse response, Arrival arrival) {
    Delivery delivery = arrival.delivery();
    if (response.entity() instanceof HttpEntity.Strict whole && whole.data().size() > SLICE) {
      ByteString body = whole.data();
      delivery.queued(body.size());
      Source<ByteString, ?> slices =
          Source.range(0, body.size() - 1, SLICE).map(from -> body.slice(from, from + SLICE));
      return response.withEntity(
          HttpEntities.create(whole.contentType(), body.size(), ending(slices, arrival)));
    }
    if (response.entity() instanceof HttpEntity.Chunked parts) {
      Source<ChunkStreamPart, ?> chunks =
          chunksOf(parts)
              .mapConcat(chunk -> List.of(Optional.of(chunk), Optional.<ChunkStreamPart>empty()))
              .mapConcat(
                  next -> {
                    delivery.sent(Long.MAX_VALUE);
                    return next.stream().map(chunk -> queued(chunk, delivery)).toList();
                  });
      return with(response, ending(chunks, arrival));
    }
    return response;
  }

  private static <T> Source<T, Object> ending(Source<T, ?> body, Arrival arrival) {
    Runnable end = arrival.delivery()::end;
    // A body never runs if its connection closes first.
    arrival.connection().onClose(end);
    return body.watchTermination(
        (value, over) -> {
          Futures.always(
              Futures.direct(over),
              () -> {
                arrival.connection().forget(end);
                end.run();
              });
          return value;
        });
  }

  private static ChunkStreamPart queued(ChunkStreamPart chunk, Delivery delivery) {
    delivery.queued(chunk.data().size());
    return chunk;
  }

  private static Source<ChunkStreamPart, Object> chunksOf(HttpEntity.Chunked parts) {
    return parts.chunks().asJava();
  }

  private static HttpResponse with(HttpResponse response, Source<ChunkStreamPart, Object> chunks) {
    HttpEntity.Chunked parts = (HttpEntity.Chunked) response.entity();
    return response.withEntity(new HttpEntity.Chunked(parts.contentType(), chunks.asScala()));
  }
}
