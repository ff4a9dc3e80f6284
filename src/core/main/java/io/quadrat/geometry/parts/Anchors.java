package io.quadrat.geometry.parts;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.plane.Capsule;
import io.quadrat.geometry.plane.Segments;

/**
 * A grid of points over long rings, each known to be inside or outside. A point is then placed by
 * the edges between it and the nearest of them, and not by all that a ray would cross. A line of
 * the grid is filled in on first use. Thread-safe: two threads would fill in the same.
 */
final class Anchors {
  private static final int EDGES_AN_ANCHOR = 4;
  private static final int MANY_ANCHORS = 1000;
  private static final byte OUTSIDE = 1;
  private static final byte INSIDE = 2;
  private static final byte ON_AN_EDGE = 3;

  private final Chain rings;
  private final Rect box;
  private final int columns;
  private final int lines;
  private final byte[] states;

  Anchors(Chain rings, Rect box) {
    this.rings = rings;
    this.box = box;
    int count = rings.edges() / EDGES_AN_ANCHOR;
    columns =
        (int)
            Math.max(
                1,
                Math.min(
                    count, Math.sqrt(count * (box.width() + 1e-300) / (box.height() + 1e-300))));
    lines = count / columns;
    states = new byte[columns * lines];
  }

  boolean encloses(double x, double y) {
    if (!box.holds(x, y)) {
      return false;
    }
    int line = Math.min(lines - 1, (int) ((y - box.minY()) / box.height() * lines));
    int column = Math.min(columns - 1, (int) ((x - box.minX()) / box.width() * columns));
    while (state(column, line) == ON_AN_EDGE) {
      column--;
    }
    return follow(column, line, state(column, line), x, y) != OUTSIDE;
  }

  private byte state(int column, int line) {
    if (column < 0) {
      return OUTSIDE;
    }
    if (states[line * columns + column] == 0) {
      fill(line);
    }
    return states[line * columns + column];
  }

  private void fill(int line) {
    int known = -1;
    for (int column = 0; column < columns; column++) {
      byte state =
          follow(
              known,
              line,
              known < 0 ? OUTSIDE : states[line * columns + known],
              x(column),
              y(line));
      states[line * columns + column] = state;
      known = state == ON_AN_EDGE ? known : column;
    }
  }

  /** The state of a point, from that of an anchor which is on no edge. */
  private byte follow(int column, int line, byte state, double x, double y) {
    double fromX = x(column);
    double fromY = y(line);
    boolean[] inside = {state == INSIDE};
    PieceSearch between =
        new BoxSearch(new Capsule(fromX, fromY, x, y, 0)) {
          /** Along a border of many short edges, most of those in the box are far from the way. */
          @Override
          protected boolean narrows() {
            return states.length > MANY_ANCHORS;
          }

          @Override
          protected double rank(
              double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
            double rank = super.rank(minX, minY, minZ, maxX, maxY, maxZ);
            boolean rising = (x > fromX) == (y > fromY);
            return rank == SKIP
                    || (narrows()
                        && Segments.side(fromX, fromY, x, y, minX, rising ? maxY : minY)
                                * Segments.side(fromX, fromY, x, y, maxX, rising ? minY : maxY)
                            > 0)
                ? SKIP
                : 0;
          }

          @Override
          protected void offer(Shape piece) {
            Capsule edge = (Capsule) piece;
            int side = Segments.side(edge.x1(), edge.y1(), edge.x2(), edge.y2(), x, y);
            if (side == 0 && edge.bounds().holds(x, y)) {
              stop();
            } else if (side
                    * Segments.side(edge.x1(), edge.y1(), edge.x2(), edge.y2(), fromX, fromY)
                < 0) {
              // A vertex on the way counts as to its right, for both its edges alike.
              inside[0] ^=
                  Segments.side(fromX, fromY, x, y, edge.x1(), edge.y1()) > 0
                      != Segments.side(fromX, fromY, x, y, edge.x2(), edge.y2()) > 0;
            }
          }
        };
    rings.search(Pose.STILL, between);
    return between.hasStopped() ? ON_AN_EDGE : inside[0] ? INSIDE : OUTSIDE;
  }

  /** Off the middle of its square, where the edges of a tiled level like to run. */
  private double x(int column) {
    return column < 0
        ? Math.nextDown(box.minX() - box.width() / columns)
        : box.minX() + (column + 0.4871) / columns * box.width();
  }

  private double y(int line) {
    return box.minY() + (line + 0.5317) / lines * box.height();
  }
}
