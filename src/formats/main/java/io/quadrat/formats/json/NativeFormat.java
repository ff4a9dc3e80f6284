package io.quadrat.formats.json;

import com.fasterxml.jackson.databind.JsonNode;
import io.quadrat.formats.Extras;
import io.quadrat.formats.Feature;
import io.quadrat.formats.FeatureSink;
import io.quadrat.formats.Format;
import io.quadrat.formats.Source;
import io.quadrat.v1.Collider;
import io.quadrat.v1.World;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Quadrat's own export: a line with the world's settings, then one for each collider. */
public record NativeFormat(Source source, World settings) implements Format {
  /**
   * The latest version. Version 2 adds shapes, the up axis and history, and 3 one_way, group,
   * durability memory and idle_seconds.
   */
  public static final int VERSION = 3;

  /** A tool that an export went through may have made text of its numbers. */
  public static boolean beginsWith(JsonNode first) {
    JsonNode version = first.path("quadrat");
    return (version.isNumber() || version.asText().matches("\\d+"))
        && first.path("world").isObject();
  }

  public static NativeFormat open(Source source, JsonNode first) throws IOException {
    if (first.path("quadrat").asInt() > VERSION) {
      throw new IOException(
          source.name()
              + " has export format "
              + first.get("quadrat")
              + ", and this release reads up to "
              + VERSION);
    }
    return new NativeFormat(source, Extras.world(first).orElseThrow());
  }

  @Override
  public Units units() {
    return Units.PLANAR;
  }

  @Override
  public String choices() {
    return "a Quadrat export";
  }

  @Override
  public Optional<World> world() {
    return Optional.of(settings);
  }

  @Override
  public void read(FeatureSink sink) throws IOException {
    JsonItems.read(
        source,
        List.of(),
        (where, item) -> {
          if (!item.has("quadrat")) {
            sink.row(
                where,
                () -> {
                  Collider collider = Extras.collider(item);
                  return Feature.of(collider.getShape())
                      .exactly(collider.toBuilder().setShape(collider.getShape()).build());
                });
          }
        });
  }
}
