package io.quadrat.server.convert;

import io.quadrat.geometry.Quaternion;
import io.quadrat.geometry.Vec;
import io.quadrat.grid.core.Limits;
import io.quadrat.grid.core.ProtocolVersion;
import io.quadrat.grid.protocol.Changes;
import io.quadrat.grid.protocol.Fixes;
import io.quadrat.index.collider.Attributes;
import io.quadrat.index.collider.Collider;
import io.quadrat.index.collider.Colliders;
import io.quadrat.index.collider.Fields;
import io.quadrat.index.collider.Ids;
import io.quadrat.index.collider.Patch;
import io.quadrat.index.collider.Selection;
import io.quadrat.v1.Moves;
import io.quadrat.v1.Vector;
import io.quadrat.work.Deadline;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/** Checks a whole batch before any of it is sent on. */
public record ChangesReader(ShapeReader shapes) {
  private static final double LONGEST_TTL_SECONDS = 1e10;

  /** A time in milliseconds would make all later fixes of its collider stale. */
  private static final double LATEST_FIX = 1e11;

  /** The ids and places of its moves count as they are in the columns. */
  public Changes read(io.quadrat.v1.Changes changes, MoveColumns columns) {
    long[] remove =
        ids(
            changes.getRemoveCount(),
            changes::getRemove,
            "remove_keys",
            changes.getRemoveKeysList());
    List<Selection> removeWhere =
        BadField.each(
            "remove_where",
            changes.getRemoveWhereList(),
            selection -> {
              Selection read = new FilterReader(shapes).selection(selection);
              BadField.unless(
                  read.region() != null || !read.filter().keepsAll(),
                  "",
                  "needs a region or a filter; ClearWorld removes everything");
              return read;
            });
    Colliders put = put(changes.getPutList());
    List<Patch> patches = new PatchReader(shapes).read(changes.getPatchList());
    return BadField.in(
            "move", () -> withMoves(remove, removeWhere, put, changes.getMove(), columns))
        .withPatches(patches)
        .withFixes(BadField.in("move", () -> fixes(changes.getMove(), columns.ids().length)))
        .with(changes.hasTime() ? changes.getTime() : null, false);
  }

  /** Ids, then the ids of keys. */
  public static long[] ids(
      int count, IntToLongFunction source, String keysField, List<String> keys) {
    long[] ids = new long[count + keys.size()];
    for (int i = 0; i < count; i++) {
      ids[i] = source.applyAsLong(i);
    }
    for (int i = 0; i < keys.size(); i++) {
      Deadline.checkpoint(i);
      if (keys.get(i).isEmpty()) {
        throw new BadField(keysField + "[" + i + "]", "is empty");
      }
      ids[count + i] = Ids.ofKey(keys.get(i));
    }
    return ids;
  }

  /** The ids of a list that names its colliders in one of the two ways. */
  static long[] idsOrKeys(int count, IntToLongFunction source, List<String> keys) {
    BadField.unless(count == 0 || keys.isEmpty(), "keys", "cannot be given together with ids");
    return ids(count, source, "keys", keys);
  }

  private Colliders put(List<io.quadrat.v1.Collider> colliders) {
    Colliders put = new Colliders(colliders.size());
    Long2ObjectOpenHashMap<String> keys = new Long2ObjectOpenHashMap<>(0);
    try {
      for (io.quadrat.v1.Collider collider : colliders) {
        Deadline.checkpoint();
        Collider read = collider(collider);
        String other = collider.getKey().isEmpty() ? null : keys.put(read.id(), collider.getKey());
        BadField.unless(
            other == null || other.equals(collider.getKey()),
            "key",
            "has the same id as another key in this batch");
        put.add(read);
      }
    } catch (BadField e) {
      throw e.inside("put[" + put.size() + "]");
    }
    return put;
  }

  public Collider collider(io.quadrat.v1.Collider collider) {
    return new Collider(
        id(collider),
        BadField.in("shape", () -> shapes.shape(collider.getShape())),
        attributes(collider));
  }

  private long id(io.quadrat.v1.Collider collider) {
    if (collider.getKey().isEmpty()) {
      BadField.unless(collider.hasId(), "id", "is missing; give an id or a key");
      return collider.getId();
    }
    checkKey("key", collider.getKeyBytes().size());
    long id = Ids.ofKey(collider.getKey());
    BadField.unless(
        !collider.hasId() || collider.getId() == id,
        "id",
        "is not the id of the key; give one of the two");
    return id;
  }

  private Attributes attributes(io.quadrat.v1.Collider collider) {
    Attributes usual = Attributes.DEFAULT;
    if (collider.getGroup() != 0) {
      shapes.gate().requireProtocol(ProtocolVersion.OF_1_2, "group");
    }
    double ttl = shapes.size("ttl_seconds", collider.getTtlSeconds());
    return new Attributes(
            collider.getPriority(),
            collider.hasLayers() ? collider.getLayers() : usual.layers(),
            collider.hasMask() ? collider.getMask() : usual.mask(),
            collider.hasWeight() ? shapes.size("weight", collider.getWeight()) : usual.weight(),
            collider.getKey(),
            collider.hasProperties()
                ? BadField.in(
                    "properties",
                    () -> PropertiesReader.read(collider.getProperties(), shapes.limits()))
                : usual.properties(),
            (long) Math.ceil(Math.min(ttl, LONGEST_TTL_SECONDS) * 1000),
            0,
            collider.hasOneWay() ? oneWay(collider.getOneWay()) : null,
            collider.getGroup())
        .shared();
  }

  private @Nullable Vec oneWay(Vector given) {
    if (given.getX() == 0 && given.getY() == 0 && given.getZ() == 0) {
      return null;
    }
    shapes.requireFlatSpace("colliders with one_way");
    Vec direction = shapes.vector("one_way", given).plus(Vec.ZERO);
    shapes.gate().requireProtocol(ProtocolVersion.OF_1_2, "one_way");
    // Scaled first, as the length of a tiny vector has few digits.
    double most =
        Math.max(
            Math.abs(direction.x()), Math.max(Math.abs(direction.y()), Math.abs(direction.z())));
    // One that was read from a reply or an export keeps its last digit.
    return Math.abs(direction.length() - 1) < 1e-15
        ? direction
        : new Vec(direction.x() / most, direction.y() / most, direction.z() / most).unit();
  }

  private Changes withMoves(
      long[] remove, List<Selection> removeWhere, Colliders put, Moves moves, MoveColumns columns) {
    long[] given = columns.ids();
    long[] ids =
        moves.getKeysCount() == 0
            ? given
            : idsOrKeys(given.length, i -> given[i], moves.getKeysList());
    double[] xy = columns.copyOfXy();
    shapes.checkVectors("xy", xy.length, ids.length);
    double[] rotations =
        finite("rotations", moves.getRotationsCount(), moves::getRotations, ids.length);
    double[] orientations =
        finite(
            "orientations", moves.getOrientationsCount(), moves::getOrientations, 4L * ids.length);
    BadField.unless(
        orientations.length == 0 || shapes.dimensions() == 3,
        "orientations",
        "is only for a world of three dimensions");
    for (int i = 0; i < orientations.length; i += 4) {
      Quaternion turn =
          shapes
              .axes()
              .swap(
                  Quaternion.of(
                      orientations[i],
                      orientations[i + 1],
                      orientations[i + 2],
                      orientations[i + 3]));
      System.arraycopy(
          new double[] {turn.x(), turn.y(), turn.z(), turn.w()}, 0, orientations, i, 4);
    }
    return new Changes(
        remove,
        removeWhere,
        put,
        ids,
        shapes.axes().swap(shapes.coordinates("xy", xy)),
        shapes.dimensions() == 2 ? rotations : orientations);
  }

  private void checkKey(String field, int bytes) {
    if (bytes > shapes.limits().keyBytes()) {
      throw new BadField(
          field, "its length is " + Limits.past("key-bytes", shapes.limits().keyBytes()));
    }
  }

  private Fixes fixes(Moves moves, int ids) {
    if (moves.getObservedCount() == 0 && !moves.hasCreate()) {
      return Fixes.NONE;
    }
    shapes
        .gate()
        .requireProtocol(ProtocolVersion.OF_1_2, moves.hasCreate() ? "create" : "observed");
    double[] observed =
        finite(
            "observed",
            moves.getObservedCount(),
            moves::getObserved,
            (long) ids + moves.getKeysCount());
    for (int i = 0; i < observed.length; i++) {
      if (Math.abs(observed[i]) >= LATEST_FIX) {
        throw new BadField(
            "observed[" + i + "]",
            "is "
                + Fields.text(observed[i])
                + ", and must be in seconds since 1970, not milliseconds");
      }
    }
    if (!moves.hasCreate()) {
      return new Fixes(observed, null, List.of());
    }
    for (int i = 0; i < moves.getKeysCount(); i++) {
      if (3L * moves.getKeys(i).length() > shapes.limits().keyBytes()) {
        checkKey("keys[" + i + "]", moves.getKeysBytes(i).size());
      }
    }
    return new Fixes(
        observed, BadField.in("create", () -> template(moves.getCreate())), moves.getKeysList());
  }

  private Collider template(io.quadrat.v1.Collider like) {
    BadField.unless(
        !like.hasId() && like.getKey().isEmpty(),
        like.hasId() ? "id" : "key",
        "must be unset, as each move gives its own");
    return collider(like.toBuilder().setId(0).build());
  }

  private static double[] finite(String field, int count, IntToDoubleFunction source, long needed) {
    if (count != 0 && count != needed) {
      throw new BadField(field, "has " + count + " numbers, and must be empty or have " + needed);
    }
    double[] values = new double[count];
    for (int i = 0; i < count; i++) {
      values[i] = source.applyAsDouble(i);
      if (!Double.isFinite(values[i])) {
        throw new BadField(field + "[" + i + "]", "is " + values[i] + ", and must be finite");
      }
    }
    return values;
  }
}
