package io.quadrat.index.collider;

import io.quadrat.geometry.Shape;
import io.quadrat.geometry.solid.Ball;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A change to part of a stored collider. What is null stays as it is.
 *
 * @param place its number among the patches of its request, for errors
 * @param shape goes to the old centre, and is turned as it was given
 */
public record Patch(
    long id,
    int place,
    Map<String, @Nullable Object> set,
    List<String> unset,
    Map<String, @Nullable Object> expect,
    @Nullable Integer layers,
    @Nullable Integer mask,
    @Nullable Shape shape) {

  /** It also applies once all that it sets holds, so that the one who won can send it again. */
  public boolean appliesTo(Attributes stored) {
    return holds(expect, stored.properties())
        || (!set.isEmpty() && holds(set, stored.properties()));
  }

  /** The collider afterwards. It expires when it would have. */
  public Collider applyTo(Collider stored) {
    Attributes old = stored.attributes();
    Attributes next =
        new Attributes(
            old.priority(),
            layers == null ? old.layers() : layers,
            mask == null ? old.mask() : mask,
            old.weight(),
            old.key(),
            patched(old.properties()),
            old.ttlMillis(),
            old.expiresAt(),
            old.oneWay(),
            old.group());
    return new Collider(
        id, shape == null ? stored.shape() : centredOn(stored.shape(), shape), next.shared());
  }

  /** By the rule of a filter's test. */
  private static boolean holds(
      Map<String, @Nullable Object> wanted, Map<String, @Nullable Object> properties) {
    return wanted.entrySet().stream()
        .allMatch(
            each ->
                PropertyTest.anyOf(each.getKey(), Collections.singleton(each.getValue()))
                    .passes(properties));
  }

  private Map<String, @Nullable Object> patched(Map<String, @Nullable Object> properties) {
    if (set.isEmpty() && unset.isEmpty()) {
      return properties;
    }
    Map<String, @Nullable Object> merged = new LinkedHashMap<>();
    properties.forEach(merged::put);
    unset.forEach(merged::remove);
    set.forEach(merged::put);
    Fields.Builder fields = new Fields.Builder(merged.size());
    merged.forEach(fields::add);
    return fields.build();
  }

  private static Shape centredOn(Shape old, Shape shape) {
    // Only balls have more than three dimensions.
    return old instanceof Ball from && shape instanceof Ball ball
        ? new Ball(from.coordinates(), ball.radius())
        : shape.movedTo(old.x(), old.y(), old.z());
  }
}
