package io.quadrat.formats;

import io.quadrat.index.collider.Fields;
import io.quadrat.v1.Collider;
import io.quadrat.v1.Shape;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One row of a file, in the file's own coordinates. */
public final class Feature {
  /** Above this, doubles skip whole numbers. */
  private static final long EXACT = 1L << 53;

  public final Map<String, @Nullable Object> properties = new LinkedHashMap<>();
  public final @Nullable Shape shape;

  /** Words for a row without a shape. */
  public final String lack;

  public @Nullable String name;

  /** The file says that the name is a number, so it is an id whatever the other names are. */
  public boolean numbered;

  /** The property that the name was taken from, if nothing but its own name said so. */
  public @Nullable String nameProperty;

  public @Nullable String crs;

  /** What an export says of it, which overrides the rest. */
  public Collider exact = Collider.getDefaultInstance();

  private Feature(@Nullable Shape shape, String lack) {
    this.shape = shape;
    this.lack = lack;
  }

  /** Without a shape it is skipped and counted. */
  public static Feature of(@Nullable Shape shape) {
    return new Feature(shape, "without a place");
  }

  /** Takes words that follow "1 row". */
  public static Feature skipped(String why) {
    return new Feature(null, why);
  }

  /** A whole number as a property: text if a double would change its digits. */
  public static Object whole(BigInteger number) {
    return number.bitLength() < 63 && Math.abs(number.longValue()) <= EXACT
        ? (Object) number.longValue()
        : number.toString();
  }

  public Feature with(Map<String, ?> more) {
    more.forEach(properties::put);
    return this;
  }

  /** Takes text, a number, or null for no name. */
  public Feature named(@Nullable Object given) {
    numbered = given instanceof Number;
    name =
        given instanceof Double number && Double.isFinite(number)
            ? Fields.text(number)
            : given == null ? null : given.toString();
    return this;
  }

  /** Names it by the property that --id gives, or else by one called "id". */
  public Feature namedByProperty(LoadOptions options) {
    if (options.idColumn == null) {
      String found = name == null ? property("id") : null;
      if (found == null || properties.get(found) == null || "".equals(properties.get(found))) {
        return this;
      }
      nameProperty = found;
      return named(properties.get(found));
    }
    String found = property(options.idColumn);
    if (found != null && properties.get(found) != null) {
      return named(properties.get(found));
    }
    if (shape != null && (name == null || !options.idColumn.equals("id"))) {
      throw new IllegalArgumentException("it has no \"" + options.idColumn + "\" for --id");
    }
    return this;
  }

  /** Takes anything that --crs takes, or null if the file names no projection. */
  public Feature in(@Nullable String projection) {
    crs = projection;
    return this;
  }

  public Feature exactly(Collider collider) {
    exact = collider;
    return this;
  }

  private @Nullable String property(String wanted) {
    return properties.containsKey(wanted)
        ? wanted
        : properties.keySet().stream().filter(wanted::equalsIgnoreCase).findFirst().orElse(null);
  }
}
