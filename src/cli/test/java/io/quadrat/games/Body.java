package io.quadrat.games;

import io.quadrat.geometry.Vec;

/** Bodies that are 0.8 wide, and 1.8 tall unless they are a ball. */
enum Body {
  CAPSULE,
  BALL,
  BOX,
  HULL,
  COMPOUND,
  /** A concave polygon, or a mesh. */
  HOLLOW;

  /** With the middle of its sole at a place. */
  Form at(Forms forms, double x, double y, double z) {
    Forms here = forms.at(new Vec(x, y, z), 0);
    return switch (this) {
      case CAPSULE -> here.capsule(new Vec(0, 0.4, 0), new Vec(0, 1.4, 0), 0.4);
      case BALL -> here.capsule(new Vec(0, 0.4, 0), new Vec(0, 0.4, 0), 0.4);
      case BOX -> here.block(-0.4, 0, -0.4, 0.4, 1.8, 0.4);
      case HULL -> here.prism(-0.4, 0.4, -0.2, 0, 0.2, 0, 0.4, 0.6, 0.4, 1.8, -0.4, 1.8, -0.4, 0.6);
      case COMPOUND ->
          Forms.compound(BALL.at(forms, x, y, z), here.block(-0.4, 0.6, -0.4, 0.4, 1.8, 0.4));
      case HOLLOW ->
          forms.flat()
              ? here.prism(0, 0, -0.4, 0, 0.4, 0, 0.4, 1.8, 0, 1.4, -0.4, 1.8)
              : here.strip(-0.4, 0.4, -0.4, 0, 0.4, 0, 0.4, 1.8, -0.4, 1.8, -0.4, 0);
    };
  }
}
