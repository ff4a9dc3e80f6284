package io.quadrat.games;

import com.google.common.primitives.Doubles;
import io.quadrat.geometry.Vec;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.LongSupplier;

/** A sealed room with thin walls, and a random choice of all that a level has. */
final class Room {
  static final double WIDTH = 16;
  static final double HEIGHT = 6;
  static final double DEPTH = 8;

  final Forms forms;
  final List<Form> fixed = new ArrayList<>();
  final List<Form> oneWay = new ArrayList<>();
  final List<Machine> machines = new ArrayList<>();

  private final Random random;
  private final LongSupplier ids;

  /** The model is triangles within a unit cube, or empty. */
  Room(Forms forms, Random random, LongSupplier ids, List<Vec> model) {
    this.forms = forms;
    this.random = random;
    this.ids = ids;
    addWalls();
    addFloor();
    if (!model.isEmpty()) {
      fixed.add(
          forms.mesh(
              model.stream()
                  .map(corner -> corner.times(DEPTH).plus(new Vec(4, -0.5, 0)))
                  .toList()));
    }
    for (int i = model.isEmpty() ? (forms.flat() ? 4 : 9) : 1; i > 0; i--) {
      addFurniture(forms.at(anywhere(0), random.nextBoolean() ? 0 : between(0, 7)));
    }
    for (int i = random.nextInt(1, 4); i > 0; i--) {
      addMachine();
    }
  }

  boolean holds(Vec point) {
    Vec own = point.minus(forms.origin()).times(1 / forms.unit());
    return own.x() > 0
        && own.x() < WIDTH
        && own.y() > 0
        && own.y() < HEIGHT
        && (forms.flat() || (own.z() > 0 && own.z() < DEPTH));
  }

  Vec anywhere(double y) {
    return new Vec(between(1, WIDTH - 1), y, between(1, DEPTH - 1));
  }

  private void addWalls() {
    if (random.nextBoolean()) {
      fixed.add(forms.strip(-1, DEPTH + 1, 0, -1, 0, HEIGHT, WIDTH, HEIGHT, WIDTH, -1));
    } else {
      fixed.add(forms.block(-0.05, -1, -1, 0, HEIGHT, DEPTH + 1));
      fixed.add(forms.block(WIDTH, -1, -1, WIDTH + 0.2, HEIGHT, DEPTH + 1));
      fixed.add(forms.block(-1, HEIGHT, -1, WIDTH + 1, HEIGHT + 0.2, DEPTH + 1));
    }
    if (!forms.flat()) {
      fixed.add(forms.block(-1, -1, -0.2, WIDTH + 1, HEIGHT, 0));
      fixed.add(
          forms.at(new Vec(0, 0, DEPTH), Math.PI / 2).strip(-1, WIDTH + 1, 0, -1, 0, HEIGHT + 1));
    }
  }

  private void addFloor() {
    switch (random.nextInt(4)) {
      case 0 -> fixed.add(forms.block(-1, -0.5, -1, WIDTH + 1, 0, DEPTH + 1));
      case 1 -> {
        for (int x = 0; x < WIDTH; x++) {
          for (int z = 0; z < (forms.flat() ? 1 : DEPTH); z += 2) {
            fixed.add(forms.block(x, -1, z, x + 1, 0, z + 2));
          }
        }
      }
      case 2 -> addTerrain(0);
      default -> addTerrain(between(0.1, 1.2));
    }
  }

  private void addTerrain(double roughness) {
    Vec[][] grid = new Vec[(int) WIDTH + 1][(int) DEPTH + 1];
    List<Double> line = new ArrayList<>();
    List<Vec> corners = new ArrayList<>();
    for (int x = 0; x <= WIDTH; x++) {
      for (int z = 0; z <= DEPTH; z++) {
        grid[x][z] = new Vec(x, roughness * random.nextDouble(), z);
        if (x > 0 && z > 0) {
          corners.addAll(
              List.of(
                  grid[x - 1][z - 1],
                  grid[x][z - 1],
                  grid[x][z],
                  grid[x - 1][z - 1],
                  grid[x][z],
                  grid[x - 1][z]));
        }
      }
      line.addAll(List.of((double) x, grid[x][0].y()));
    }
    if (!forms.flat()) {
      fixed.add(forms.mesh(corners));
    } else if (random.nextBoolean()) {
      fixed.add(forms.strip(0, 0, Doubles.toArray(line)));
    } else {
      line.addAll(List.of(WIDTH, -2.0, WIDTH / 2, -1.0, 0.0, -2.0));
      fixed.add(forms.prism(0, 0, Doubles.toArray(line)));
    }
  }

  private void addFurniture(Forms here) {
    double half = between(0.3, 2);
    double height = between(0.05, 2.5);
    switch (random.nextInt(9)) {
      case 0 -> addStairs(here, half);
      case 1 -> fixed.add(here.prism(-half, half, 0, 0, between(0.5, 5), 0, 0, height));
      case 2 ->
          fixed.add(
              here.strip(-half, half, -between(0.4, 3), height, 0, 0, between(0.4, 3), height));
      case 3 ->
          fixed.add(here.capsule(Vec.ZERO, new Vec(between(-1, 1), height, 0), between(0.02, 0.6)));
      case 4 -> fixed.add(here.block(0, 0, -half, between(0.02, 2), height / 4, half));
      case 5 ->
          fixed.add(here.prism(-half, half, 0, between(0.5, 2.5), 3, between(0.5, 2.5), 1.5, 3));
      case 6 -> fixed.add(here.prism(-half, half, 0, 0, 1.2, 0, 1.1, height / 8, 0.1, height / 8));
      case 7 ->
          fixed.add(
              Forms.compound(
                  here.block(0, 0, 0, 0.3, height, 0.3),
                  here.block(0, height, 0, 1.6, height + 0.1, half)));
      default -> oneWay.add(here.block(0, height, -half, 3, height + 0.1, half));
    }
  }

  private void addStairs(Forms here, double half) {
    double rise = between(0.1, 0.35);
    double tread = between(0.2, 0.6);
    List<Double> line = new ArrayList<>();
    boolean solid = random.nextBoolean();
    for (int stair = 0; stair < 6; stair++) {
      line.addAll(List.of(stair * tread, stair * rise, stair * tread, (stair + 1) * rise));
      if (solid) {
        fixed.add(
            here.block(stair * tread, 0, -half, (stair + 1) * tread, (stair + 1) * rise, half));
      }
    }
    if (!solid) {
      fixed.add(here.strip(-half, half, Doubles.toArray(line)));
    }
  }

  /** Doors close on a wall, and lifts go from the floor to the ceiling, so both crush. */
  private void addMachine() {
    Forms here = forms.at(anywhere(0), 0);
    int period = 2 * (int) Math.exp(between(2, 5.5));
    switch (random.nextInt(4)) {
      case 0 ->
          add(
              forms.block(3, 0, 1, 3 + between(0.02, 1), 3, 5),
              new Vec(-between(2, 3), 0, 0),
              period,
              0);
      case 1 ->
          add(
              here.block(-1.5, -0.2, -1.5, 1.5, 0, 1.5),
              new Vec(0, between(3, HEIGHT), 0),
              period,
              0);
      case 2 ->
          add(
              here.block(-2, 0.1, -2, 2, 0.25, 2),
              new Vec(between(-4, 4), between(0, 2), 0),
              period,
              forms.flat() ? 0 : between(-0.03, 0.03));
      default ->
          add(
              here.block(-2, 1, -0.1, 2, forms.flat() ? 1.2 : 2, 0.1),
              Vec.ZERO,
              period,
              between(-0.1, 0.1));
    }
  }

  private void add(Form form, Vec stroke, int period, double spin) {
    machines.add(
        new Machine(ids.getAsLong(), form, stroke.times(forms.unit()), period, spin, forms.flat()));
  }

  private double between(double least, double most) {
    return random.nextDouble(least, most);
  }
}
