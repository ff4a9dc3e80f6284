package io.quadrat.geometry;

/**
 * The shortest way out: moving one shape along the unit normal by the depth leaves it only touching
 * the other. A depth below 0 is the gap between shapes that are apart.
 */
public record Penetration(Vec normal, double depth) {
  public Penetration reversed() {
    return new Penetration(normal.times(-1), depth);
  }
}
