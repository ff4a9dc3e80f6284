package io.quadrat.cli;

import com.google.common.base.Suppliers;
import io.quadrat.client.WorldClient;
import io.quadrat.geometry.globe.Sphere;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads lengths such as 30km. The world is looked up only if an option needs its space. */
final class Lengths {
  private static final Pattern WITH_UNIT = Pattern.compile("([-+0-9.]+(?:e[-+]?\\d+)?) *([a-z]+)");
  private static final Map<String, Double> METRES =
      Map.of(
          "m",
          1.0,
          "km",
          1000.0,
          "ft",
          0.3048,
          "mi",
          1609.344,
          "nmi",
          1852.0,
          "deg",
          Sphere.METRES_PER_DEGREE,
          "degrees",
          Sphere.METRES_PER_DEGREE,
          "rad",
          Sphere.RADIUS,
          "radians",
          Sphere.RADIUS);

  private final Supplier<World> world;

  Lengths(WorldClient client) {
    world = Suppliers.memoize(() -> client.describe().getWorld());
  }

  World world() {
    return world.get();
  }

  boolean onGlobe() {
    return world().getSpace() == Space.SPACE_GEOGRAPHIC;
  }

  /** In metres on the globe, and in the world's own units on the plane. */
  double read(String option, String text) {
    Matcher parts = WITH_UNIT.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      return Remote.numbers(option, text, 1, 1, "a length")[0];
    }
    if (!onGlobe()) {
      throw new IllegalArgumentException(option + " takes a plain number in a planar world");
    }
    Double metres = METRES.get(parts.group(2));
    if (metres == null) {
      throw new IllegalArgumentException(
          option
              + " takes a number and one of m, km, ft, mi, nmi, degrees and radians, not \""
              + text
              + "\"");
    }
    return Remote.numbers(option, parts.group(1), 1, 1, "a length")[0] * metres;
  }

  /**
   * Reads a list such as 2.35,48.85,30km. The lengths are named by their place from its end, from
   * 1.
   */
  double[] readAmong(String option, String text, int least, int most, String form, int... fromEnd) {
    String[] items = text.split(",", -1);
    if (items.length < least || items.length > most) {
      return Remote.numbers(option, text, least, most, form);
    }
    for (int place : fromEnd) {
      items[items.length - place] = Double.toString(read(option, items[items.length - place]));
    }
    return Remote.numbers(option, String.join(",", items), least, most, form);
  }
}
