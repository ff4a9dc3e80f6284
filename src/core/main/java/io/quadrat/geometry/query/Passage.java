package io.quadrat.geometry.query;

import io.quadrat.geometry.Corridor;
import io.quadrat.geometry.Entry;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.PartsTouch;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.Point;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.doubles.DoubleList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Where a shape enters and leaves zones on one straight way, at whose end it turns. It enters when
 * it touches a zone, and leaves when it is further off than a margin. Not thread-safe.
 *
 * <p>Casts give the stretches on which it touches a piece of the zone. Between two of them it is
 * all inside the zone's rings, or all outside. There, margins and the globe's radii are followed in
 * steps as long as the gap allows.
 */
public final class Passage {
  /** Shares of the way that differ by less are the same but for rounding. */
  public static final double SLACK = 1e-9;

  /** After so many steps it is running along a rim, and takes longer ones to get to the end. */
  private static final int CAREFUL_STEPS = 2000;

  private final Shape from;
  private final Shape to;
  private final boolean onGlobe;
  private final Vec motion;
  private final Shape box;
  private final boolean turns;

  /** What is cast. On the globe that is the drawing without its radii. */
  private final Shape core;

  private final Shape swept;
  private final DoubleArrayList shares = new DoubleArrayList(0);
  private boolean inside;

  public Passage(Shape from, Shape to, boolean onGlobe) {
    this.from = from;
    this.to = to;
    this.onGlobe = onGlobe;
    Way way = new Way(List.of(from, to), onGlobe);
    motion = way.leg(0);
    box = way.box();
    turns =
        Double.compare(from.angle(), to.angle()) != 0
            || !Objects.equals(from.orientation(), to.orientation());
    core =
        !onGlobe
            ? from
            : Gap.isRound(from) ? new Point(from.x(), from.y()) : Gap.zoneOf(from).composite();
    swept = Convex.boxAround(core, core.shifted(motion), Convex.graze(from, to));
  }

  /** It touches no zone whose bounding box is apart from this. */
  public Shape box() {
    return box;
  }

  public Vec placeAt(double share) {
    Vec place = from.centre().plus(motion, share);
    return share == 1
        ? to.centre()
        : onGlobe ? new Vec(Sphere.wrap(place.x()), place.y(), 0) : place;
  }

  /**
   * The shares of the way at which it enters and leaves a zone, by turns. They hold until the next
   * call.
   *
   * @param visiting whether it has entered before, and not left
   */
  public DoubleList through(Shape zone, double margin, boolean visiting) {
    shares.clear();
    inside = visiting;
    double metres = Gap.metresOf(from) + Gap.metresOf(zone);
    if (motion.length() > 0) {
      List<? extends Shape> cores = coresOf(zone, metres);
      if (metres == 0 && !turns && (margin == 0 || !visiting) && !isNearAny(cores)) {
        return shares;
      }
      follow(zone, cores, margin, metres);
    }
    // The end is decided as a query would decide it.
    reach(1, Gap.isWithin(to, zone, inside ? margin : 0, onGlobe));
    return shares;
  }

  private List<? extends Shape> coresOf(Shape zone, double metres) {
    if (!onGlobe) {
      return List.of(zone);
    }
    return metres > 0 && Gap.isRound(from) && Gap.isRound(zone)
        ? List.of()
        : Gap.zoneOf(zone).drawnOver(swept);
  }

  private boolean isNearAny(List<? extends Shape> cores) {
    for (int i = 0; i < cores.size(); i++) {
      if (PieceSearch.any(cores.get(i), swept, piece -> true)) {
        return true;
      }
    }
    return false;
  }

  private void follow(Shape zone, List<? extends Shape> cores, double margin, double metres) {
    DoubleArrayList starts = new DoubleArrayList();
    DoubleArrayList ends = new DoubleArrayList();
    for (Shape fixed : cores) {
      along(
          fixed,
          motion.times(-1),
          core,
          own -> along(own, motion, fixed, piece -> cast(own, piece, starts, ends)));
    }
    // Sorted apart, the starts and the ends still tell where no stretch lies.
    starts.unstableSort(null);
    ends.unstableSort(null);
    for (int i = 0; i <= starts.size(); i++) {
      double after = i == 0 ? 0 : ends.getDouble(i - 1);
      double before = i == starts.size() ? 1 : starts.getDouble(i);
      if (before - after > SLACK) {
        Shape middle = core.shifted(motion.times((after + before) / 2));
        if (cores.stream().anyMatch(fixed -> PartsTouch.test(middle, fixed))) {
          reach(after, true);
        } else if (margin + metres == 0) {
          reach(after, false);
        } else if (inside || metres > 0) {
          advance(zone, after, before, margin, metres);
        }
      }
      if (i < starts.size()) {
        reach(before, true);
      }
    }
  }

  /** Two convex pieces touch on one stretch at most. */
  private void cast(Shape own, Shape piece, DoubleList starts, DoubleList ends) {
    Entry first = Convex.enter(own, motion, piece, 1);
    if (first != null) {
      Entry last = Convex.enter(own.shifted(motion), motion.times(-1), piece, 1);
      starts.add(first.time());
      ends.add(last == null ? first.time() : Math.max(first.time(), 1 - last.time()));
    }
  }

  private void advance(Shape zone, double start, double end, double margin, double metres) {
    double speed = motion.length() * (onGlobe ? Sphere.METRES_PER_DEGREE : 1);
    double at = start;
    double gap = gapAt(zone, at);
    for (int step = 0; at < end && (inside || metres > 0); step++) {
      Deadline.checkpoint();
      double limit = inside ? margin : 0;
      double length = Math.max(Math.abs(gap - limit), 1e-4 * (margin + metres)) / speed;
      double next =
          Math.min(end, at + Math.max(length, step < CAREFUL_STEPS ? 0 : 1e-5 * (end - start)));
      double nextGap = gapAt(zone, next);
      if ((nextGap <= limit) != inside) {
        double part = (limit - gap) / (nextGap - gap);
        reach(at + (next - at) * (part > 0 ? Math.min(1, part) : 0), !inside);
      }
      at = next;
      gap = nextGap;
    }
  }

  private double gapAt(Shape zone, double share) {
    return Gap.between(
        share == 1 && !turns ? to : Regions.of(from, onGlobe).shifted(motion.times(share)),
        zone,
        onGlobe);
  }

  private void reach(double share, boolean nowInside) {
    if (nowInside != inside) {
      inside = nowInside;
      shares.add(share);
    }
  }

  /** Hands on the pieces of a shape that a moving one may meet. */
  private static void along(Shape moving, Vec motion, Shape shape, Consumer<Shape> each) {
    Corridor corridor = new Corridor(moving, motion);
    double slack = Convex.graze(moving, shape) + 1e-12 * motion.length();
    new PieceSearch() {
      @Override
      protected double rank(
          double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
        return corridor.leastDistance(
            minX - slack, minY - slack, minZ - slack, maxX + slack, maxY + slack, maxZ + slack);
      }

      @Override
      protected void offer(Shape piece) {
        Deadline.checkpoint();
        each.accept(piece);
      }
    }.run(shape);
  }
}
