package io.quadrat.formats;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How what is loaded collides: one value for all, or the property that has each one's. */
public final class CollisionOptions {
  @Option(
      names = "--layers",
      paramLabel = "BITS",
      description = "The collision layers that the colliders are on.")
  public @Nullable String layers;

  @Option(
      names = "--layers-from",
      paramLabel = "PROPERTY",
      description = "The property with each one's layers. It overrides --layers.")
  public @Nullable String layersFrom;

  @Option(names = "--mask", paramLabel = "BITS", description = "The layers that they collide with.")
  public @Nullable String mask;

  @Option(
      names = "--mask-from",
      paramLabel = "PROPERTY",
      description = "The property with each one's mask. It overrides --mask.")
  public @Nullable String maskFrom;

  @Option(
      names = "--one-way",
      paramLabel = "DIRECTION",
      description = "Make them platforms that can be passed in this direction: up, X,Y or X,Y,Z.")
  public @Nullable String oneWay;

  @Option(
      names = "--one-way-from",
      paramLabel = "PROPERTY",
      description =
          "The property with each one's direction, or true for up. It overrides --one-way.")
  public @Nullable String oneWayFrom;

  /**
   * Of an owner's properties, those that the options name, in any letter case, over those that it
   * inherits. An empty one counts as absent.
   */
  public Map<String, Object> pick(Map<String, Object> inherited, Map<?, ?> own) {
    Map<String, Object> picked = new LinkedHashMap<>(inherited);
    for (String name : properties()) {
      own.forEach(
          (key, value) -> {
            if (value != null
                && !"".equals(value)
                && (own.containsKey(name) ? name.equals(key) : name.equalsIgnoreCase("" + key))) {
              picked.put(name, value);
            }
          });
    }
    return picked;
  }

  public List<String> properties() {
    return Stream.of(layersFrom, maskFrom, oneWayFrom).filter(Objects::nonNull).toList();
  }
}
