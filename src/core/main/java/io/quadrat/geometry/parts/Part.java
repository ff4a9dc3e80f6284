package io.quadrat.geometry.parts;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import java.util.function.Predicate;

/** One part of a figure, as it was put. Immutable and thread-safe. */
public sealed interface Part permits ConvexPart, Chain, Mesh {
  /** A shape with its bounding box. */
  Shape box();

  /** A mesh counts its triangles if those are more. */
  int vertices();

  /** About its heap. */
  long bytes();

  /** The radius of its pieces. */
  default double radius() {
    return 0;
  }

  /** Offers its pieces. */
  void search(Pose pose, PieceSearch search);

  /** Whether it has an inside that no piece covers. */
  default boolean isFilled() {
    return false;
  }

  /** Any one point of it. */
  Vec point(Pose pose);

  /** Tries a test on one point of each island, as holes may cut an area apart. */
  default boolean anyIsland(Pose pose, Predicate<Vec> test) {
    return test.test(point(pose));
  }
}
