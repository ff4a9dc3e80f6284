package io.quadrat.geometry;

/** What a filter can tell shapes apart by. */
public enum ShapeKind {
  POINT(1),
  CIRCLE(2),
  RECT(4),
  BOX(8),
  CAPSULE(16),
  POLYGON(32),
  AREA(64),
  PATH(128),
  COMPOUND(256),
  CUBOID(512),
  HULL(1024),
  MESH(2048);

  private final int bit;

  ShapeKind(int bit) {
    this.bit = bit;
  }

  /** Its place in a set of kinds. */
  public int bit() {
    return bit;
  }
}
