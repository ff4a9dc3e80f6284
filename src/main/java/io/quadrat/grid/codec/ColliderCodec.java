package io.quadrat.grid.codec;

import io.quadrat.geometry.Shape;
import io.quadrat.index.Attributes;
import io.quadrat.index.Colliders;

/**
 * Colliders as rows: flags, the id, then x and y or a shape, then any attributes. Part of the
 * storage format.
 */
public final class ColliderCodec {
  private static final int HAS_SHAPE = 1;
  private static final int HAS_ATTRIBUTES = 2;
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
    out.putByte((body == null ? 0 : HAS_SHAPE) | (plain ? 0 : HAS_ATTRIBUTES))
        .putLong(colliders.id(row));
    if (body == null) {
      out.putDouble(colliders.x(row)).putDouble(colliders.y(row));
    } else {
      RegionCodec.write(out, body);
    }
    if (!plain) {
      out.putInt(with.priority())
          .putInt(with.layers())
          .putInt(with.mask())
          .putDouble(with.weight())
          .putString(with.key());
      JsonCodec.writeObject(out, with.properties());
      out.putLong(with.ttlMillis()).putLong(with.expiresAt());
    }
  }

  public static void readRow(Input in, Colliders into) {
    int flags = in.getByte();
    if ((flags & ~(HAS_SHAPE | HAS_ATTRIBUTES)) != 0) {
      throw new IllegalArgumentException("unknown kind of row " + flags);
    }
    long id = in.getLong();
    Shape body = (flags & HAS_SHAPE) == 0 ? null : (Shape) RegionCodec.read(in);
    double x = body == null ? in.getDouble() : body.x();
    double y = body == null ? in.getDouble() : body.y();
    into.add(
        id, x, y, body, (flags & HAS_ATTRIBUTES) == 0 ? Attributes.DEFAULT : readAttributes(in));
  }

  private static Attributes readAttributes(Input in) {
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
        in.getLong());
  }
}
