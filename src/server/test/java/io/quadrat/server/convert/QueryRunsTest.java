package io.quadrat.server.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.InvalidProtocolBufferException;
import com.sun.management.ThreadMXBean;
import io.quadrat.grid.call.QueryBatch;
import io.quadrat.testing.Defaults;
import io.quadrat.v1.Circle;
import io.quadrat.v1.Filter;
import io.quadrat.v1.Nearest;
import io.quadrat.v1.Point;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryRequest;
import io.quadrat.v1.Shape;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class QueryRunsTest {
  private static final double[] ODD = {0, -0.0, -1, 95, 400, 1e300, Double.NaN};

  private final Random random = new Random(5);

  @Test
  void aRunReadsAsItsQueriesWouldOneByOneAndSoDoItsFaults() {
    int repeats = 0;
    for (int round = 0; round < 600; round++) {
      QueryRequest request = request();
      QueryRuns runs = Columnar.query(request.toByteArray(), 0).queries();
      QueryReader reader = reader(round % 3 == 0, round % 10 == 1 ? 3 : 2);

      assertThat(describe(reader.batch(runs, false, true)))
          .isEqualTo(describe(reader.batch(Columnar.of(request).queries(), false, true)));
      repeats += (int) IntStream.range(0, runs.size()).filter(runs::repeats).count();
    }
    assertThat(repeats).isGreaterThan(3000);
  }

  @Test
  void damagedBytesMeanWhatTheyMeanToTheGeneratedParser() {
    for (int round = 0; round < 5000; round++) {
      byte[] bytes = request().toByteArray();
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(random.nextBoolean() ? 40 : 256);
      checkLikeGenerated(random.nextInt(9) == 0 ? Arrays.copyOf(bytes, bytes.length / 2) : bytes);
    }
  }

  @Test
  void aLaterFieldOverrulesTheNumbers() {
    QueryRequest.Builder request = QueryRequest.newBuilder();
    for (int x = 1; x < 4; x++) {
      request.setUnknownFields(
          request.getUnknownFields().toBuilder()
              .mergeLengthDelimitedField(
                  QueryRequest.QUERIES_FIELD_NUMBER,
                  circle(x, 2, 3)
                      .build()
                      .toByteString()
                      .concat(circle(7, 0, 0).build().toByteString()))
              .build());
    }
    QueryRuns runs = Columnar.query(request.build().toByteArray(), 0).queries();

    assertThat(reader(false, 2).batch(runs, false, false).queries())
        .hasSize(3)
        .allMatch(query -> query.region().x() == 7);
  }

  @Test
  void aQueryInARunTakesLittleMoreThanItsShape() {
    QueryRequest.Builder request = QueryRequest.newBuilder();
    for (int x = 1; x <= 10_000; x++) {
      request.addQueries(circle(x, 2, 3).setFilter(Filter.newBuilder().setLayers(5)));
    }
    byte[] bytes = request.build().toByteArray();
    QueryReader reader = reader(false, 2);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    reader.batch(Columnar.query(bytes, 0).queries(), false, false);

    long before = threads.getCurrentThreadAllocatedBytes();
    reader.batch(Columnar.query(bytes, 0).queries(), false, false);

    assertThat((threads.getCurrentThreadAllocatedBytes() - before) / 10_000).isLessThan(170);
  }

  private static void checkLikeGenerated(byte[] bytes) {
    QueryRequest whole;
    try {
      whole = QueryRequest.parseFrom(bytes);
    } catch (InvalidProtocolBufferException damaged) {
      assertThatThrownBy(() -> Columnar.query(bytes, 0))
          .hasCauseInstanceOf(InvalidProtocolBufferException.class);
      return;
    }
    Columnar<QueryRequest> columnar = Columnar.query(bytes, 0);
    assertThat(columnar.request()).isEqualTo(whole.toBuilder().clearQueries().build());
    assertThat(describe(reader(false, 2).batch(columnar.queries(), false, true)))
        .isEqualTo(describe(reader(false, 2).batch(Columnar.of(whole).queries(), false, true)));
  }

  private static List<String> describe(QueryBatch batch) {
    return IntStream.range(0, batch.queries().size())
        .mapToObj(
            place -> {
              var query = batch.queries().get(place);
              return Arrays.asList(
                      query.mode(),
                      query.region().getClass(),
                      query.region().boxes(),
                      query.reach(),
                      query.limit(),
                      query.ordered(),
                      query.filter().layers(),
                      batch.times() == null ? null : batch.times()[place],
                      batch.failed().get(place))
                  .toString();
            })
        .toList();
  }

  private static QueryReader reader(boolean geographic, int dimensions) {
    return new QueryReader(
        new ShapeReader(geographic, geographic ? 2 : dimensions, Defaults.LIMITS));
  }

  private QueryRequest request() {
    QueryRequest.Builder request = QueryRequest.newBuilder().setWorld("w").setKeepGoing(true);
    for (int run = 0; run < 4; run++) {
      int kind = random.nextInt(4);
      int options = random.nextInt(16);
      for (int i = random.nextInt(8); i >= 0; i--) {
        Point.Builder point = Point.newBuilder().setX(number()).setY(number());
        Query.Builder query =
            switch (kind) {
              case 0 -> Query.newBuilder().setIntersect(Shape.newBuilder().setPoint(point));
              case 1 ->
                  Query.newBuilder()
                      .setNearest(Nearest.newBuilder().setPoint(point).setMaxDistance(options));
              default -> circle(number(), number(), number());
            };
        if (options % 2 == 0) {
          query.setFilter(Filter.newBuilder().setLayers(1 + random.nextInt(9) / 8));
        }
        if (options % 5 == 0) {
          query.setAt(options);
        }
        request.addQueries(query.setLimit(options % 3).setUnordered(options > 7));
      }
    }
    return request.build();
  }

  private double number() {
    return random.nextInt(15) == 0 ? ODD[random.nextInt(ODD.length)] : random.nextDouble(80);
  }

  private static Query.Builder circle(double x, double y, double radius) {
    return Query.newBuilder()
        .setIntersect(
            Shape.newBuilder().setCircle(Circle.newBuilder().setX(x).setY(y).setRadius(radius)));
  }
}
