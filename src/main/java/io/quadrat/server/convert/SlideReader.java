package io.quadrat.server.convert;

import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Slide;

/** Checks and converts how characters want to move. */
public record SlideReader(ShapeReader shapes) {
  private static final double USUAL_SKIN = 0.01;

  /** All of a slide but its mover. */
  Slide slide(io.quadrat.v1.Slide slide) {
    Vec up = shapes.vector("up", slide.getUp()).unit();
    double slope =
        slide.hasMaxSlope() ? shapes.size("max_slope", slide.getMaxSlope()) : Math.PI / 4;
    BadField.unless(
        slope <= Math.PI / 2 + 1e-6,
        "max_slope",
        "is in radians, and must be at most a right angle");
    return new Slide(
        shapes.vector("motion", slide.getMotion()),
        up.length() == 0 ? null : up,
        slide.hasSkin() ? shapes.size("skin", slide.getSkin()) : USUAL_SKIN,
        Math.min(slope, Math.PI / 2),
        shapes.size("step_height", slide.getStepHeight()));
  }
}
