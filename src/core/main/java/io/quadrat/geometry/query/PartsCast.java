package io.quadrat.geometry.query;

import io.quadrat.geometry.Entry;
import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.Mesh;
import io.quadrat.geometry.parts.PartsTouch;
import io.quadrat.geometry.parts.PieceSearch;
import io.quadrat.geometry.plane.Capsule;
import org.jspecify.annotations.Nullable;

/** Finds the first pieces to meet, where either shape of a cast has many. */
final class PartsCast extends PieceSearch {
  private final Sweep whole;
  private final Shape fixed;
  private final double slack;

  /** That of the moving piece whose turn it is. */
  private Sweep piece;

  private @Nullable Meeting first;

  private PartsCast(Sweep whole, Shape fixed, double latest) {
    this.whole = whole;
    this.fixed = fixed;
    piece = whole;
    slack = Convex.graze(whole.shape(), fixed);
    bound = latest * whole.length() + slack;
  }

  static @Nullable Meeting run(Sweep sweep, Shape fixed, double latest) {
    Shape moving = sweep.shape();
    if (!sweep.isBlocking()
        && (PartsTouch.encloses(fixed, moving) || PartsTouch.encloses(moving, fixed))) {
      return new Meeting(Entry.AT_START, moving, fixed, -1, -1);
    }
    PartsCast search = new PartsCast(sweep, fixed, latest);
    if (moving instanceof Composite) {
      search.runPieces(moving);
    } else {
      search.runPiece(sweep);
    }
    return search.first == null || search.first.time() > latest ? null : search.first;
  }

  @Override
  protected double rank(
      double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
    return piece.leastDistance(
        minX - slack, minY - slack, minZ - slack, maxX + slack, maxY + slack, maxZ + slack);
  }

  @Override
  protected void offer(Shape other) {
    Shape moving = piece.shape();
    Entry entry =
        Convex.enter(
            moving, whole.motion(), other, bound < whole.length() ? bound / whole.length() : 1);
    if (entry != null && whole.isBlocking()) {
      entry =
          part != null && part.isFilled()
              ? Blocking.checkEdge(whole, moving, (Capsule) other, (Composite) fixed, entry)
              : Blocking.check(whole, moving, other, entry);
    }
    if (entry != null) {
      keep(new Meeting(entry, moving, other, member, part instanceof Mesh ? number : -1));
    }
  }

  /** Seen from the pieces that move, the fixed shape comes toward them. */
  private void runPieces(Shape moving) {
    Sweep back = new Sweep(fixed, whole.motion().times(-1), false);
    new PieceSearch() {
      @Override
      protected double rank(
          double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
        double least =
            back.leastDistance(
                minX - slack, minY - slack, minZ - slack, maxX + slack, maxY + slack, maxZ + slack);
        return least <= PartsCast.this.bound ? least : SKIP;
      }

      @Override
      protected void offer(Shape own) {
        runPiece(new Sweep(own, whole.motion(), false));
      }
    }.run(moving);
  }

  private void runPiece(Sweep own) {
    piece = own;
    Shape moving = own.shape();
    follow(own, slack);
    if (whole.isBlocking()
        && fixed instanceof Composite rings
        && rings.encloses(moving.x(), moving.y())) {
      Penetration way = Penetrations.of(moving, rings);
      if (way.depth() > slack && way.normal().dot(whole.motion()) < -slack) {
        first = new Meeting(new Entry(0, way.normal()), moving, moving, -1, -1);
        stop();
      }
    }
    run(fixed);
  }

  private void keep(Meeting meeting) {
    if (meeting.isBefore(first, whole)) {
      first = meeting;
      // Nothing comes before the start, and which piece touches there matters only if it blocks.
      bound =
          meeting.time() == 0 && !whole.isBlocking()
              ? -1
              : Math.min(bound, meeting.time() * whole.length() + slack);
    }
  }
}
