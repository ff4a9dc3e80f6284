package io.quadrat.geometry.parts;

import io.quadrat.geometry.Pose;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.ShapeKind;
import io.quadrat.geometry.Vec;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The vertices of a shape of many parts, as they were put, under a tree. Every pose, copy and cell
 * of that shape on a node shares one. Immutable and thread-safe.
 */
public final class Figure {
  /** One with more vertices travels by reference, and hits leave its vertices out. */
  private static final int SMALL = 256;

  private final ShapeKind kind;
  private final boolean onGlobe;
  private final List<Part> parts;

  /** For a compound, the number that each part had in it: an area may have become several. */
  private final int @Nullable [] members;

  private final Vec pivot;
  private final @Nullable BoxTree tree;
  private final Shape box;
  private final int vertices;
  private final long bytes;
  private final boolean anyFilled;
  private final boolean allFilled;
  private final double metres;
  private final double leastRadius;
  private int hash;
  private volatile @Nullable Figure joined;

  /** Without a pivot, it moves and turns by the middle of its bounding box. */
  public Figure(ShapeKind kind, boolean onGlobe, List<? extends Part> parts, @Nullable Vec pivot) {
    this.kind = kind;
    this.onGlobe = onGlobe;
    this.parts = List.copyOf(parts);
    members = kind == ShapeKind.COMPOUND ? members(parts) : null;
    Shape first = parts.get(0).box();
    tree =
        parts.size() == 1
            ? null
            : new BoxTree(parts.size(), first.isSolid() ? 3 : 2, 2, part -> parts.get(part).box());
    box = tree == null ? Convex.boxAround(first, first, 0) : tree.box();
    this.pivot = pivot == null ? box.centre() : pivot;
    vertices = parts.stream().mapToInt(Part::vertices).sum();
    bytes = 160 + parts.stream().mapToLong(Part::bytes).sum() + (tree == null ? 0 : tree.bytes());
    leastRadius = onGlobe ? 0 : parts.stream().mapToDouble(Part::radius).min().orElse(0);
    anyFilled = parts.stream().anyMatch(Part::isFilled);
    allFilled = parts.stream().allMatch(Part::isFilled);
    metres =
        onGlobe ? parts.stream().mapToDouble(part -> ((Chain) part).radius()).max().orElse(0) : 0;
  }

  private static int[] members(List<? extends Part> parts) {
    int[] members = new int[parts.size()];
    for (int part = 1; part < members.length; part++) {
      boolean goesOn =
          parts.get(part) instanceof Chain chain && chain.form() == Chain.Form.MORE_AREA;
      members[part] = members[part - 1] + (goesOn ? 0 : 1);
    }
    return members;
  }

  /**
   * On the globe, the same with each part by whole turns beside the pivot. The halves of a shape
   * that is cut at the antimeridian then move and turn as one.
   */
  public Figure joined() {
    if (box.minX() >= pivot.x() - 180 && box.maxX() <= pivot.x() + 180) {
      return this;
    }
    Figure known = joined;
    if (known == null) {
      List<Chain> near = parts.stream().map(part -> ((Chain) part).near(pivot.x())).toList();
      known = near.equals(parts) ? this : new Figure(kind, true, near, pivot);
      joined = known;
    }
    return known;
  }

  public ShapeKind kind() {
    return kind;
  }

  public boolean isOnGlobe() {
    return onGlobe;
  }

  public List<Part> parts() {
    return parts;
  }

  public Vec pivot() {
    return pivot;
  }

  public int vertices() {
    return vertices;
  }

  public boolean isLarge() {
    return vertices > SMALL;
  }

  /** About its heap. */
  public long bytes() {
    return bytes;
  }

  /** On the globe, the greatest radius of a part. */
  public double metres() {
    return metres;
  }

  /** Every piece has at least this radius. */
  public double leastRadius() {
    return leastRadius;
  }

  /** Whether any part has an inside that no piece covers. */
  public boolean hasInside() {
    return anyFilled;
  }

  boolean isAllInside() {
    return allFilled;
  }

  /** How long a unit of x is in units of y, so that a turn on the globe keeps the shape. */
  public double squeeze() {
    return onGlobe ? Math.max(1e-6, Math.cos(Math.toRadians(pivot.y()))) : 1;
  }

  Shape box() {
    return box;
  }

  /** Hands on the parts that a search may want, and tells it which each is. */
  void search(Pose pose, PieceSearch search, Consumer<Part> each) {
    if (tree == null) {
      each.accept(enter(0, search));
    } else {
      tree.search(pose, search, part -> each.accept(enter(part, search)));
    }
  }

  Part enter(int number, PieceSearch search) {
    Part part = parts.get(number);
    search.part = part;
    search.member = members == null ? -1 : members[number];
    return part;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Figure figure
            && kind == figure.kind
            && vertices == figure.vertices
            && pivot.equals(figure.pivot)
            && parts.equals(figure.parts));
  }

  @Override
  public int hashCode() {
    if (hash == 0) {
      hash = parts.hashCode() | 1;
    }
    return hash;
  }
}
