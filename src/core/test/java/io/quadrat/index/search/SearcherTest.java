package io.quadrat.index.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Comparators;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.TestShapes;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.GeoRect;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.plane.Box;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Circle;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.plane.Polygon;
import io.quadrat.geometry.query.Figures;
import io.quadrat.geometry.query.Regions;
import io.quadrat.geometry.query.Sweep;
import io.quadrat.geometry.query.Way;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.index.cell.CellIndex;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.time.Mover;
import io.quadrat.index.time.Passes;
import io.quadrat.index.tree.Territory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Large and far queries against a pass over all rows, and the work that they take. */
@Execution(ExecutionMode.CONCURRENT)
class SearcherTest {
  private static final int SIDE = 10_000;

  private final Random random = new Random(8);
  private final CellIndex index = new CellIndex();

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e9})
  void agreesWithAPassOverMixedShapesThatKeepChanging(double offset) {
    for (int round = 0; round < 150; round++) {
      fill(round == 0 ? 12_000 : round % 3 == 0 ? 200 : 1, id -> member(offset));
      index.remove(random.nextInt(12_000));
      double x = offset + random.nextDouble(-SIDE, 2 * SIDE);
      double y = offset + random.nextDouble(-SIDE, 2 * SIDE);
      Shape shape = shape(offset, round % 2 == 0 ? SIDE : 50);

      check(shape);
      check(new Sweep(shape.movedTo(x, y), shape.x() - x, round % 5 == 0 ? 0 : shape.y() - y));
      checkNearest(new Point(round % 4 == 0 ? x * 1e5 : x, y));
    }
    index.validate();
  }

  @Test
  void agreesWithAPassOverTheGlobe() {
    fill(
        20_000,
        id ->
            id % 3 == 0
                ? new Point(random.nextInt(-18, 19) * 10, random.nextInt(-9, 10) * 10)
                : new Point(
                    random.nextDouble(-180, 180), random.nextDouble(id % 3 == 1 ? 60 : -90, 90)));
    for (int round = 0; round < 150; round++) {
      fill(1, id -> new Point(random.nextDouble(-180, 180), 0));
      double x = round % 7 == 0 ? 180 : random.nextDouble(-180, 180);
      double y = round % 11 == 0 ? -90 : random.nextDouble(-90, 90);

      check(new Cap(x, y, random.nextDouble(2.1e7)));
      check(GeoRect.of(x, y - 50, x + random.nextDouble(380), y + 50));
      check(
          Figures.shapeOf(
              new Figure(
                  ShapeKind.AREA,
                  true,
                  List.of(
                      new Chain(
                          Chain.Form.AREA,
                          new double[] {
                            x, -80, x + 170, y, x, 85, x + 40, 0, x + 50, y / 2, x + 70, y / 2,
                            x + 60, y / 2 + 9
                          },
                          new int[] {4, 7},
                          0,
                          true)),
                  null)));
      checkNearest(new Cap(x, y, 0));
    }
  }

  @Test
  void distanceAndLengthCostNextToNothing() {
    fill(250_000, id -> new Circle(random.nextDouble(SIDE), random.nextDouble(SIDE), 3));

    assertThat(steps(() -> Query.nearest(new Point(-1e6, random.nextDouble(SIDE)), 1)))
        .isLessThan(1000);
    assertThat(steps(() -> firstHit(new Sweep(new Point(random.nextDouble(SIDE), 0), 9000, 9000))))
        .isLessThan(150);
    assertThat(
            steps(
                () ->
                    firstHit(
                        new Sweep(new Circle(-5e5, -5e5 + random.nextDouble(999), 2), 1e6, 1e6))))
        .isLessThan(150);
  }

  @Test
  void soDoesDistanceOnTheGlobe() {
    fill(250_000, id -> new Point(random.nextDouble(20), random.nextDouble(40, 55)));

    assertThat(steps(() -> Query.nearest(new Cap(random.nextDouble(-180, 180), -34, 0), 1)))
        .isLessThan(1000);
  }

  @Test
  void aCountCostsItsRimAndALongShapeItsLength() {
    fill(250_000, id -> new Point(random.nextDouble(SIDE), random.nextDouble(SIDE)));

    assertThat(steps(() -> counting(new Circle(5000, 5000, 4000)))).isLessThan(125_000 / 10);
    assertThat(steps(() -> Query.intersect(new Capsule(0, 0, SIDE, SIDE, 1))))
        .isLessThan(250_000 / 40);
  }

  @Test
  void wideAndTallWallsDoNotMakeEverySearchAScan() {
    fill(
        40_000,
        id ->
            id % 2 == 0
                ? new Rect(0, id / 4.0, SIDE, id / 4.0 + 0.1)
                : new Rect(id / 4.0, 0, id / 4.0 + 0.1, SIDE));

    assertThat(
            steps(
                () -> Query.intersect(new Point(random.nextDouble(SIDE), random.nextDouble(SIDE)))))
        .isLessThan(100);
  }

  @Test
  void aFewMoversAmongManyAtRestCostOnlyThemselves() {
    fill(250_000, id -> new Point(random.nextDouble(SIDE), random.nextDouble(SIDE)));
    ask(Query.intersect(new Point(1, 1)));
    long before = index.steps();

    for (int tick = 0; tick < 20; tick++) {
      index.putAll(
          Colliders.of(
              LongStream.range(0, 1000)
                  .mapToObj(id -> new Collider(id, new Point(random.nextDouble(SIDE), 7)))
                  .toList()));
      IntStream.range(0, 1000)
          .forEach(i -> ask(Query.intersect(new Circle(random.nextDouble(SIDE), 5000, 9))));
    }

    assertThat(index.rebuilds()).isEqualTo(1);
    assertThat((index.steps() - before) / 20).isLessThan(40_000);
  }

  private void check(Region region) {
    Colliders all = index.rows();
    long[] expected =
        Ids.sort(
            IntStream.range(0, all.size())
                .filter(
                    row ->
                        Selection.inBoxes(region.boxes(), all, row)
                            && Selection.touches(region, all, row))
                .mapToLong(all::id)
                .toArray());

    assertThat(Ids.sort(ask(Query.intersect(region)).ids())).as("%s", region).isEqualTo(expected);
    assertThat(ask(counting(region)).count()).as("%s", region).isEqualTo(expected.length);
    if (region instanceof Sweep sweep) {
      assertThat(ask(firstHit(sweep)).ids())
          .as("%s", region)
          .isEqualTo(closest(region, expected, 1));
    } else if (region instanceof Shape shape) {
      // Two territories together report each hit once.
      Territory left =
          new Territory(
              Double.NEGATIVE_INFINITY,
              Double.NEGATIVE_INFINITY,
              shape.x(),
              Double.POSITIVE_INFINITY);
      Territory right =
          new Territory(
              shape.x(),
              Double.NEGATIVE_INFINITY,
              Double.POSITIVE_INFINITY,
              Double.POSITIVE_INFINITY);
      long points = Arrays.stream(expected).filter(id -> all.body(index.find(id)) == null).count();
      assertThat(
              Stream.of(left, right)
                  .mapToInt(own -> new Searcher(index, own).answer(counting(region)).count())
                  .sum())
          .isBetween(expected.length, (int) (expected.length + points));
    }
  }

  private void checkNearest(Region origin) {
    assertThat(ask(Query.nearest(origin, 4)).ids())
        .as("%s", origin)
        .isEqualTo(closest(origin, index.rows().ids(), 4));
  }

  private long[] closest(Region region, long[] ids, int count) {
    return Arrays.stream(ids)
        .mapToObj(id -> Map.entry(id, Regions.distance(region, index.rows().shape(index.find(id)))))
        .collect(
            Comparators.least(
                count,
                Map.Entry.<Long, Double>comparingByValue()
                    .thenComparing(Map.Entry.comparingByKey())))
        .stream()
        .mapToLong(Map.Entry::getKey)
        .toArray();
  }

  /** The mean for a query, once the index has been built. */
  private long steps(Supplier<Query> queries) {
    ask(queries.get());
    long before = index.steps();
    IntStream.range(0, 50).forEach(i -> assertThat(ask(queries.get())).isNotNull());
    return (index.steps() - before) / 50;
  }

  private Hits ask(Query query) {
    return new Searcher(index, Territory.EVERYWHERE).answer(query).finish(query, false);
  }

  private void fill(int count, IntFunction<Shape> shapes) {
    int known = index.size();
    index.putAll(
        Colliders.of(
            IntStream.range(0, count)
                .mapToObj(
                    id -> new Collider(known == 0 ? id : random.nextInt(known), shapes.apply(id)))
                .toList()));
  }

  /** Mostly small, and a third of them in one crowd. */
  private Shape member(double offset) {
    Shape shape = shape(offset, random.nextInt(200) == 0 ? 3000 : 20);
    return random.nextInt(3) == 0
        ? shape.movedTo(offset + random.nextInt(9), offset + random.nextDouble())
        : shape;
  }

  private Shape shape(double offset, double most) {
    double x = offset + random.nextDouble(SIDE);
    double y = offset + random.nextDouble(SIDE);
    double a = random.nextDouble(most);
    double b = random.nextDouble(most) / (random.nextBoolean() ? 1 : 100);
    return switch (random.nextInt(6)) {
      case 0 -> new Point(x, y);
      case 1 -> new Circle(x, y, a);
      case 2 -> new Rect(x - a, y - b, x + a, y + b);
      case 3 -> Box.along(x, y, random.nextGaussian(), 1, a, b);
      case 4 -> new Capsule(x - a, y - a, x + a, y + a, b);
      default -> new Polygon(x - a, y, x + a, y - b, x, y + b);
    };
  }

  private static Query counting(Region region) {
    return new Query(
        Query.Mode.EXACT, region, 0, Query.NO_LIMIT, false, Query.Detail.COUNT, Filter.NONE);
  }

  private static Query firstHit(Sweep sweep) {
    return new Query(
        Query.Mode.EXACT, sweep, Double.POSITIVE_INFINITY, 1, true, Query.Detail.IDS, Filter.NONE);
  }

  @Test
  void aThousandBulletsCostOnlyTheirWays() {
    fill(40_000, id -> new Circle(random.nextDouble(SIDE), random.nextDouble(SIDE), 1));
    List<Mover> movers =
        IntStream.range(0, 1000)
            .mapToObj(
                i ->
                    new Mover(
                        -1 - i,
                        Attributes.DEFAULT,
                        new Way(List.of(new Point(i, 0), new Point(i + 5000, 5000)), false)))
            .toList();
    Passes passes = new Passes(index, movers, null, Integer.MAX_VALUE);
    assertThat(passes.find().shares()).hasSizeGreaterThan(1000);
    assertThat(passes.tests()).isLessThan(600_000);
  }

  @Test
  void aPointAmongZonesOfManySizesReadsFewOfThemWhileTheyChange() {
    IntFunction<Shape> zone =
        id -> {
          double x = random.nextDouble(SIDE);
          double y = random.nextDouble(SIDE);
          double side = id % 50 == 0 ? 500 : random.nextDouble(130, 200);
          return TestShapes.polygon(x, y, x + side, y, x + side / 3, y + side / 3, x, y + side);
        };
    fill(2000, zone);
    Supplier<Point> place = () -> new Point(random.nextDouble(-100, SIDE), random.nextDouble(SIDE));
    IntStream.range(0, 100)
        .forEach(
            round ->
                assertThat(steps(() -> Query.intersect(place.get())))
                    .isLessThan(round < 99 ? 100 : 4));
    for (int round = 0; round < 100; round++) {
      fill(1, zone);
      index.remove(random.nextInt(2000));
      check(place.get());
      check(new Circle(random.nextDouble(SIDE), random.nextDouble(SIDE), round));
    }
  }

  @Test
  void aTowerIsNoScan() {
    fill(
        100_000,
        id ->
            Ball.at(
                new Vec(random.nextDouble(10), random.nextDouble(10), random.nextDouble(1e5)), 1));
    Supplier<Ball> place = () -> Ball.at(new Vec(5, 5, random.nextDouble(1e5)), 2);
    assertThat(steps(() -> Query.intersect(place.get()))).isLessThan(100);
    assertThat(steps(() -> Query.nearest(place.get(), 1))).isLessThan(200);
    assertThat(steps(() -> firstHit(new Sweep(place.get(), new Vec(0, 0, 1e5), false))))
        .isLessThan(200);
  }

  @Test
  void oneBulletCostsASweptStepOnlyItsWay() {
    fill(40_000, id -> new Circle(random.nextDouble(SIDE), random.nextDouble(SIDE), 3));
    List<Mover> movers =
        index.rows().toList().stream()
            .map(
                each ->
                    new Mover(
                        each.id(),
                        each.attributes(),
                        new Way(
                            List.of(
                                each.id() == 0
                                    ? new Circle(-SIDE, -SIDE, 3)
                                    : each.shape().movedTo(each.shape().x() + 1, each.shape().y()),
                                each.id() == 0 ? new Circle(SIDE, SIDE, 3) : each.shape()),
                            false)))
            .toList();
    Passes passes = new Passes(index, movers, null, Integer.MAX_VALUE);
    assertThat(passes.find().shares()).hasSizeGreaterThan(40);
    assertThat(passes.tests()).isLessThan(3000);
  }
}
