package io.quadrat.index.collider;

import io.quadrat.geometry.Vec;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All of a collider but its id and shape.
 *
 * @param key its text name, or empty
 * @param properties JSON values: null, Boolean, Double, String, and lists and maps of them
 * @param ttlMillis how long it lives after a put or move, or 0 for ever
 * @param expiresAt when it expires, in milliseconds since 1970, or 0
 * @param oneWay a unit vector, if it stops only characters that come against that
 * @param group colliders with the same one, other than 0, never meet
 */
public record Attributes(
    int priority,
    int layers,
    int mask,
    double weight,
    String key,
    Map<String, @Nullable Object> properties,
    long ttlMillis,
    long expiresAt,
    @Nullable Vec oneWay,
    long group) {
  /** What most colliders have. They share this instance, and it takes no room in tables. */
  public static final Attributes DEFAULT = new Attributes(0, 1, -1, 1, "", Map.of(), 0, 0);

  /** Solid from every side, and in no group. */
  public Attributes(
      int priority,
      int layers,
      int mask,
      double weight,
      String key,
      Map<String, @Nullable Object> properties,
      long ttlMillis,
      long expiresAt) {
    this(priority, layers, mask, weight, key, properties, ttlMillis, expiresAt, null, 0);
  }

  /** The shared instance, where this equals it. */
  public Attributes shared() {
    return equals(DEFAULT) ? DEFAULT : this;
  }

  /** Whether it is one-way, or in a group. Releases before 1.2 know neither. */
  public boolean isOneWayOrGrouped() {
    return oneWay != null || group != 0;
  }

  /** Whether each one's mask has a layer of the other, and they share no group. */
  public boolean collidesWith(Attributes other) {
    return (layers & other.mask) != 0
        && (other.layers & mask) != 0
        && (group == 0 || group != other.group);
  }

  public Attributes withKey(String other) {
    return new Attributes(
        priority, layers, mask, weight, other, properties, ttlMillis, expiresAt, oneWay, group);
  }

  /** With its time to live starting now. */
  public Attributes renewed(long now) {
    return ttlMillis == 0
        ? this
        : new Attributes(
            priority,
            layers,
            mask,
            weight,
            key,
            properties,
            ttlMillis,
            now + ttlMillis,
            oneWay,
            group);
  }
}
