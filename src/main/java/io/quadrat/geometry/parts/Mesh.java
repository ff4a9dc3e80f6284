package io.quadrat.geometry.parts;

import io.quadrat.geometry.Corridor;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.solid.Triangle;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Two-sided triangles with no inside. Callers must not change the arrays. */
public final class Mesh implements Part {
  private static final int LEAF = 4;

  private final double[] xyz;
  private final int[] triangles;
  private final BoxTree tree;

  /** Takes three numbers for each vertex, and three vertices for each triangle. */
  public Mesh(double[] xyz, int[] triangles) {
    this.xyz = xyz;
    this.triangles = triangles;
    tree = new BoxTree(triangles.length / 3, 3, LEAF, number -> triangle(number, Pose.STILL));
  }

  public double[] xyz() {
    return xyz;
  }

  public int[] triangles() {
    return triangles;
  }

  @Override
  public Shape box() {
    return tree.box();
  }

  @Override
  public int vertices() {
    return Math.max(xyz.length, triangles.length) / 3;
  }

  @Override
  public long bytes() {
    return 8L * xyz.length + 4L * triangles.length + tree.bytes();
  }

  @Override
  public void search(Pose pose, PieceSearch search) {
    Corridor corridor = pose.isStill() ? search.corridor : null;
    tree.search(
        pose,
        search,
        number -> {
          if (corridor == null || !isBeside(corridor, number)) {
            search.number = number;
            search.consider(triangle(number, pose));
          }
        });
  }

  private boolean isBeside(Corridor corridor, int number) {
    return (corridor.sides(xyz, 3 * triangles[3 * number])
            & corridor.sides(xyz, 3 * triangles[3 * number + 1])
            & corridor.sides(xyz, 3 * triangles[3 * number + 2]))
        != 0;
  }

  @Override
  public Vec point(Pose pose) {
    return vertex(0, pose);
  }

  private Triangle triangle(int number, Pose pose) {
    return new Triangle(
        vertex(3 * number, pose), vertex(3 * number + 1, pose), vertex(3 * number + 2, pose));
  }

  private Vec vertex(int corner, Pose pose) {
    int at = 3 * triangles[corner];
    return pose.apply(xyz[at], xyz[at + 1], xyz[at + 2]);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Mesh mesh
        && Arrays.equals(xyz, mesh.xyz)
        && Arrays.equals(triangles, mesh.triangles);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(xyz);
  }
}
