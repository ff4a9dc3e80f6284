package io.quadrat.index.time;

import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.globe.Cap;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.plane.Point;
import io.quadrat.geometry.solid.Ball;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.HeapSizes;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One life of a collider, from a put or a patch to the next one or its removal: a ring of samples,
 * each a time and the place that it had got to by then. Several samples of one time are the places
 * that one move listed. Not thread-safe.
 */
public final class Track {
  /** With its shape, and its entries in a map and a list. */
  static final int OWN_BYTES = 190;

  final long number;
  final Collider base;
  final double born;
  double died = Double.POSITIVE_INFINITY;

  /** The period of its last change, or null once all its changes are older than the history. */
  @Nullable Period period;

  /**
   * The life that a patch ended as this one began. The way to that tick is still its own, so it
   * gets the tick's later moves too.
   */
  @Nullable Track earlier;

  /** Whether the next life has the same vertices, and so pays for them. */
  boolean handsOnShape;

  private final int axes;
  private final int width;
  private double[] samples;
  private int first;
  private int size;
  private long lastWrite;

  /** All that it knows, with its samples in order. */
  public record Contents(Collider base, double born, double died, double[] samples) {}

  /**
   * It begins as the collider is. One that was there before the history was born at minus infinity.
   */
  Track(long number, Collider base, double born) {
    this.number = number;
    this.base = base;
    this.born = born;
    Shape shape = base.shape();
    axes = shape instanceof Ball ball ? ball.dimensions() : shape.isSolid() ? 3 : 2;
    width = 1 + axes + (shape.orientation() != null ? 4 : Double.isNaN(shape.angle()) ? 0 : 1);
    samples = new double[2 * width];
    write(size++, born, shape.x(), shape.y(), shape);
  }

  Track(long number, Contents contents) {
    this(number, contents.base, contents.born);
    died = contents.died;
    samples = contents.samples;
    size = samples.length / width;
  }

  /** Whether a patch began it, and it has not moved since that tick. */
  public boolean continues() {
    return earlier != null;
  }

  /** A sample from before its birth marks it as begun by a patch, also in its contents. */
  void continueFrom(Track ended) {
    earlier = ended;
    Shape shape = base.shape();
    samples[start(0)] = Double.NEGATIVE_INFINITY;
    write(size++, born, shape.x(), shape.y(), shape);
  }

  boolean beganWithPatch() {
    return time(0) < born;
  }

  /** Where its last sample has it. */
  Shape last(boolean onGlobe) {
    return place(size - 1, size - 1, 0, onGlobe);
  }

  Contents contents() {
    return new Contents(base, born, died, unrolled(size));
  }

  long bytes() {
    return OWN_BYTES + 8L * samples.length;
  }

  /** What it then keeps alive besides: the shape and the attributes. */
  long bytesOnceEnded() {
    return (handsOnShape ? 0 : HeapSizes.ofVertices(base.shape()))
        + HeapSizes.ofObjects(Colliders.of(List.of(base)), 0);
  }

  double lastChange() {
    return died < Double.POSITIVE_INFINITY ? died : time(size - 1);
  }

  /**
   * Adds a place. One from another write replaces those of the same time, so a repeated write
   * changes nothing.
   */
  void add(double time, long write, double x, double y, @Nullable Shape body, double oldest) {
    while (size > 0 && time(size - 1) == time && (write != lastWrite || time == born)) {
      size--;
    }
    lastWrite = write;
    if (size * width == samples.length) {
      forget(oldest);
    }
    if (size * width == samples.length) {
      resize(size + 2 + size / 8);
    }
    write(size++, time, x, y, body);
  }

  /** Drops the samples that no time from this one on needs, and gives back much unused room. */
  void trim(double oldest) {
    forget(oldest);
    if (samples.length > (2 * size + 4) * width) {
      resize(size + 2);
    }
  }

  /** At a time that lies after one tick and not after the next. Null if it was not there. */
  @Nullable Shape at(double time, double earlier, double later, boolean onGlobe) {
    if (time < born || time >= died) {
      return null;
    }
    int from = lastUpTo(earlier);
    int to = from;
    while (to + 1 < size && time(to + 1) <= later) {
      to++;
    }
    if (to == from || time == later) {
      return place(to, to, 0, onGlobe);
    }
    double legs = (time - earlier) / (later - earlier) * (to - from);
    int leg = Math.min(to - from - 1, (int) legs);
    return place(from + leg, from + leg + 1, legs - leg, onGlobe);
  }

  /** Least x, y and z, then greatest, over the ticks from one to another. */
  double[] box(double earlier, double later, boolean onGlobe) {
    int from = lastUpTo(earlier);
    int to = lastUpTo(later);
    Shape start = place(from, from, 0, onGlobe);
    double[] box = {0, 0, 0, 0, 0, 0};
    boolean turns = false;
    int origin = start(from);
    for (int sample = from + 1; sample <= to; sample++) {
      int at = start(sample);
      for (int axis = 0; axis < Math.min(3, axes); axis++) {
        double off = samples[at + 1 + axis] - samples[origin + 1 + axis];
        box[axis] = Math.min(box[axis], off);
        box[axis + 3] = Math.max(box[axis + 3], off);
      }
      turns |=
          !Arrays.equals(
              samples, at + 1 + axes, at + width, samples, origin + 1 + axes, origin + width);
    }
    // However it turns, no part gets farther from its centre than the diagonal of its box.
    double more =
        (turns ? 2 * start.size() : 0)
            + 1e-12 * (start.magnitude() + box[3] - box[0] + box[4] - box[1] + box[5] - box[2]);
    Shape own = Convex.boxAround(start, start, more);
    box[0] += own.minX();
    box[1] += own.minY();
    box[2] += own.isSolid() ? own.minZ() : 0;
    box[3] += own.maxX();
    box[4] += own.maxY();
    box[5] += own.isSolid() ? own.maxZ() : 0;
    return onGlobe && to > from ? onGlobe(box, start) : box;
  }

  /** Nearer to a pole, the same metres span more longitude. */
  private static double[] onGlobe(double[] box, Shape start) {
    double east =
        start instanceof Point
            ? 0
            : new Cap(
                    0,
                    Math.min(90, Math.max(-box[1], box[4])),
                    start.size() * Sphere.METRES_PER_DEGREE)
                .maxX();
    boolean around = box[3] - box[0] > 180 || box[0] - east <= -180 || box[3] + east >= 180;
    box[0] = around ? -180 : box[0] - east;
    box[3] = around ? 180 : box[3] + east;
    return box;
  }

  private Shape place(int from, int to, double share, boolean onGlobe) {
    int a = start(from) + 1;
    int b = start(to) + 1;
    double x =
        onGlobe
            ? Sphere.wrap(samples[a] + share * Sphere.wrap(samples[b] - samples[a]))
            : between(a, b, share);
    double y = between(a + 1, b + 1, share);
    Shape shape = base.shape();
    if (shape instanceof Ball ball) {
      double[] centre = new double[axes];
      Arrays.setAll(centre, axis -> between(a + axis, b + axis, share));
      return new Ball(centre, ball.radius());
    }
    double z = axes == 3 ? between(a + 2, b + 2, share) : 0;
    Shape moved =
        x == shape.x() && y == shape.y() && z == shape.z() ? shape : shape.movedTo(x, y, z);
    if (width == axes + 2) {
      double angle =
          samples[a + 2] + share * Math.IEEEremainder(samples[b + 2] - samples[a + 2], 2 * Math.PI);
      return angle == shape.angle() ? moved : moved.turnedTo(angle);
    }
    if (width == axes + 5) {
      Quaternion turn =
          share == 0 || turn(a).equals(turn(b)) ? turn(a) : turn(a).toward(turn(b), share);
      return turn.equals(shape.orientation()) ? moved : moved.turnedTo(turn);
    }
    return moved;
  }

  private double between(int a, int b, double share) {
    return samples[a] + share * (samples[b] - samples[a]);
  }

  private Quaternion turn(int at) {
    return new Quaternion(samples[at + 3], samples[at + 4], samples[at + 5], samples[at + 6]);
  }

  private void write(int sample, double time, double x, double y, @Nullable Shape body) {
    int at = start(sample);
    samples[at] = time;
    samples[at + 1] = x;
    samples[at + 2] = y;
    if (body instanceof Ball ball && axes > 3) {
      System.arraycopy(ball.coordinates(), 0, samples, at + 1, axes);
    } else if (body != null && width > 3) {
      samples[at + 3] = axes == 3 ? body.z() : body.angle();
      Quaternion turn = body.orientation();
      if (turn != null) {
        System.arraycopy(
            new double[] {turn.x(), turn.y(), turn.z(), turn.w()}, 0, samples, at + 4, 4);
      }
    }
  }

  /** The last sample that is not after a time, or the first. */
  private int lastUpTo(double time) {
    int low = size - 1;
    int high = low;
    // Most questions are about the last moments, whose samples lie together.
    for (int step = 8; low > 0 && time(low) > time; step *= 4) {
      high = low - 1;
      low = Math.max(0, low - step);
    }
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      low = time(middle) <= time ? middle : low;
      high = low == middle ? high : middle - 1;
    }
    return low;
  }

  private void forget(double oldest) {
    while (size > 1 && time(1) <= oldest) {
      first = start(1);
      size--;
    }
  }

  private void resize(int room) {
    samples = unrolled(room);
    first = 0;
  }

  private double[] unrolled(int room) {
    double[] all = new double[room * width];
    int head = Math.min(size * width, samples.length - first);
    System.arraycopy(samples, first, all, 0, head);
    System.arraycopy(samples, 0, all, head, size * width - head);
    return all;
  }

  private double time(int sample) {
    return samples[start(sample)];
  }

  private int start(int sample) {
    int at = first + sample * width;
    return at < samples.length ? at : at - samples.length;
  }
}
