package io.quadrat.server.convert;

import io.quadrat.geometry.Vec;
import io.quadrat.geometry.character.Slide;
import io.quadrat.grid.call.WalkBatch;
import io.quadrat.grid.core.Limits;
import io.quadrat.index.collider.Filter;
import io.quadrat.index.walk.Walk;
import io.quadrat.v1.Walks;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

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
        shapes.size("step_height", slide.getStepHeight()),
        shapes.size("snap", slide.getSnap()),
        slide.getDropThrough());
  }

  /** Checks all the walks of a step. */
  public WalkBatch walks(List<Walks> messages) {
    List<Walk> all = new ArrayList<>();
    LongSet seen = new LongOpenHashSet();
    BadField.each("walks", messages, walks -> all.addAll(walks(walks, seen)));
    return new WalkBatch(all, place -> missing(messages, place));
  }

  private List<Walk> walks(Walks walks, LongSet seen) {
    shapes.requireFlatSpace("walks");
    long[] ids = ChangesReader.idsOrKeys(walks.getIdsCount(), walks::getIds, walks.getKeysList());
    Vec[] from = vectors("from", ids.length, walks.getFromCount(), walks::getFrom);
    Vec[] motions = vectors("motions", ids.length, walks.getMotionsCount(), walks::getMotions);
    Slide settings = BadField.in("settings", () -> settings(walks.getSettings()));
    Filter filter = BadField.in("filter", () -> new FilterReader(shapes).filter(walks.getFilter()));
    List<Walk> all = new ArrayList<>(ids.length);
    for (int i = 0; i < ids.length; i++) {
      if (!seen.add(ids[i])) {
        throw new BadField(field(walks, i), "names a collider that walks in this step already");
      }
      Vec end = from[i].plus(motions[i]);
      double farthest = Math.max(Math.abs(end.x()), Math.max(Math.abs(end.y()), Math.abs(end.z())));
      if (farthest > shapes.limits().coordinate()) {
        throw new BadField(
            field(walks, i),
            "would walk to a coordinate that is "
                + Limits.past("coordinate", shapes.limits().coordinate()));
      }
      all.add(new Walk(ids[i], from[i], settings.by(motions[i]), filter));
    }
    return all;
  }

  private Slide settings(io.quadrat.v1.Slide settings) {
    BadField.unless(
        !settings.hasShape(), "shape", "is not for walks; each walks with its stored shape");
    BadField.unless(!settings.hasCollider(), "collider", "is not for walks; give ids or keys");
    BadField.unless(!settings.hasMotion(), "motion", "is not for walks; give motions");
    return slide(settings);
  }

  private Vec[] vectors(String field, int walkers, int count, IntToDoubleFunction source) {
    int each = shapes.dimensions();
    shapes.checkVectors(field, count, walkers);
    double[] all = shapes.axes().swap(shapes.coordinates(field, count, source));
    Vec[] vectors = new Vec[walkers];
    Arrays.setAll(
        vectors, i -> new Vec(all[each * i], all[each * i + 1], each == 3 ? all[3 * i + 2] : 0));
    return vectors;
  }

  private static String missing(List<Walks> messages, int place) {
    int list = 0;
    int index = place;
    while (index >= count(messages.get(list))) {
      index -= count(messages.get(list++));
    }
    Walks walks = messages.get(list);
    String name =
        walks.getKeysCount() > 0
            ? "key \"" + walks.getKeys(index) + "\""
            : "id " + Long.toUnsignedString(walks.getIds(index));
    return "walks[" + list + "]." + field(walks, index) + ": there is no collider with the " + name;
  }

  static int count(Walks walks) {
    return walks.getIdsCount() + walks.getKeysCount();
  }

  private static String field(Walks walks, int index) {
    return (walks.getKeysCount() > 0 ? "keys[" : "ids[") + index + "]";
  }
}
