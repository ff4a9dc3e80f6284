package io.quadrat.geometry.query;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Entry;
import io.quadrat.geometry.Impact;
import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.PieceSearch;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a blocking cast meets a shape. Where two corners meet, many normals part them, and the shape
 * alone cannot tell a floor of tiles from a wall of them. Its neighbours there can.
 */
public final class Landing {
  /** More pieces around one point would hardly change the normal. */
  private static final int MOST_NEIGHBOURS = 32;

  private final Sweep cast;
  private final Meeting meeting;
  private final Impact impact;

  /** The piece that moves, where it has been stopped. */
  private final Shape stopped;

  /** A length far above the rounding, and far below the size of the pieces. */
  private final double hair;

  /** For a shape that the cast touches. */
  public Landing(Sweep cast, Shape other) {
    Meeting blocked = cast.meet(other, 1);
    // A node of the release before finds a few more hits, which only graze.
    this.cast = blocked == null ? new Sweep(cast.shape(), cast.motion(), false) : cast;
    meeting = blocked == null ? requireNonNull(this.cast.meet(other, 1)) : blocked;
    impact = this.cast.impact(meeting, other);
    stopped = meeting.moving().shifted(cast.motion().times(meeting.time()));
    hair =
        1e-6 * Math.max(stopped.size(), meeting.fixed().size())
            + 100 * Convex.graze(stopped, meeting.fixed());
  }

  /** As if the shape stood alone. */
  public Impact impact() {
    return impact;
  }

  /** A small box whose colliders have a say in the normal, or null if there is only one normal. */
  public @Nullable Shape seam() {
    return cast.isBlocking() && isSharp(stopped) && isSharp(meeting.fixed()) && isAtCorner()
        ? surroundings()
        : null;
  }

  /** With the normal of the surface that the shapes at the seam make together. */
  public Impact among(List<Shape> neighbours) {
    double give = Math.max(Blocking.give(cast.shape()), 8 * Convex.graze(stopped, meeting.fixed()));
    Shape before = stopped.shifted(cast.motion().unit().times(-hair));
    List<Vec> corners = Convex.corners(meeting.fixed());
    Vec normal = impact.normal();
    for (Shape piece : piecesOf(neighbours)) {
      List<Vec> joined = new ArrayList<>(corners);
      joined.addAll(Convex.corners(piece));
      if (Convex.overlap(stopped, piece, normal) > give) {
        Penetration way = Convex.penetration(before, Convex.around(joined, stopped.isSolid()));
        if (way.depth() > give || way.normal().dot(cast.motion()) >= 0) {
          // It stands at an inner angle, so it is of another surface.
          continue;
        }
        normal = way.normal();
      }
      corners = joined;
    }
    return new Impact(impact.distance(), impact.point(), normal, impact.part(), impact.triangle());
  }

  /** Those that stop the cast too come first, ahead of a wall that it only runs along. */
  private List<Shape> piecesOf(List<Shape> neighbours) {
    Shape near = surroundings();
    List<Shape> pieces = new ArrayList<>();
    for (Shape neighbour : neighbours) {
      PieceSearch.any(
          neighbour,
          near,
          piece -> {
            if (pieces.size() < MOST_NEIGHBOURS && isSharp(piece) && Touch.test(piece, near)) {
              pieces.add(piece);
            }
            return pieces.size() == MOST_NEIGHBOURS;
          });
    }
    pieces.sort(Comparator.comparing(piece -> !stops(piece)));
    return pieces;
  }

  private boolean stops(Shape piece) {
    Entry entry = Convex.enter(meeting.moving(), cast.motion(), piece, 1);
    return entry != null && Blocking.check(cast, meeting.moving(), piece, entry) != null;
  }

  private Shape surroundings() {
    Shape point = Convex.pointBeside(stopped, impact.point());
    return Convex.boxAround(point, point, hair);
  }

  /** Above a face, the gap stays the same for a step to any side. */
  private boolean isAtCorner() {
    Vec normal = impact.normal();
    double level = depthAt(normal);
    return sidesOf(normal).stream()
        .anyMatch(side -> depthAt(normal.plus(side)) < level - 1e-3 * hair);
  }

  private double depthAt(Vec hairs) {
    return Convex.penetration(stopped.shifted(hairs.times(hair)), meeting.fixed()).depth();
  }

  /** Directions across a normal, of which one leads over any edge. */
  private List<Vec> sidesOf(Vec normal) {
    if (!stopped.isSolid()) {
      return List.of(normal.cross(Vec.Z), Vec.Z.cross(normal));
    }
    Vec first = (Math.abs(normal.x()) < 0.9 ? Vec.X : Vec.Y).across(normal).unit();
    Vec second = normal.cross(first);
    return List.of(first, second, first.plus(second).times(-1));
  }

  private static boolean isSharp(Shape piece) {
    return !(piece instanceof Composite) && Convex.radius(piece) == 0;
  }
}
