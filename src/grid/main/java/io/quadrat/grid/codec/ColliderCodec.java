package io.quadrat.grid.codec;

import static java.util.Objects.requireNonNull;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.Vec;
import io.quadrat.geometry.parts.Composite;
import io.quadrat.geometry.query.Figures;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.ColliderTable;
import io.quadrat.index.collider.Colliders;
import java.util.stream.IntStream;

/**
 * Colliders as rows: flags, the id, then x and y or a shape, then any attributes. Part of the
 * storage format.
 */
public final class ColliderCodec {
  private static final int HAS_SHAPE = 1;
  private static final int HAS_ATTRIBUTES = 2;

  /** Only in stored pages: the pose of a shape whose vertices are in an earlier row. */
  private static final int HAS_POSE = 4;

  /** These two follow the attributes, and only a row with attributes has them. */
  private static final int HAS_ONE_WAY = 8;

  private static final int HAS_GROUP = 16;

  private static final int POINT_BYTES = 25;

  private ColliderCodec() {}

  public static void writeRows(Output out, Colliders colliders) {
    out.room(POINT_BYTES * colliders.size());
    for (int row = 0; row < colliders.size(); row++) {
      writeRow(out, colliders, row);
    }
  }

  public static Colliders readRows(Input in, int count) {
    Colliders colliders = new Colliders(in.checkCount(count, POINT_BYTES));
    for (int row = 0; row < count; row++) {
      readRow(in, colliders);
    }
    in.end();
    return colliders;
  }

  public static void writeRow(Output out, Colliders colliders, int row) {
    Shape body = colliders.body(row);
    Attributes with = colliders.attributes(row);
    boolean plain = with.equals(Attributes.DEFAULT);
    out.putByte((body == null ? 0 : HAS_SHAPE) | (plain ? 0 : flagsOf(with)))
        .putLong(colliders.id(row));
    if (body == null) {
      out.putDouble(colliders.x(row)).putDouble(colliders.y(row));
    } else {
      RegionCodec.write(out, body);
    }
    if (!plain) {
      writeAttributes(out, with);
    }
  }

  /** For a shape of many parts that has moved since it was last written whole. */
  public static void writePose(Output out, Colliders colliders, int row) {
    out.putByte(HAS_POSE | flagsOf(colliders.attributes(row))).putLong(colliders.id(row));
    FigureCodec.Placement.of(requireNonNull(Figures.compositeOf(colliders.shape(row))).pose())
        .write(out);
    writeAttributes(out, colliders.attributes(row));
  }

  /** Applies the rest of a stored row to the table of those before it. */
  static void replayRow(Input in, int flags, long id, ColliderTable table) {
    if (flags == 0) {
      table.put(id, in.getDouble(), in.getDouble(), null, Attributes.DEFAULT);
      return;
    }
    Colliders read = new Colliders(1);
    if (kindOf(flags) != (HAS_POSE | HAS_ATTRIBUTES)) {
      readRow(in, flags, id, read);
      table.put(read, 0);
      return;
    }
    FigureCodec.Placement placement = FigureCodec.Placement.read(in);
    Attributes with = readAttributes(in, flags);
    int row = table.find(id);
    // The earlier row is gone only where a later page has the whole collider.
    Composite parts = row < 0 ? null : Figures.compositeOf(table.rows().shape(row));
    if (parts != null) {
      read.add(new Collider(id, placement.put(parts.figure()), with));
      table.put(read, 0);
    }
  }

  /** Whether a release that reads only storage format 2 knows the attributes of all rows. */
  public static boolean isInSecondFormat(Colliders colliders) {
    return colliders.onlyDefaults()
        || IntStream.range(0, colliders.size())
            .noneMatch(row -> colliders.attributes(row).isOneWayOrGrouped());
  }

  private static int flagsOf(Attributes with) {
    return HAS_ATTRIBUTES
        | (with.oneWay() == null ? 0 : HAS_ONE_WAY)
        | (with.group() == 0 ? 0 : HAS_GROUP);
  }

  /** The flags without those that only add to the attributes. */
  private static int kindOf(int flags) {
    return (flags & HAS_ATTRIBUTES) == 0 ? flags : flags & ~(HAS_ONE_WAY | HAS_GROUP);
  }

  private static void writeAttributes(Output out, Attributes with) {
    out.putInt(with.priority())
        .putInt(with.layers())
        .putInt(with.mask())
        .putDouble(with.weight())
        .putString(with.key());
    JsonCodec.writeObject(out, with.properties());
    out.putLong(with.ttlMillis()).putLong(with.expiresAt());
    Vec oneWay = with.oneWay();
    if (oneWay != null) {
      out.putDouble(oneWay.x()).putDouble(oneWay.y()).putDouble(oneWay.z());
    }
    if (with.group() != 0) {
      out.putLong(with.group());
    }
  }

  public static void readRow(Input in, Colliders into) {
    readRow(in, in.getByte(), in.getLong(), into);
  }

  private static void readRow(Input in, int flags, long id, Colliders into) {
    if ((kindOf(flags) & ~(HAS_SHAPE | HAS_ATTRIBUTES)) != 0) {
      throw new IllegalArgumentException("unknown kind of row " + flags);
    }
    Shape body = (flags & HAS_SHAPE) == 0 ? null : (Shape) RegionCodec.read(in);
    double x = body == null ? in.getDouble() : body.x();
    double y = body == null ? in.getDouble() : body.y();
    into.add(
        id,
        x,
        y,
        body,
        (flags & HAS_ATTRIBUTES) == 0 ? Attributes.DEFAULT : readAttributes(in, flags));
  }

  private static Attributes readAttributes(Input in, int flags) {
    int priority = in.getInt();
    int layers = in.getInt();
    int mask = in.getInt();
    double weight = in.getDouble();
    String key = in.getString();
    return new Attributes(
            priority,
            layers,
            mask,
            weight,
            key.isEmpty() ? "" : key,
            JsonCodec.readObject(in),
            in.getLong(),
            in.getLong(),
            (flags & HAS_ONE_WAY) == 0
                ? null
                : new Vec(in.getDouble(), in.getDouble(), in.getDouble()),
            (flags & HAS_GROUP) == 0 ? 0 : in.getLong())
        .shared();
  }
}
