package io.quadrat.server.http.connection;

import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpResponse;
import akka.http.scaladsl.model.HttpEntity;
import akka.http.scaladsl.model.HttpEntity.ChunkStreamPart;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import io.quadrat.grid.core.Futures;
import java.util.List;
import java.util.Optional;

/** Makes a response's body report to its {@link Exchange}. */
public final class ChargedBodies {
  private static final int SLICE = 1 << 16;

  private ChargedBodies() {}

  /** The connection sees the bytes go, and ends the exchange. */
  public static HttpResponse overHttp2(HttpResponse response, Exchange exchange) {
    if (response.entity() instanceof HttpEntity.Strict whole) {
      exchange.queued(whole.data().size());
      return response;
    }
    return Chunks.replace(response, Chunks.of(response).map(chunk -> queued(chunk, exchange)));
  }

  /** Here only the demand for more shows that the socket has taken something. */
  static HttpResponse overHttp1(HttpResponse response, Exchange exchange) {

    if (response.entity() instanceof HttpEntity.Strict whole) {
      ByteString body = whole.data();
      if (body.size() <= SLICE) {
        exchange.end();
        return response;
      }
      exchange.queued(body.size());
      Source<ByteString, ?> slices =
          Source.range(0, body.size() - 1, SLICE).map(from -> body.slice(from, from + SLICE));
      return response.withEntity(
          HttpEntities.create(whole.contentType(), body.size(), ending(slices, exchange)));
    }
    Source<ChunkStreamPart, ?> chunks =
        Chunks.of(response)
            .mapConcat(chunk -> List.of(Optional.of(chunk), Optional.<ChunkStreamPart>empty()))
            .mapConcat(
                next -> {
                  exchange.sent(Long.MAX_VALUE);
                  return next.stream().map(chunk -> queued(chunk, exchange)).toList();
                });
    return Chunks.replace(response, ending(chunks, exchange));
  }

  private static <T> Source<T, Object> ending(Source<T, ?> body, Exchange exchange) {
    return body.watchTermination(
        (value, over) -> {
          Futures.always(Futures.direct(over), exchange::end);
          return value;
        });
  }

  private static ChunkStreamPart queued(ChunkStreamPart chunk, Exchange exchange) {
    exchange.queued(chunk.data().size());
    return chunk;
  }
}
