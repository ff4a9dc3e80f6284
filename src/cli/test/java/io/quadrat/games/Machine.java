package io.quadrat.games;

import io.quadrat.geometry.Vec;

/**
 * A door, a lift or a turnstile. It goes to and fro along a stroke, and turns at an even pace.
 *
 * @param period in ticks
 * @param spin in radians a tick: about y, or on the plane about z
 */
record Machine(long id, Form home, Vec stroke, int period, double spin, boolean flat) {
  Vec centre(int tick) {
    return home.centre().plus(stroke, 1 - Math.abs(2.0 * (tick % period) / period - 1));
  }

  Form form(int tick) {
    return home.mapped(point -> centre(tick).plus(turned(point.minus(home.centre()), spin * tick)));
  }

  /** Where a point that is fixed to it gets to in a tick. */
  Vec carry(Vec point, int tick) {
    return centre(tick).plus(turned(point.minus(centre(tick - 1)), spin));
  }

  private Vec turned(Vec arm, double angle) {
    return flat
        ? arm.times(Math.cos(angle)).plus(Vec.Z.cross(arm), Math.sin(angle))
        : Forms.aboutY(arm, angle);
  }
}
