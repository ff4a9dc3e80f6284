package io.quadrat.cli;

import io.quadrat.client.Shapes;
import io.quadrat.v1.Shape;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Ground for the demo and the benchmarks. */
public final class Terrain {
  private Terrain() {}

  /** A square from the origin with y up, of two triangles for each of so many tiles a side. */
  public static Shape of(double side, int tiles, DoubleBinaryOperator height) {
    int line = tiles + 1;
    double[] xyz =
        IntStream.range(0, line * line)
            .boxed()
            .flatMapToDouble(
                vertex -> {
                  double x = side * (vertex % line) / tiles;
                  double z = side * Math.floorDiv(vertex, line) / tiles;
                  return DoubleStream.of(x, height.applyAsDouble(x, z), z);
                })
            .toArray();
    int[] triangles =
        IntStream.range(0, tiles * tiles)
            .map(tile -> tile + tile / tiles)
            .flatMap(v -> IntStream.of(v, v + line, v + 1, v + 1, v + line, v + line + 1))
            .toArray();
    return Shapes.mesh(xyz, triangles);
  }
}
