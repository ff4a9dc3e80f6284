package io.quadrat.e2e;

import static io.quadrat.client.Shapes.area;
import static io.quadrat.client.Shapes.cast;
import static io.quadrat.client.Shapes.circle;
import static io.quadrat.client.Shapes.collider;
import static io.quadrat.client.Shapes.compound;
import static io.quadrat.client.Shapes.cuboid;
import static io.quadrat.client.Shapes.hull;
import static io.quadrat.client.Shapes.mesh;
import static io.quadrat.client.Shapes.point;
import static io.quadrat.client.Shapes.polygon;
import static io.quadrat.client.Shapes.sphere;
import static io.quadrat.client.Shapes.vector;
import static org.assertj.core.api.Assertions.assertThat;

import io.quadrat.client.WorldClient;
import io.quadrat.geometry.Vec;
import io.quadrat.testing.Nodes;
import io.quadrat.v1.Changes;
import io.quadrat.v1.Detail;
import io.quadrat.v1.Hit;
import io.quadrat.v1.Query;
import io.quadrat.v1.QueryResult;
import io.quadrat.v1.Shape;
import io.quadrat.v1.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Blocking casts onto and along a flat surface that is made of pieces, turned any way. */
class SeamTest {
  private static final int TILES = 6;

  private final Random random = new Random(4);

  /** How the surface is put. */
  enum Made {
    TILES,
    COMPOUND,
    /** Areas on the plane, and a mesh in space. */
    OUTLINES
  }

  /** The surface's own axes in the world: along it, across it, and out of it. */
  private record Frame(int dimensions, Vec along, Vec across, Vec out) {
    Vec way(double a, double b, double up) {
      return along.times(a).plus(across, b).plus(out, up);
    }

    /** The middle seam is in the middle of the world, where cells meet too. */
    Vec at(double a, double b, double up) {
      return new Vec(50, 50, 0).plus(way(a, b, up));
    }

    double[] numbers(List<Vec> points) {
      return points.stream()
          .flatMapToDouble(at -> DoubleStream.of(at.x(), at.y(), at.z()).limit(dimensions))
          .toArray();
    }

    Shape convex(List<Vec> points) {
      return dimensions == 2 ? polygon(numbers(points)) : hull(numbers(points));
    }

    List<Vec> block(double a, double b, double up, double side) {
      List<Vec> corners = new ArrayList<>();
      for (int deep = 0; deep < dimensions - 1; deep++) {
        for (int[] corner : new int[][] {{0, 0}, {1, 0}, {1, 1}, {0, 1}}) {
          corners.add(at(a + side * corner[0], b + side * deep, up + side * corner[1]));
        }
      }
      return corners;
    }
  }

  static Stream<Arguments> levels() {
    return Stream.of(Made.values())
        .flatMap(made -> Stream.of(Arguments.of(made, 2), Arguments.of(made, 3)));
  }

  @ParameterizedTest
  @MethodSource("levels")
  void aCornerThatLandsOnASeamMeetsTheSurface(Made made, int dimensions) {
    for (int turn = 0; turn < 8; turn++) {
      Frame frame = frame(dimensions, turn);
      WorldClient world = level(made, frame, turn);
      List<Query> casts = Stream.generate(() -> landing(frame)).limit(150).toList();
      List<QueryResult> results = (turn % 3 == 2 ? world.at(1) : world).query(casts);
      for (int i = 0; i < casts.size(); i++) {
        List<Hit> hits = results.get(i).getHitsList();
        assertThat(hits).as("%s", casts.get(i)).isNotEmpty();
        for (Hit hit : hits) {
          if (hit.getDistance() < hits.get(0).getDistance() + 1e-10) {
            assertThat(vec(hit.getNormal()).minus(frame.out).length())
                .as("%s with %s in %s", casts.get(i), hit.getNormal(), frame)
                .isLessThan(1e-5);
          }
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("levels")
  void aBodyThatRoundingHasSunkRunsAlongAndStillCannotGetThrough(Made made, int dimensions) {
    for (int turn = 0; turn < 8; turn++) {
      Frame frame = frame(dimensions, turn);
      WorldClient world = level(made, frame, turn);
      List<Query> free = new ArrayList<>();
      List<Query> stopped = new ArrayList<>();
      for (int i = 0; i < 100; i++) {
        double a = random.nextInt(-8, -4) / 4.0;
        double b = side(frame, 4) / 4;
        Vec along = frame.way(3, side(frame, 1), 0);
        double sunk = List.of(0.0, 1e-12, 1e-9, 1e-8).get(i % 4);
        free.add(blocking(body(frame, a, b, -sunk), along).build());
        stopped.add(blocking(body(frame, a, b, -sunk), along.plus(frame.out, -0.01)).build());
        if (made != Made.OUTLINES || dimensions == 2) {
          stopped.add(blocking(body(frame, a - 4, b, -1e-3), along.times(2)).build());
        }
      }
      List<QueryResult> passed = world.query(free);
      IntStream.range(0, free.size())
          .forEach(
              i ->
                  assertThat(passed.get(i).getHitsList())
                      .as("%s in %s", free.get(i), frame)
                      .isEmpty());
      assertThat(world.query(stopped)).allMatch(result -> result.getHitsCount() > 0);
    }
  }

  @Test
  void aWallThatTheBoxOnlyRunsAlongHasNoSayInTheNormal() {
    WorldClient world = Nodes.one().create(Nodes.square().setDimensions(3));
    Vector half = vector(0.5, 0.5, 0.5);
    world.put(
        collider(0, cuboid(vector(4.5, 3.5, 0.5), half)).build(),
        collider(1, cuboid(vector(4.5, 5.5, 0.5), half)).build(),
        collider(2, cuboid(vector(4.5, 4.5, -0.5), half)).build(),
        collider(3, cuboid(vector(5.5, 4.5, -0.5), half)).build());
    Shape falling = cuboid(vector(6.5, 4.5, 0.75), half);

    assertThat(world.query(blocking(falling, new Vec(-2, 0, -0.5))).getHitsList())
        .hasSize(2)
        .allMatch(hit -> hit.getNormal().getZ() > 0.999999);
  }

  private Query landing(Frame frame) {
    Vec motion =
        frame.way(random.nextInt(-8, 9) / 4.0, side(frame, 8) / 4, -random.nextInt(1, 5) / 2.0);
    Vec back = motion.times(random.nextInt(4) == 0 ? 0 : -0.5);
    double a = random.nextInt(-1, 2);
    double b = side(frame, 2) / 2;
    int kind = random.nextInt(4);
    List<Vec> corners =
        kind == 0
            ? pyramid(frame, a, b)
            : frame.block(a - random.nextInt(2) * 0.5, b, 0, kind == 1 ? 1 : 0.5);
    Shape shape = frame.convex(corners.stream().map(back::plus).toList());
    // A ray that runs down a seam grazes both sides.
    if (random.nextInt(6) == 0 && Math.abs(motion.dot(frame.along)) > 0.1 && back.length() > 0) {
      double[] from =
          frame.numbers(List.of(frame.at(a, frame.dimensions == 2 ? 0 : 0.3, 0).plus(back)));
      shape = point(from[0], from[1], Arrays.copyOfRange(from, 2, from.length));
    }
    return blocking(shape, motion).setLimit(random.nextInt(2)).build();
  }

  /** It stands on its tip. */
  private static List<Vec> pyramid(Frame frame, double a, double b) {
    List<Vec> corners = new ArrayList<>(List.of(frame.at(a, b, 0), frame.at(a + 0.5, b, 0.5)));
    corners.add(frame.at(a - 0.5, b + (frame.dimensions - 2) * 0.5, 0.5));
    if (frame.dimensions == 3) {
      corners.add(frame.at(a - 0.5, b - 0.5, 0.5));
    }
    return corners;
  }

  private Shape body(Frame frame, double a, double b, double up) {
    Vec centre = frame.at(a, b, up + 0.5);
    Shape block = frame.convex(frame.block(a, b, up, 0.5));
    return switch (random.nextInt(5)) {
      case 0 ->
          frame.dimensions == 2
              ? circle(centre.x(), centre.y(), 0.5)
              : sphere(message(centre), 0.5);
      case 1 ->
          frame.convex(pyramid(frame, a, b).stream().map(at -> at.plus(frame.out, up)).toList());
      case 2 -> compound(block, frame.convex(frame.block(a, b, up + 0.5, 0.25)));
      default -> block;
    };
  }

  private double side(Frame frame, int most) {
    return frame.dimensions == 2 ? 0 : random.nextInt(-most, most + 1);
  }

  /** A floor, a wall, a ceiling and the other wall, and then slopes. */
  private Frame frame(int dimensions, int turn) {
    double angle = turn < 4 ? turn * Math.PI / 2 : random.nextDouble(7);
    double cos = turn < 4 ? Math.rint(Math.cos(angle)) : Math.cos(angle);
    double sin = turn < 4 ? Math.rint(Math.sin(angle)) : Math.sin(angle);
    if (dimensions == 2) {
      return new Frame(2, new Vec(cos, sin, 0), Vec.ZERO, new Vec(-sin, cos, 0));
    }
    Vec out = new Vec(-sin, turn < 4 ? 0 : random.nextDouble(), cos).unit();
    Vec along = new Vec(cos, 0, sin);
    return new Frame(3, along, out.cross(along), out);
  }

  private WorldClient level(Made made, Frame frame, int turn) {
    List<Shape> pieces = new ArrayList<>();
    List<Vec> triangles = new ArrayList<>();
    int rows = frame.dimensions == 2 ? 1 : TILES;
    for (int i = 0; i < TILES * rows; i++) {
      int a = i % TILES - TILES / 2;
      int b = i / TILES - rows / 2;
      List<Vec> corners = frame.block(a, b, -1, 1);
      pieces.add(
          made == Made.OUTLINES && rows == 1
              ? area(frame.numbers(corners))
              : frame.convex(corners));
      IntStream.of(0, 1, 2, 1, 3, 2)
          .forEach(v -> triangles.add(frame.at(a + (v & 1), b + (v >> 1), 0)));
    }
    Collections.shuffle(pieces, random);
    List<Shape> shapes =
        made == Made.COMPOUND
            ? List.of(compound(pieces.toArray(Shape[]::new)))
            : made == Made.OUTLINES && rows > 1
                ? List.of(
                    mesh(frame.numbers(triangles), IntStream.range(0, triangles.size()).toArray()))
                : pieces;
    WorldClient world =
        Nodes.of(turn % 4 == 1 ? 3 : 1)
            .create(
                Nodes.square().setDimensions(frame.dimensions).setDepth(turn % 5).setHistory(5));
    Changes.Builder put = Changes.newBuilder().setTime(1);
    shapes.forEach(shape -> put.addPut(collider(put.getPutCount(), shape)));
    world.write(put);
    return world;
  }

  private static Query.Builder blocking(Shape shape, Vec motion) {
    Query.Builder query = cast(shape, message(motion)).setDetail(Detail.DETAIL_HITS).clearLimit();
    query.getCastBuilder().setBlocking(true);
    return query;
  }

  private static Vector message(Vec vec) {
    return vector(vec.x(), vec.y(), vec.z());
  }

  private static Vec vec(Vector message) {
    return new Vec(message.getX(), message.getY(), message.getZ());
  }
}
