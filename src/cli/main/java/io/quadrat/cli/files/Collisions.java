package io.quadrat.cli.files;

import com.google.common.base.Splitter;
import com.google.common.collect.Maps;
import com.google.common.primitives.Doubles;
import com.google.protobuf.Value;
import io.quadrat.client.Shapes;
import io.quadrat.formats.CollisionOptions;
import io.quadrat.formats.Words;
import io.quadrat.v1.Collider;
import io.quadrat.v1.UpAxis;
import io.quadrat.v1.Vector;
import io.quadrat.v1.World;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives loaded colliders their layers, mask and one_way. */
final class Collisions {
  private final CollisionOptions options;
  private final int dimensions;
  private final Vector up;
  private final boolean fromProperties;
  private final Collider.Builder forAll = Collider.newBuilder();
  private final Set<String> found = new HashSet<>();

  Collisions(CollisionOptions options, World world, boolean yDown) {
    this.options = options;
    dimensions = Math.max(2, world.getDimensions());
    up =
        dimensions == 3 && world.getUpAxis() != UpAxis.UP_AXIS_Y
            ? Shapes.vector(0, 0, 1)
            : Shapes.vector(0, yDown ? -1 : 1, 0);
    fromProperties = !options.properties().isEmpty();
    if (options.layers != null) {
      forAll.setLayers(bits("--layers", options.layers));
    }
    if (options.mask != null) {
      forAll.setMask(bits("--mask", options.mask));
    }
    if (options.oneWay != null) {
      forAll.setOneWay(direction("--one-way", options.oneWay));
    }
  }

  /** A property overrides a value for all, and both override what an export says. */
  void applyTo(Collider.Builder collider) {
    if (forAll.hasOneWay()) {
      // Merging would keep the axes that the new direction has no part of.
      collider.clearOneWay();
    }
    collider.mergeFrom(forAll.build());
    if (!fromProperties) {
      return;
    }
    Map<String, Object> given =
        options.pick(
            Map.of(),
            Maps.transformValues(collider.getProperties().getFieldsMap(), Collisions::text));
    found.addAll(given.keySet());
    if (given.get(options.layersFrom) instanceof String text) {
      collider.setLayers(bits(property(options.layersFrom), text));
    }
    if (given.get(options.maskFrom) instanceof String text) {
      collider.setMask(bits(property(options.maskFrom), text));
    }
    if (given.get(options.oneWayFrom) instanceof String text) {
      collider.setOneWay(direction(property(options.oneWayFrom), text));
    }
  }

  /** A property that no collider so far has had, which is likely misspelt. */
  Optional<String> missing() {
    return options.properties().stream().filter(name -> !found.contains(name)).findFirst();
  }

  private static String text(Value value) {
    return value.hasNullValue() ? "" : Words.text(value).strip();
  }

  private static String property(@Nullable String name) {
    return "the property \"" + name + "\"";
  }

  private static int bits(String what, String text) {
    Double number = Doubles.tryParse(text);
    if (number == null || number != (double) (number.longValue() & 0xFFFFFFFFL)) {
      throw new IllegalArgumentException(
          what + " must be a whole number from 0 to 4294967295, not \"" + text + "\"");
    }
    return (int) number.longValue();
  }

  /** All zeros means none. */
  private Vector direction(String what, String text) {
    if (text.matches("(?i)up|true|yes|1")) {
      return up;
    }
    if (text.matches("(?i)false|no|0")) {
      return Vector.getDefaultInstance();
    }
    List<String> parts =
        Splitter.on(',').trimResults().splitToList(text.replaceFirst("^\\[(.*)]$", "$1"));
    double[] xyz = new double[3];
    boolean good = parts.size() == Math.min(3, dimensions);
    for (int axis = 0; good && axis < parts.size(); axis++) {
      Double number = Doubles.tryParse(parts.get(axis));
      xyz[axis] = number == null ? Double.NaN : number;
      good = Double.isFinite(xyz[axis]);
    }
    if (!good) {
      throw new IllegalArgumentException(
          what
              + " must be up, true, false or "
              + (dimensions == 2 ? "X,Y" : "X,Y,Z")
              + ", not \""
              + text
              + "\"");
    }
    return Shapes.vector(xyz[0], xyz[1], xyz[2]);
  }
}
