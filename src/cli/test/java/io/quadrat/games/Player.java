package io.quadrat.games;

import io.quadrat.geometry.Vec;
import io.quadrat.v1.Slide;
import java.util.Random;

/** A character that wanders, jumps, dashes, and now and then pushes the same way for a while. */
final class Player {
  final long id;
  final Room room;
  final Slide settings;
  final Form body;

  Form form;
  boolean grounded;
  boolean crushed;

  /** For how many ticks it has wished the same. */
  int steady;

  Vec wish = Vec.ZERO;

  private Vec heading = Vec.ZERO;
  private double rise;
  private int patience;

  Player(long id, Room room, Form body, Random random) {
    this.id = id;
    this.room = room;
    this.body = body;
    form = body;
    double unit = room.forms.unit();
    Slide.Builder chosen =
        Slide.newBuilder().setSkin(unit * pick(random, 0.01, 0.01, 0.08, 0.001, 0));
    if (random.nextInt(8) > 0) {
      chosen
          .setUp(Forms.vector(Vec.Y))
          .setMaxSlope(pick(random, Math.PI / 4, Math.PI / 4, 0.5, 1.1))
          .setStepHeight(unit * pick(random, 0, 0.3, 0.3, 0.5))
          .setSnap(unit * pick(random, 0, 0.3))
          .setDropThrough(random.nextInt(8) == 0);
    }
    settings = chosen.build();
  }

  static Form anyBody(Forms at, Random random) {
    double r = random.nextDouble(0.1, 0.55);
    double h = r * random.nextDouble(1, 2.5);
    return switch (random.nextInt(10)) {
      case 0 -> at.capsule(Vec.ZERO, Vec.ZERO, random.nextInt(3) == 0 ? 0 : r);
      case 1, 2 -> at.block(-r, -h, -r, r, h, r);
      case 3 -> at.prism(-r, r, 0, -h, r, -r / 2, r / 2, h, -r, h / 2);
      case 4 ->
          Forms.compound(
              at.capsule(new Vec(-r, -r, 0), new Vec(-r, 0, 0), r / 2),
              at.block(-r, 0, -r / 2, r, h, r / 2),
              at.capsule(new Vec(r, -r, 0), new Vec(r, 0, 0), r / 2));
      case 5 ->
          at.flat()
              ? at.prism(0, 0, -r, -h, 0, -h / 2, r, -h, r, h, -r, h)
              : at.strip(-r, r, -r, -h, r, -h, 0, h, -r, -h);
      default -> at.capsule(new Vec(0, r - h, 0), new Vec(0, h - r, 0), r);
    };
  }

  void decide(Random random) {
    double unit = room.forms.unit();
    if (patience-- > 0) {
      steady++;
      return;
    }
    steady = 0;
    if (heading.equals(Vec.ZERO) || random.nextInt(20) == 0) {
      Vec any =
          new Vec(
              random.nextGaussian(),
              settings.hasUp() ? 0 : random.nextGaussian(),
              room.forms.flat() ? 0 : random.nextGaussian());
      heading = any.unit().times(unit * Math.exp(random.nextDouble(-5.5, -0.5)));
    }
    rise = !grounded ? Math.max(-0.8, rise - 0.02) : random.nextInt(30) == 0 ? 0.25 : -0.02;
    boolean dashes = random.nextInt(100) == 0;
    wish = heading.times(dashes ? 40 : 1).plus(Vec.Y, settings.hasUp() ? unit * rise : 0);
    if (!dashes && rise < 0 && random.nextInt(60) == 0) {
      patience = 80;
    }
  }

  private static double pick(Random random, double... values) {
    return values[random.nextInt(values.length)];
  }
}
