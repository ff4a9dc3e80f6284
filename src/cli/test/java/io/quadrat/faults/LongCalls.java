package io.quadrat.faults;

import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.intersect;
import static io.quadrat.client.Shapes.moves;
import static io.quadrat.client.Shapes.patch;
import static io.quadrat.client.Shapes.path;
import static io.quadrat.client.Shapes.properties;
import static io.quadrat.client.Shapes.rect;
import static io.quadrat.client.Shapes.ref;
import static io.quadrat.client.Shapes.slide;
import static io.quadrat.client.Shapes.vector;

import com.google.protobuf.Struct;
import io.quadrat.client.Quadrat;
import io.quadrat.client.Watcher;
import io.quadrat.client.WorldClient;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Durability;
import io.quadrat.v1.Filter;
import io.quadrat.v1.GetHeatMapRequest;
import io.quadrat.v1.Query;
import io.quadrat.v1.Selection;
import io.quadrat.v1.Shape;
import io.quadrat.v1.WatchRequest;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Calls that would each compute for many seconds, all on one world. */
final class LongCalls {
  private static final int POINTS = 20_000;
  private static final long COMB = -1;
  private static final long WHEEL = -2;
  private static final Shape ALL = rect(0, 0, 100, 100);

  /** It passes no collider, and takes a while to say so. */
  private static final Filter FUSSY = fussy(20_000);

  /** One of them. It may end at any time, answered or refused. */
  record Kind(String name, Consumer<WorldClient> call) {
    @Override
    public String toString() {
      return name;
    }
  }

  static final List<Kind> KINDS =
      List.of(
          new Kind(
              "a batch of searches",
              world ->
                  world.query(
                      Collections.nCopies(
                          100_000,
                          intersect(ALL).setFilter(Filter.newBuilder().setLayers(4)).build()))),
          new Kind("one search", world -> world.query(intersect(ALL).setFilter(FUSSY))),
          new Kind(
              "the way out of a large shape",
              world ->
                  world.query(
                      Collections.nCopies(
                          1000,
                          Query.newBuilder()
                              .setIntersectCollider(ref(COMB))
                              .setFilter(Filter.newBuilder().setLayers(2))
                              .setDetail(Detail.DETAIL_HITS)
                              .build()))),
          new Kind(
              "a search in the past",
              world ->
                  world.query(
                      Collections.nCopies(
                          100_000,
                          intersect(ALL)
                              .setAt(1)
                              .setFilter(Filter.newBuilder().setLayers(4))
                              .build()))),
          new Kind(
              "a scan",
              world ->
                  world.scan(Selection.newBuilder().setFilter(FUSSY).build()).forEach(each -> {})),
          new Kind(
              "a removal by place",
              world ->
                  world.removeWhere(
                      Selection.newBuilder().setRegion(ALL).setFilter(FUSSY).build())),
          new Kind("a watch", LongCalls::watch),
          new Kind(
              "a heat map",
              world ->
                  world.heatMap(
                      GetHeatMapRequest.newBuilder()
                          .setColumns(9)
                          .setRows(9)
                          .setSelection(Selection.newBuilder().setFilter(FUSSY)))),
          new Kind(
              "turns of a large shape",
              world ->
                  world.move(
                      moves(
                              LongStream.generate(() -> WHEEL).limit(300_000).toArray(),
                              DoubleStream.generate(() -> 50).limit(600_000).toArray())
                          .addAllRotations(new Random(1).doubles(300_000).boxed().toList()))),
          new Kind(
              "patches of one collider",
              world ->
                  world.write(
                      Changes.newBuilder()
                          .addAllPatch(
                              IntStream.range(0, 200_000)
                                  .mapToObj(i -> patch(WHEEL, Map.of("n", i)).build())
                                  .toList()))),
          new Kind(
              "slides of a large shape",
              world ->
                  world.tryQuery(
                      Collections.nCopies(
                          10_000,
                          Query.newBuilder()
                              .setSlide(slide(ref(WHEEL), vector(1, 1, 0)))
                              .build()))));

  private LongCalls() {}

  /** Collider 0 is a point that none of the calls needs. */
  static WorldClient world(Quadrat quadrat, int depth) {
    WorldClient world =
        quadrat.create(
            Nodes.square()
                .setDepth(depth)
                .setHistory(10)
                .setDurability(Durability.DURABILITY_RELAXED));
    Struct one = properties(Map.of("n", 1));
    world.put(
        Nodes.points(new Random(1).doubles(2L * POINTS, 0, 100).toArray()).stream()
            .map(each -> each.toBuilder().setProperties(one).build())
            .toList());
    double[] comb =
        IntStream.range(0, 20_000)
            .boxed()
            .flatMapToDouble(i -> DoubleStream.of(30 + i / 500.0, 40 + 20 * (i % 2)))
            .toArray();
    double[] wheel =
        IntStream.range(0, 20_000)
            .mapToDouble(i -> i * Math.PI / 10_000)
            .flatMap(turn -> DoubleStream.of(50 + 9 * Math.cos(turn), 50 + 9 * Math.sin(turn)))
            .toArray();
    Map<String, Integer> many =
        IntStream.range(0, 600).boxed().collect(Collectors.toMap(i -> "p" + i, i -> i));
    world
        .at(1)
        .put(
            collider(COMB, path(0.5, comb)).build(),
            collider(WHEEL, path(0.5, wheel)).setLayers(2).setProperties(properties(many)).build());
    return world;
  }

  private static void watch(WorldClient world) {
    try (Watcher watcher = world.watch(WatchRequest.newBuilder().setRegion(ALL).setFilter(FUSSY))) {
      watcher.next();
    }
  }

  private static Filter fussy(int tests) {
    Filter.Builder filter = Filter.newBuilder();
    IntStream.rangeClosed(1, tests)
        .forEach(
            i ->
                filter
                    .addPropertiesBuilder()
                    .setName("n")
                    .getRangeBuilder()
                    .setMin(i < tests ? 0 : 2)
                    .setMax(2 + i));
    return filter.build();
  }
}
