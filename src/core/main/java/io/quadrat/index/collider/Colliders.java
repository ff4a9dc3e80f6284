package io.quadrat.index.collider;

import io.quadrat.geometry.Rect;
import io.quadrat.geometry.Shape;
import io.quadrat.geometry.plane.Point;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A growable list of colliders in columns. A bare point takes 24 bytes: the columns for other
 * shapes and for attributes exist only once a row needs them. Not thread-safe; one that has been
 * sent in a message is never changed again.
 */
public final class Colliders {
  /**
   * Rows from this number on are those of a list that several share. See {@link
   * ColliderTable#over}.
   */
  public static final int SHARED = 1 << 30;

  private static final Colliders NONE = new Colliders(0);

  private Colliders shared = NONE;
  private long[] ids;
  private double[] xy;
  private @Nullable Shape @Nullable [] shapes;
  private @Nullable Attributes @Nullable [] attributes;
  private int size;

  public Colliders() {
    this(4);
  }

  public Colliders(int capacity) {
    ids = new long[capacity];
    xy = new double[2 * capacity];
  }

  public static Colliders of(Iterable<Collider> colliders) {
    Colliders list = new Colliders();
    colliders.forEach(list::add);
    return list;
  }

  /** Takes the arrays over. The centres are x and y for each id. */
  public static Colliders ofPoints(long[] ids, double[] centres) {
    Colliders points = new Colliders(0);
    points.ids = ids;
    points.xy = centres;
    points.size = ids.length;
    return points;
  }

  /** One list of all the parts' rows. */
  public static Colliders inIdOrder(List<Colliders> parts) {
    Colliders all = new Colliders(parts.stream().mapToInt(Colliders::size).sum());
    parts.forEach(all::addAll);
    return all.pick(Ids.order(all.ids()));
  }

  /** Without shared rows. */
  public int size() {
    return size;
  }

  public long id(int row) {
    return row < SHARED ? ids[row] : shared.ids[row - SHARED];
  }

  /** The centre of the shape. */
  public double x(int row) {
    return row < SHARED ? xy[2 * row] : shared.xy[2 * (row - SHARED)];
  }

  public double y(int row) {
    return row < SHARED ? xy[2 * row + 1] : shared.xy[2 * (row - SHARED) + 1];
  }

  /** The shape, or null for a point, which has no object. */
  public @Nullable Shape body(int row) {
    Colliders of = row < SHARED ? this : shared;
    return of.shapes == null ? null : of.shapes[row & (SHARED - 1)];
  }

  public Shape shape(int row) {
    Shape body = body(row);
    return body == null ? new Point(x(row), y(row)) : body;
  }

  /** Whether a row's bounding box touches a box. */
  public boolean overlaps(int row, Rect box) {
    Shape body = body(row);
    return body == null ? box.holds(x(row), y(row)) : BodyBounds.overlaps(body, box);
  }

  /** Whether a row's bounding box is in a box, and off its border. */
  public boolean isInside(int row, Rect box) {
    Shape body = body(row);
    return body == null
        ? box.minX() < x(row) && x(row) < box.maxX() && box.minY() < y(row) && y(row) < box.maxY()
        : BodyBounds.isInside(body, box);
  }

  public Attributes attributes(int row) {
    Colliders of = row < SHARED ? this : shared;
    Attributes own = of.attributes == null ? null : of.attributes[row & (SHARED - 1)];
    return own == null ? Attributes.DEFAULT : own;
  }

  /** True only if every row is a point. */
  public boolean onlyPoints() {
    return shapes == null && shared.shapes == null;
  }

  /** True only if every row has the default attributes. */
  public boolean onlyDefaults() {
    return attributes == null && shared.attributes == null;
  }

  public Collider get(int row) {
    return new Collider(id(row), shape(row), attributes(row));
  }

  public List<Collider> toList() {
    return IntStream.range(0, size).mapToObj(this::get).toList();
  }

  public long[] ids() {
    return Arrays.copyOf(ids, size);
  }

  /** The array that begins with the ids. Only to be read. */
  public long[] idColumn() {
    return ids;
  }

  /** The same for the centres' x and y. */
  public double[] centreColumn() {
    return xy;
  }

  public void add(Collider collider) {
    Shape shape = collider.shape();
    add(
        collider.id(),
        shape.x(),
        shape.y(),
        shape instanceof Point ? null : shape,
        collider.attributes());
  }

  public void add(Colliders from, int row) {
    add(from.id(row), from.x(row), from.y(row), from.body(row), from.attributes(row));
  }

  public void add(long id, double x, double y, @Nullable Shape body, Attributes with) {
    if (size == ids.length) {
      resize(size + 4 + (size < 4096 ? size : size / 4));
    }
    ids[size] = id;
    place(size, x, y, body);
    describe(size++, with);
  }

  public void addAll(Colliders from) {
    for (int row = 0; row < from.size; row++) {
      add(from, row);
    }
  }

  /** Overwrites a row's shape. */
  public void place(int row, double x, double y, @Nullable Shape body) {
    xy[2 * row] = x;
    xy[2 * row + 1] = y;
    if (shapes == null && body != null) {
      shapes = new Shape[ids.length];
    }
    if (shapes != null) {
      shapes[row] = body;
    }
  }

  /** Overwrites a row's attributes. */
  @SuppressWarnings("ReferenceEquality") // An equal copy is only stored needlessly.
  public void describe(int row, Attributes with) {
    if (attributes == null && with != Attributes.DEFAULT) {
      attributes = new Attributes[ids.length];
    }
    if (attributes != null) {
      attributes[row] = with;
    }
  }

  /** Overwrites a row with one of another list. */
  public void set(int row, Colliders from, int fromRow) {
    ids[row] = from.id(fromRow);
    place(row, from.x(fromRow), from.y(fromRow), from.body(fromRow));
    describe(row, from.attributes(fromRow));
  }

  /** Grows by so many rows, if it is full. */
  void reserve(int more) {
    if (size == ids.length) {
      resize(size + more);
    }
  }

  void share(Colliders rows) {
    shared = rows;
  }

  /** Removes a row, and fills the gap with the last one. */
  void swapRemove(int row) {
    set(row, this, --size);
    place(size, 0, 0, null);
    describe(size, Attributes.DEFAULT);
    if (size < ids.length / 4 - 16) {
      resize(size * 2);
    }
  }

  /** A new list of the chosen rows. */
  public Colliders pick(int[] rows) {
    Colliders picked = new Colliders(rows.length);
    for (int row : rows) {
      picked.add(this, row);
    }
    return picked;
  }

  /** A new list of at most so many rows. */
  public Colliders first(int most) {
    return pick(IntStream.range(0, Math.min(most, size)).toArray());
  }

  public Colliders copy() {
    Colliders copy = new Colliders(0);
    copy.ids = ids;
    copy.xy = xy;
    copy.shapes = shapes;
    copy.attributes = attributes;
    copy.size = size;
    copy.resize(size);
    return copy;
  }

  void resize(int capacity) {
    ids = Arrays.copyOf(ids, capacity);
    xy = Arrays.copyOf(xy, 2 * capacity);
    shapes = shapes == null ? null : Arrays.copyOf(shapes, capacity);
    attributes = attributes == null ? null : Arrays.copyOf(attributes, capacity);
  }
}
