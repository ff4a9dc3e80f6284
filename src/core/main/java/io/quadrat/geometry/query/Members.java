package io.quadrat.geometry.query;

import io.quadrat.geometry.Penetration;
import io.quadrat.geometry.Region;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.globe.GeoShape;
import io.quadrat.geometry.parts.BoxSearch;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.parts.Convex;
import io.quadrat.geometry.parts.ConvexPart;
import io.quadrat.geometry.parts.Figure;
import io.quadrat.geometry.parts.Part;
import io.quadrat.geometry.parts.PieceSearch;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Which part of a compound a query meets, by its number as it was put, or -1 for any other shape.
 * Of equal parts it is the first.
 */
public final class Members {
  private Members() {}

  /** The part that a shape on the plane or in space reaches deepest into. */
  public static int deepest(Shape asked, Shape shape) {
    Composite compound = compound(shape);
    if (compound == null) {
      return -1;
    }
    double margin = Convex.graze(asked, shape);
    Least least = new Least();
    new BoxSearch(Convex.boxAround(asked, asked, margin)) {
      @Override
      protected void offer(Shape own) {
        Penetration way = Penetrations.deepest(asked, own, margin);
        if (way != null) {
          least.offer(member, -way.depth());
        }
      }
    }.runParts(compound, part -> alone(compound, part));
    return least.member;
  }

  /** The part that is nearest to the centre of a region, of those that pass a test. */
  public static int nearest(Region from, Shape shape, Predicate<Shape> test) {
    Composite compound = compound(shape);
    if (compound == null) {
      return -1;
    }
    // On the globe, the boxes of parts leave their radii out.
    double slack = compound.figure().metres() + Convex.graze(compound, compound);
    Least least = new Least();
    new PieceSearch() {
      @Override
      protected double rank(
          double minX, double minY, double minZ, double maxX, double maxY, double maxZ) {
        return from instanceof GeoShape onGlobe
            ? onGlobe.leastDistanceToDrawn(minX, minY, maxX, maxY)
            : from.leastDistance(minX, minY, minZ, maxX, maxY, maxZ);
      }

      @Override
      protected void offer(Shape own) {
        if (test.test(own)) {
          least.offer(member, Regions.distance(from, own));
          bound = least.value + slack;
        }
      }
    }.runParts(compound, part -> alone(compound, part));
    return least.member;
  }

  private static @Nullable Composite compound(Shape shape) {
    return shape.kind() == ShapeKind.COMPOUND ? Figures.compositeOf(shape) : null;
  }

  /** One of its parts, as it lies. */
  private static Shape alone(Composite compound, Part part) {
    Figure all = compound.figure();
    return part instanceof ConvexPart convex
        ? convex.posed(compound.pose())
        : Figures.shapeOf(
            new Figure(all.kind(), all.isOnGlobe(), List.of(part), all.pivot()), compound.pose());
  }

  private static final class Least {
    int member = -1;
    double value = Double.POSITIVE_INFINITY;

    void offer(int other, double own) {
      if (own < value || (own == value && other < member)) {
        member = other;
        value = own;
      }
    }
  }
}
