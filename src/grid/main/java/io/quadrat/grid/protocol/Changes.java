package io.quadrat.grid.protocol;

import com.google.common.primitives.Longs;
import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.grid.core.Refusal;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Fields;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.collider.Patch;
import io.quadrat.index.collider.Selection;
import io.quadrat.index.time.Span;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A valid batch, applied in the order of its components.
 *
 * @param coordinates the new centre for each moved id, one number for each dimension
 * @param rotations empty, or for each moved id an angle, or in space the four numbers of a
 *     quaternion
 * @param time on the game's clock
 * @param traced whether the report should have the ways of the moves
 */
public record Changes(
    long[] remove,
    List<Selection> removeWhere,
    Colliders put,
    List<Patch> patches,
    long[] moved,
    double[] coordinates,
    double[] rotations,
    Fixes fixes,
    @Nullable Double time,
    boolean traced) {
  public static final Changes NONE = putting(new Colliders(0));

  public Changes(
      long[] remove,
      List<Selection> removeWhere,
      Colliders put,
      long[] moved,
      double[] coordinates,
      double[] rotations) {
    this(
        remove,
        removeWhere,
        put,
        List.of(),
        moved,
        coordinates,
        rotations,
        Fixes.NONE,
        null,
        false);
  }

  public Changes with(@Nullable Double clock, boolean ways) {
    return new Changes(
        remove, removeWhere, put, patches, moved, coordinates, rotations, fixes, clock, ways);
  }

  public Changes withPatches(List<Patch> all) {
    return new Changes(
        remove, removeWhere, put, all, moved, coordinates, rotations, fixes, time, traced);
  }

  public Changes withFixes(Fixes others) {
    return new Changes(
        remove, removeWhere, put, patches, moved, coordinates, rotations, others, time, traced);
  }

  /** With only some of its moves, in the order of these places. */
  public Changes withMoves(int[] places) {
    return new Changes(
        remove,
        removeWhere,
        put,
        patches,
        pick(moved, places),
        pickRuns(coordinates, places),
        pickRuns(rotations, places),
        fixes.pick(places),
        time,
        traced);
  }

  /** With more colliders after its puts. */
  public Changes alsoPutting(Colliders more) {
    if (more.size() == 0) {
      return this;
    }
    Colliders all = put.copy();
    all.addAll(more);
    return new Changes(
        remove, removeWhere, all, patches, moved, coordinates, rotations, fixes, time, traced);
  }

  /** The patches, and what decides which colliders they meet. */
  public Changes upToPatches() {
    LongSet patched = new LongOpenHashSet(patchedIds());
    int[] rows =
        IntStream.range(0, put.size()).filter(row -> patched.contains(put.id(row))).toArray();
    return new Changes(
            remove, removeWhere, put.pick(rows), new long[0], new double[0], new double[0])
        .withPatches(patches);
  }

  /** All that it names, with repeats. */
  public long[] ids() {
    return Longs.concat(remove, put.ids(), patchedIds(), moved);
  }

  public long[] patchedIds() {
    long[] ids = new long[patches.size()];
    Arrays.setAll(ids, i -> patches.get(i).id());
    return ids;
  }

  public static Refusal backward(double time, Span span) {
    return Refusal.invalid(
        "changes.time: " + Fields.text(time) + " is before the latest time; " + span.describe());
  }

  public static Changes putting(Colliders colliders) {
    return new Changes(
        new long[0], List.of(), colliders, new long[0], new double[0], new double[0]);
  }

  public static Changes removing(long... ids) {
    return new Changes(ids, List.of(), new Colliders(0), new long[0], new double[0], new double[0]);
  }

  public static Changes moving(long[] ids, double[] coordinates) {
    return new Changes(new long[0], List.of(), new Colliders(0), ids, coordinates, new double[0]);
  }

  public boolean isEmpty() {
    return remove.length == 0
        && removeWhere.isEmpty()
        && put.size() == 0
        && patches.isEmpty()
        && moved.length == 0;
  }

  /** One batch for each registry, in the same order. */
  public List<Changes> split(int registries) {
    if (registries == 1) {
      return List.of(this);
    }
    int[][] removes = group(remove, registries);
    int[][] puts = group(put.ids(), registries);
    int[][] patched = group(patchedIds(), registries);
    int[][] moves = group(moved, registries);
    List<Changes> parts = new ArrayList<>();
    for (int registry = 0; registry < registries; registry++) {
      parts.add(
          part(removes[registry], removeWhere, puts[registry], patched[registry], moves[registry]));
    }
    return parts;
  }

  /** Its changes of the ids that pass a test, with or without its removals by place. */
  public Changes only(LongPredicate test, boolean byPlace) {
    Function<long[], int[]> places =
        ids -> IntStream.range(0, ids.length).filter(i -> test.test(ids[i])).toArray();
    return part(
        places.apply(remove),
        byPlace ? removeWhere : List.of(),
        places.apply(put.ids()),
        places.apply(patchedIds()),
        places.apply(moved));
  }

  private Changes part(
      int[] removes, List<Selection> where, int[] puts, int[] patched, int[] moves) {
    return new Changes(
            pick(remove, removes),
            where,
            put.pick(puts),
            patches.isEmpty() ? patches : Arrays.stream(patched).mapToObj(patches::get).toList(),
            moved,
            coordinates,
            rotations,
            fixes,
            time,
            traced)
        .withMoves(moves);
  }

  /** For each registry, the places of its ids. */
  public static int[][] group(long[] ids, int registries) {
    int[] owners = new int[ids.length];
    int[] counts = new int[registries];
    for (int i = 0; i < ids.length; i++) {
      owners[i] = Ids.range(ids[i], registries);
      counts[owners[i]]++;
    }
    int[][] groups = new int[registries][];
    Arrays.setAll(groups, registry -> new int[counts[registry]]);
    for (int i = ids.length - 1; i >= 0; i--) {
      groups[owners[i]][--counts[owners[i]]] = i;
    }
    return groups;
  }

  public static long[] pick(long[] values, int[] places) {
    long[] picked = new long[places.length];
    for (int i = 0; i < places.length; i++) {
      picked[i] = values[places[i]];
    }
    return picked;
  }

  private double[] pickRuns(double[] values, int[] places) {
    int run = places.length == 0 ? 0 : values.length / moved.length;
    double[] picked = new double[places.length * run];
    for (int axis = 0; axis < run; axis++) {
      for (int i = 0; i < places.length; i++) {
        picked[i * run + axis] = values[places[i] * run + axis];
      }
    }
    return picked;
  }

  /** A shape, as the move at a place in this batch leaves it. */
  public Shape afterMove(int i, Shape body) {
    if (body instanceof Ball ball && ball.dimensions() > 3) {
      int dimensions = ball.dimensions();
      return new Ball(
          Arrays.copyOfRange(coordinates, i * dimensions, (i + 1) * dimensions), ball.radius());
    }
    double[] turns = rotations;
    if (body.isSolid()) {
      Shape solid =
          body.movedTo(coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]);
      return turns.length == 0
          ? solid
          : solid.turnedTo(
              Quaternion.of(turns[4 * i], turns[4 * i + 1], turns[4 * i + 2], turns[4 * i + 3]));
    }
    Shape flat = body.movedTo(coordinates[2 * i], coordinates[2 * i + 1], 0);
    return turns.length == 0 ? flat : flat.turnedTo(turns[i]);
  }
}
