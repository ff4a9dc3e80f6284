package io.quadrat.geometry.globe;

import io.quadrat.geometry.Cover;
import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Chain;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.parts.Part;
import io.quadrat.geometry.plane.Capsule;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A shape of many parts on the globe: lines and rings that are drawn on the plane of longitudes and
 * latitudes, where they may run past 180, and a radius in metres for each part. Thread-safe.
 */
public final class Zone extends GeoShape {
  private final Composite drawn;
  private final List<Rect> boxes;

  /** Kept here, as each point that is asked about reads them. */
  private final double minX;

  private final double minY;
  private final double maxX;
  private final double maxY;

  public Zone(Composite given) {
    Figure figure = given.pose().isStill() ? given.figure() : given.figure().joined();
    drawn = figure.equals(given.figure()) ? given : new Composite(figure, given.pose());
    double metres = drawn.figure().metres();
    // A circle spans the most longitude nearest to a pole.
    double east =
        metres == 0
            ? 0
            : new Cap(0, Math.min(90, Math.max(-drawn.minY(), drawn.maxY())), metres).maxX();
    double north = metres == 0 ? 0 : metres / Sphere.METRES_PER_DEGREE * (1 + 1e-9) + 1e-12;
    boxes =
        Sphere.boxes(
            drawn.minX() - east, drawn.minY() - north, drawn.maxX() + east, drawn.maxY() + north);
    minX = super.minX();
    minY = super.minY();
    maxX = super.maxX();
    maxY = super.maxY();
  }

  /** As it was put. Its centre is the middle of the shortest span of longitudes that holds it. */
  public static Zone of(Figure figure) {
    Longitudes span = Longitudes.around(figure.parts().stream().map(Part::box).toList());
    Composite plain = new Composite(figure, Pose.of(figure.pivot()));
    if (span.width() > Math.min(360, plain.maxX() - plain.minX()) - 1e-9) {
      return new Zone(plain);
    }
    Vec pivot = new Vec(span.middle(), figure.pivot().y(), 0);
    return new Zone(
        new Composite(new Figure(figure.kind(), true, figure.parts(), pivot), Pose.of(pivot)));
  }

  static Zone of(ShapeKind kind, Chain only) {
    Figure figure = new Figure(kind, true, List.of(only), null);
    return new Zone(new Composite(figure, Pose.of(figure.pivot())));
  }

  /** Its lines and rings, without their radii. */
  public Composite composite() {
    return drawn;
  }

  @Override
  public List<Rect> boxes() {
    return boxes;
  }

  @Override
  public double minX() {
    return minX;
  }

  @Override
  public double minY() {
    return minY;
  }

  @Override
  public double maxX() {
    return maxX;
  }

  @Override
  public double maxY() {
    return maxY;
  }

  @Override
  public ShapeKind kind() {
    return drawn.kind();
  }

  @Override
  public double x() {
    return Sphere.wrap(drawn.x());
  }

  @Override
  public double y() {
    return drawn.y();
  }

  @Override
  public double angle() {
    return drawn.angle();
  }

  @Override
  public Zone movedTo(double x, double y, double z) {
    return x == x() && y == y() ? this : shortOfPoles(drawn.movedTo(x, y, 0));
  }

  @Override
  public Zone turnedTo(double radians) {
    return shortOfPoles(new Zone(drawn.turnedTo(radians)).drawn);
  }

  @Override
  public boolean holds(double x, double y) {
    return coreHolds(x, y) || (drawn.figure().metres() > 0 && gap(x, y, 0) <= 0);
  }

  @Override
  public double metresFrom(double x, double y, double bound) {
    return coreHolds(x, y) ? 0 : Math.max(0, gap(x, y, bound));
  }

  @Override
  public Cover cover(Rect box) {
    if (!overlaps(box)) {
      return Cover.NONE;
    }
    boolean any = false;
    for (int turn = firstTurn(box.maxX()); box.minX() + turn <= drawn.maxX(); turn += 360) {
      Cover cover =
          drawn.cover(new Rect(box.minX() + turn, box.minY(), box.maxX() + turn, box.maxY()));
      if (cover == Cover.ALL) {
        return cover;
      }
      any |= cover == Cover.SOME;
    }
    if (drawn.figure().metres() == 0 || Math.abs(box.y()) > 90) {
      return Cover.of(any || drawn.figure().metres() > 0, false);
    }
    double reach = Sphere.reach(box);
    double gap = gap(box.x(), box.y(), reach);
    return Cover.of(any || gap <= reach, gap < -reach);
  }

  @Override
  public Zone zone() {
    return this;
  }

  @Override
  boolean touchesSpan(Rect span) {
    Rect part =
        new Rect(
            Math.max(-180, span.minX()),
            Math.max(-90, span.minY()),
            Math.min(180, span.maxX()),
            Math.min(90, span.maxY()));
    return part.covers(this) || ZonePair.touches(this, new GeoRect(List.of(part)).zone());
  }

  /** The drawing once for each whole turn of the globe that brings it onto another. */
  public List<Composite> drawnOver(Shape other) {
    List<Composite> copies = new ArrayList<>(1);
    for (double turn = 360 * Math.ceil((other.minX() - drawn.maxX()) / 360);
        drawn.minX() + turn <= other.maxX();
        turn += 360) {
      copies.add(turn == 0 ? drawn : new Composite(drawn.figure(), drawn.pose().shiftedBy(turn)));
    }
    return copies;
  }

  private boolean coreHolds(double x, double y) {
    if (boxes.size() == 1 && drawn.minX() > -180 && drawn.maxX() < 180) {
      return drawn.holds(x, y);
    }
    for (int turn = firstTurn(x); x + turn <= drawn.maxX(); turn += 360) {
      if (drawn.holds(x + turn, y)) {
        return true;
      }
    }
    return false;
  }

  /** A multiple of 360 that brings a longitude west of the drawing. */
  private int firstTurn(double x) {
    return 360 * (int) Math.floor((drawn.minX() - x) / 360);
  }

  /** To the nearest edge, less its radius. */
  private double gap(double x, double y, double bound) {
    return ZonePair.gap(drawn, new Capsule(x, y, x, y, 0), 0, bound);
  }

  private static Zone shortOfPoles(Composite drawn) {
    double over = Math.max(0, drawn.maxY() - 90) + Math.min(0, drawn.minY() + 90);
    return new Zone(
        over == 0 ? drawn : drawn.movedTo(drawn.x(), drawn.y() - over * (1 + 1e-12), 0));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Zone zone && drawn.equals(zone.drawn);
  }

  @Override
  public int hashCode() {
    return drawn.hashCode();
  }

  @Override
  public String toString() {
    return "Zone[" + drawn + "]";
  }
}
