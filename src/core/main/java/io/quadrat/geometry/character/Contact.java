package io.quadrat.geometry.character;

import io.quadrat.geometry.Vec;

/**
 * A plane that a body has met.
 *
 * @param gap from the plane to where the body set out
 * @param share how much of its motion the body can make before it
 */
record Contact(Pair pair, Vec normal, Vec point, double gap, double share) {
  static Contact of(Pair pair, Vec from, double share) {
    return new Contact(pair, pair.normal, pair.point, pair.gap(from), share);
  }

  Obstacle obstacle() {
    return pair.obstacle;
  }
}
