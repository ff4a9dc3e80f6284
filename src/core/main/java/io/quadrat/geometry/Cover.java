package io.quadrat.geometry;

/** How much of a box a region holds. SOME is never wrong. */
public enum Cover {
  NONE,
  SOME,
  ALL;

  public static Cover of(boolean any, boolean all) {
    return !any ? NONE : all ? ALL : SOME;
  }
}
