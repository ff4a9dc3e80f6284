package io.quadrat.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import io.quadrat.api.Json;
import io.quadrat.formats.json.GeoJson;
import io.quadrat.formats.json.JsonText;
import io.quadrat.v1.Collider;
import io.quadrat.v1.World;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What an export adds to a format that cannot say everything: a part of a collider in the API's
 * JSON, and at times the world's settings.
 */
public final class Extras {
  /** The name of its member, column or field. */
  public static final String NAME = GeoJson.OWN;

  private Extras() {}

  /** Empty if there is nothing to add. */
  public static String text(Collider.Builder collider, @Nullable World world) {
    String json = Json.print(collider);
    if (world == null) {
      return json.equals("{}") ? "" : json;
    }
    return "{\"world\":" + Json.print(world) + (json.equals("{}") ? "}" : "," + json.substring(1));
  }

  public static JsonNode parse(String text) {
    return JsonText.parse(text.isEmpty() ? "{}" : text);
  }

  public static Collider collider(JsonNode extras) {
    JsonNode rest =
        extras.has("world") ? ((ObjectNode) extras.deepCopy()).without("world") : extras;
    return merge(rest, Collider.newBuilder()).build();
  }

  public static Optional<World> world(JsonNode extras) {
    return Optional.ofNullable(extras.get("world"))
        .map(world -> merge(world, World.newBuilder()).build());
  }

  private static <B extends Message.Builder> B merge(JsonNode json, B builder) {
    try {
      JsonFormat.parser().merge(json.toString(), builder);
      return builder;
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
