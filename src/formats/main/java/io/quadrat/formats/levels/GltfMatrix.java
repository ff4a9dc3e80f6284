package io.quadrat.formats.levels;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.formats.json.JsonText;
import io.quadrat.geometry.Vec;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A transform of glTF, as four columns of four. */
record GltfMatrix(double[] cells) {
  static final GltfMatrix UNMOVED =
      new GltfMatrix(new double[] {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1});

  /** Where a node lies in its parent. */
  static GltfMatrix of(JsonNode node) {
    double[] matrix = numbers(node, "matrix", UNMOVED.cells);
    if (!Arrays.equals(matrix, UNMOVED.cells)) {
      return new GltfMatrix(matrix);
    }
    double[] turn = numbers(node, "rotation", 0, 0, 0, 1);
    double[] scale = numbers(node, "scale", 1, 1, 1);
    double[] shift = numbers(node, "translation", 0, 0, 0);
    Vec axis = new Vec(turn[0], turn[1], turn[2]);
    // Files round their quaternions, which must not change a size.
    double square = axis.dot(axis) + turn[3] * turn[3];
    if (square == 0) {
      throw new IllegalArgumentException("a rotation is all zeros");
    }
    double[] cells = UNMOVED.cells.clone();
    for (int column = 0; column < 3; column++) {
      Vec unit = UNMOVED.column(column);
      Vec side = axis.cross(unit);
      Vec turned = unit.plus(side.times(turn[3]).plus(axis.cross(side)).times(2 / square));
      cells[4 * column] = turned.x() * scale[column];
      cells[4 * column + 1] = turned.y() * scale[column];
      cells[4 * column + 2] = turned.z() * scale[column];
      cells[12 + column] = shift[column];
    }
    return new GltfMatrix(cells);
  }

  GltfMatrix times(GltfMatrix inner) {
    double[] product = new double[16];
    for (int i = 0; i < 16; i++) {
      for (int k = 0; k < 4; k++) {
        product[i] += cells[4 * k + i % 4] * inner.cells[i / 4 * 4 + k];
      }
    }
    return new GltfMatrix(product);
  }

  Vec move(Vec at) {
    return new Vec(along(0, at), along(1, at), along(2, at));
  }

  boolean mirrors() {
    return column(0).cross(column(1)).dot(column(2)) < 0;
  }

  private Vec column(int column) {
    return new Vec(cells[4 * column], cells[4 * column + 1], cells[4 * column + 2]);
  }

  private double along(int axis, Vec at) {
    return cells[axis] * at.x()
        + cells[4 + axis] * at.y()
        + cells[8 + axis] * at.z()
        + cells[12 + axis]
        + 0.0;
  }

  private static double[] numbers(JsonNode node, String name, double... otherwise) {
    if (!node.hasNonNull(name)) {
      return otherwise;
    }
    if (node.get(name).size() != otherwise.length) {
      throw new IllegalArgumentException(
          "a " + name + " must have " + otherwise.length + " numbers");
    }
    return IntStream.range(0, otherwise.length)
        .mapToDouble(i -> JsonText.number(name, node.get(name).path(i)))
        .toArray();
  }
}
