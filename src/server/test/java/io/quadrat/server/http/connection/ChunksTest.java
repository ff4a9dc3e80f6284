package io.quadrat.server.http.connection;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.http.javadsl.model.ContentTypes;
import akka.http.javadsl.model.HttpEntities;
import akka.http.javadsl.model.HttpResponse;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.Source;
import akka.util.ByteString;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ChunksTest {
  @Test
  void anotherDispatcherWorksOnlyOneChunkAheadOfASlowReader() {
    AtomicInteger waiting = new AtomicInteger();
    Source<ByteString, ?> pages =
        Source.range(1, 20).map(page -> ByteString.fromInts(waiting.incrementAndGet()));
    HttpResponse response =
        HttpResponse.create()
            .withEntity(HttpEntities.createChunked(ContentTypes.APPLICATION_OCTET_STREAM, pages));
    ActorTestKit kit = ActorTestKit.create();
    try {
      List<Integer> ahead =
          Chunks.of(Chunks.madeOn("akka.actor.default-blocking-io-dispatcher", response))
              .throttle(1, Duration.ofMillis(10))
              .map(chunk -> waiting.decrementAndGet())
              .runWith(Sink.seq(), kit.system())
              .toCompletableFuture()
              .join();
      assertThat(ahead).hasSize(20).allMatch(count -> count <= 1);
    } finally {
      kit.shutdownTestKit();
    }
  }
}
