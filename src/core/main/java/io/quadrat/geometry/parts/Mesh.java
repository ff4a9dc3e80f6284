package io.quadrat.geometry.parts;

import io.quadrat.geometry.Lanes;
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

  /** Where each triangle's vertices are in xyz, in the tree's order, so that a leaf is one read. */
  private final int[] corners;

  /** Takes three numbers for each vertex, and three vertices for each triangle. */
  public Mesh(double[] xyz, int[] triangles) {
    this.xyz = xyz;
    this.triangles = triangles;
    tree = new BoxTree(triangles.length / 3, 3, LEAF, this::asPut);
    corners = new int[triangles.length];
    Arrays.setAll(corners, at -> 3 * triangles[3 * tree.item(at / 3) + at % 3]);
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
    return 8L * xyz.length + 8L * triangles.length + tree.bytes();
  }

  @Override
  public void search(Pose pose, PieceSearch search) {
    tree.searchLeaves(pose, search, (from, to) -> offer(from, to, pose, search));
  }

  /** Most triangles of a leaf are ruled out before they are made. */
  private void offer(int from, int to, Pose pose, PieceSearch search) {
    Lanes lanes = pose.isStill() ? search.lanes : null;
    BoxSearch window = pose.isStill() && search instanceof BoxSearch near ? near : null;
    for (int place = from; place < to && !search.hasStopped(); place++) {
      int a = corners[3 * place];
      int b = corners[3 * place + 1];
      int c = corners[3 * place + 2];
      if ((lanes == null || !lanes.passes(xyz, a, b, c))
          && (window == null || !window.misses(xyz, a, b, c))) {
        search.number = tree.item(place);
        Triangle triangle = new Triangle(vertex(a, pose), vertex(b, pose), vertex(c, pose));
        if (window == null) {
          search.consider(triangle);
        } else {
          search.offer(triangle);
        }
      }
    }
  }

  @Override
  public Vec point(Pose pose) {
    return vertex(3 * triangles[0], pose);
  }

  private Triangle asPut(int number) {
    return new Triangle(
        vertex(3 * triangles[3 * number], Pose.STILL),
        vertex(3 * triangles[3 * number + 1], Pose.STILL),
        vertex(3 * triangles[3 * number + 2], Pose.STILL));
  }

  private Vec vertex(int at, Pose pose) {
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
