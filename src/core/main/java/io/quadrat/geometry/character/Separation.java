package io.quadrat.geometry.character;

import io.quadrat.geometry.Vec;

/**
 * The shortest vector between the cores of two pieces, after Gilbert, Johnson and Keerthi. Most of
 * a walk is spent here, so it works in place, and one serves many pairs in turn.
 */
final class Separation {
  private static final int MOST_STEPS = 48;

  /** From the fixed core to the other. */
  double x;

  double y;
  double z;

  /** The simplex: points of the Minkowski difference, and the two corners that each is made of. */
  private final double[] points = new double[12];

  private final int[] own = new int[4];
  private final int[] theirs = new int[4];
  private final double[] weights = new double[4];
  private int size;
  private double squared;

  /**
   * The distance, or 0 if the cores overlap.
   *
   * @param scale shrinks the body about the origin, before it is moved to its place
   * @param guess near the direction of the answer, which saves steps
   */
  double run(Piece body, double scale, Vec at, Piece fixed, Vec guess) {
    x = guess.x();
    y = guess.y();
    z = guess.z();
    size = 0;
    if (fixed.corners.length == 9) {
      startAtFace(body, scale, at, fixed);
    }
    for (int step = 0; step < MOST_STEPS; step++) {
      int a = body.farthest(-x, -y, -z);
      int b = fixed.farthest(x, y, z);
      double px = body.corners[a] * scale + at.x() - fixed.corners[b];
      double py = body.corners[a + 1] * scale + at.y() - fixed.corners[b + 1];
      double pz = body.corners[a + 2] * scale + at.z() - fixed.corners[b + 2];
      double rounding = 1e-30 * (px * px + py * py + pz * pz);
      if (size > 0 && squared <= rounding) {
        return 0;
      }
      double gain = squared - (x * px + y * py + z * pz);
      if (size > 0 && (gain <= 0 || gain * gain <= rounding * squared || has(a, b))) {
        break;
      }
      own[size] = a;
      theirs[size] = b;
      points[3 * size] = px;
      points[3 * size + 1] = py;
      points[3 * size + 2] = pz;
      if (size == 3 && gain >= squared && enclosesOrigin()) {
        return 0;
      }
      if (!approach()) {
        break;
      }
      if (squared <= rounding) {
        return 0;
      }
    }
    return Math.sqrt(squared);
  }

  /**
   * A body on a mesh is mostly nearest to the inside of a triangle, which leaves no step to take.
   */
  private void startAtFace(Piece body, double scale, Vec at, Piece triangle) {
    int a = body.farthest(-x, -y, -z);
    for (int i = 0; i < 3; i++) {
      own[i] = a;
      theirs[i] = 3 * i;
      points[3 * i] = body.corners[a] * scale + at.x() - triangle.corners[3 * i];
      points[3 * i + 1] = body.corners[a + 1] * scale + at.y() - triangle.corners[3 * i + 1];
      points[3 * i + 2] = body.corners[a + 2] * scale + at.z() - triangle.corners[3 * i + 2];
    }
    squared = Double.POSITIVE_INFINITY;
    if (tryFace(2, 1, 0)) {
      dropUnused(2);
    }
  }

  /** After a run, the point of the fixed core that is nearest to the body. */
  Vec witness(Piece fixed) {
    double[] corners = fixed.corners;
    double sumX = 0;
    double sumY = 0;
    double sumZ = 0;
    for (int i = 0; i < size; i++) {
      sumX += weights[i] * corners[theirs[i]];
      sumY += weights[i] * corners[theirs[i] + 1];
      sumZ += weights[i] * corners[theirs[i] + 2];
    }
    return new Vec(sumX, sumY, sumZ);
  }

  /** After a run, where in its array a corner of the body starts that is nearest to the other. */
  int nearestCorner() {
    return own[0];
  }

  private boolean has(int a, int b) {
    for (int i = 0; i < size; i++) {
      if (own[i] == a && theirs[i] == b) {
        return true;
      }
    }
    return false;
  }

  /**
   * Cuts the simplex down to the corner, edge or face with its new point that is nearest to the
   * origin. False if rounding has left none nearer than before.
   */
  private boolean approach() {
    int last = size;
    squared = last == 0 ? Double.POSITIVE_INFINITY : squared;
    boolean nearer = last == 2 && tryFace(2, 1, 0);
    if (!nearer) {
      nearer =
          take(
              points[3 * last], points[3 * last + 1], points[3 * last + 2], last, last, 0, last, 0);
      for (int i = 0; i < last; i++) {
        nearer |= tryEdge(last, i);
      }
      for (int i = 0; last == 3 && i < 3; i++) {
        nearer |= tryFace(3, i, (i + 1) % 3);
      }
    }
    if (nearer) {
      dropUnused(last);
    }
    return nearer;
  }

  private void dropUnused(int last) {
    size = 0;
    for (int i = 0; i <= last; i++) {
      if (weights[i] > 0) {
        points[3 * size] = points[3 * i];
        points[3 * size + 1] = points[3 * i + 1];
        points[3 * size + 2] = points[3 * i + 2];
        own[size] = own[i];
        theirs[size] = theirs[i];
        weights[size++] = weights[i];
      }
    }
  }

  private boolean tryEdge(int i, int j) {
    double ax = points[3 * i];
    double ay = points[3 * i + 1];
    double az = points[3 * i + 2];
    double ex = points[3 * j] - ax;
    double ey = points[3 * j + 1] - ay;
    double ez = points[3 * j + 2] - az;
    double per = 1 / (ex * ex + ey * ey + ez * ez);
    double share = -(ax * ex + ay * ey + az * ez) * per;
    if (!(share > 0 && share < 1)) {
      return false;
    }
    double px = ax + ex * share;
    double py = ay + ey * share;
    double pz = az + ez * share;
    // On a long edge, rounding leaves the point a little to one side.
    double off = (px * ex + py * ey + pz * ez) * per;
    return take(px - ex * off, py - ey * off, pz - ez * off, i, j, share, j, 0);
  }

  private boolean tryFace(int i, int j, int k) {
    double ax = points[3 * i];
    double ay = points[3 * i + 1];
    double az = points[3 * i + 2];
    double bx = points[3 * j] - ax;
    double by = points[3 * j + 1] - ay;
    double bz = points[3 * j + 2] - az;
    double cx = points[3 * k] - ax;
    double cy = points[3 * k + 1] - ay;
    double cz = points[3 * k + 2] - az;
    double nx = by * cz - bz * cy;
    double ny = bz * cx - bx * cz;
    double nz = bx * cy - by * cx;
    double area = nx * nx + ny * ny + nz * nz;
    if (area <= 1e-20 * (bx * bx + by * by + bz * bz) * (cx * cx + cy * cy + cz * cz)) {
      return false;
    }
    double per = 1 / area;
    double tx = (ay * nz - az * ny) * per;
    double ty = (az * nx - ax * nz) * per;
    double tz = (ax * ny - ay * nx) * per;
    double u = cx * tx + cy * ty + cz * tz;
    double v = -(bx * tx + by * ty + bz * tz);
    double height = (ax * nx + ay * ny + az * nz) * per;
    return u >= 0
        && v >= 0
        && u + v <= 1
        && take(nx * height, ny * height, nz * height, i, j, u, k, v);
  }

  /** A tie goes to the later, which has more points and so the better normal. */
  private boolean take(
      double px, double py, double pz, int i, int j, double second, int k, double third) {
    double length = px * px + py * py + pz * pz;
    if (length > squared * (1 + 1e-14)) {
      return false;
    }
    squared = length;
    x = px;
    y = py;
    z = pz;
    weights[0] = weights[1] = weights[2] = weights[3] = 0;
    weights[i] += 1 - second - third;
    weights[j] += second;
    weights[k] += third;
    return true;
  }

  /** The origin is known to lie between the first three points and the fourth. */
  private boolean enclosesOrigin() {
    double first = volume(0, 1);
    double second = volume(1, 2);
    double third = volume(2, 0);
    return (first > 0 && second > 0 && third > 0) || (first < 0 && second < 0 && third < 0);
  }

  /** Signed, between the origin, two points and the fourth. */
  private double volume(int i, int j) {
    double[] p = points;
    return p[9] * (p[3 * i + 1] * p[3 * j + 2] - p[3 * i + 2] * p[3 * j + 1])
        + p[10] * (p[3 * i + 2] * p[3 * j] - p[3 * i] * p[3 * j + 2])
        + p[11] * (p[3 * i] * p[3 * j + 1] - p[3 * i + 1] * p[3 * j]);
  }
}
