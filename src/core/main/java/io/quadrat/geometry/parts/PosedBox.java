package io.quadrat.geometry.parts;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.solid.Block;
import java.util.Arrays;

/** Finds the bounding box of a figure in a pose. */
record PosedBox(Figure figure, Pose pose) {
  Shape find() {
    return pose.isTurned() ? extremes() : pose.isStill() ? figure.box() : moved(figure.box());
  }

  private Shape moved(Shape stored) {
    boolean solid = stored.isSolid();
    return boxOf(
        pose.apply(stored.minX(), stored.minY(), solid ? stored.minZ() : 0),
        pose.apply(stored.maxX(), stored.maxY(), solid ? stored.maxZ() : 0));
  }

  /** The box of a turned figure, tight up to rounding. Only the pieces at its rim are looked at. */
  private Shape extremes() {
    double[] box = {
      PieceSearch.SKIP,
      PieceSearch.SKIP,
      PieceSearch.SKIP,
      -PieceSearch.SKIP,
      -PieceSearch.SKIP,
      -PieceSearch.SKIP
    };
    boolean solid = figure.box().isSolid();
    double doubt = 4 * pose.rounding(4 * figure.box().magnitude());
    PieceSearch search =
        new PieceSearch() {
          @Override
          protected double rank(
              double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
            double beyond =
                Math.max(
                    Math.max(box[0] - minX, box[1] - minY), Math.max(maxX - box[3], maxY - box[4]));
            double most = solid ? Math.max(beyond, Math.max(box[2] - minZ, maxZ - box[5])) : beyond;
            if (most > doubt) {
              return Math.min(Double.MAX_VALUE, 1 / most);
            }
            // Else every piece of a flat side would be visited.
            widen(minX, minY, minZ, maxX, maxY, maxZ);
            return SKIP;
          }

          @Override
          protected void offer(Shape piece) {
            widen(
                piece.minX(), piece.minY(), piece.minZ(), piece.maxX(), piece.maxY(), piece.maxZ());
          }

          private void widen(double... sides) {
            Arrays.setAll(
                box,
                side ->
                    side < 3 ? Math.min(box[side], sides[side]) : Math.max(box[side], sides[side]));
          }
        };
    figure.search(pose, search, part -> part.search(pose, search));
    return boxOf(new Vec(box[0], box[1], box[2]), new Vec(box[3], box[4], box[5]));
  }

  private Shape boxOf(Vec low, Vec high) {
    return figure.box().isSolid()
        ? new Block(low.x(), low.y(), low.z(), high.x(), high.y(), high.z())
        : new Rect(low.x(), low.y(), high.x(), high.y());
  }
}
