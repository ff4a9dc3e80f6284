package io.quadrat.server.convert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import com.google.protobuf.Message;
import io.quadrat.api.Json;
import io.quadrat.client.Shapes;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Pairs;
import io.quadrat.v1.QueryResponse;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.ScanResponse;
import io.quadrat.v1.StepResponse;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class JsonReplyTest {
  @ParameterizedTest(name = "{index}")
  @MethodSource
  void theTextIsThatOfTheStockPrinterAndIsPaidFor(Message reply) {
    AtomicLong reserved = new AtomicLong();

    byte[] text =
        Bytes.concat(
            JsonReply.print(reply, ByteBuffer.wrap(reply.toByteArray()), reserved::addAndGet)
                .toArray(byte[][]::new));

    assertThat(new String(text, UTF_8)).isEqualTo(Json.print(reply));
    assertThat(reserved.get()).isGreaterThanOrEqualTo(text.length);
  }

  static Stream<Message> theTextIsThatOfTheStockPrinterAndIsPaidFor() {
    List<Long> ids = LongStream.range(-10, 40_000).boxed().toList();
    QueryResult hits =
        QueryResult.newBuilder()
            .addAllIds(ids)
            .addAllHits(
                LongStream.range(0, 3000)
                    .mapToObj(id -> Hit.newBuilder().setCollider(collider(id, 1)).build())
                    .toList())
            .setCount(7)
            .build();
    QueryResult none = QueryResult.getDefaultInstance();
    double[] outline = new Random(1).doubles(20_000).toArray();
    return Stream.of(
        QueryResponse.getDefaultInstance(),
        QueryResponse.newBuilder().addResults(none).addResults(hits).addResults(none).build(),
        StepResponse.newBuilder()
            .addResults(hits)
            .setBegan(Pairs.newBuilder().addAllA(ids).addAllB(ids))
            .setEnded(Pairs.getDefaultInstance())
            .build(),
        ScanResponse.newBuilder()
            .addColliders(collider(1, 20_000))
            .addColliders(collider(2, 1).toBuilder().setShape(Shapes.polygon(outline)))
            .build());
  }

  private static Collider collider(long id, int repeats) {
    return Shapes.collider(id, Shapes.point(0.5, -1e300))
        .setProperties(Shapes.properties(Map.of("na\"me", "\u00e9\ud83d\ude00<".repeat(repeats))))
        .build();
  }
}
