package io.quadrat.index.visit;

import io.quadrat.geometry.Vec;

/**
 * An entry of a feed. The order of both enums is part of the storage format.
 *
 * @param since when the visit began
 * @param place the visitor's centre
 */
public record ZoneEvent(
    long feed,
    Kind kind,
    Cause cause,
    long zone,
    String zoneKey,
    long visitor,
    String visitorKey,
    double time,
    double since,
    Vec place) {
  /** About its heap. Its keys are shared. */
  public static final int BYTES = 120;

  /** What has happened. */
  public enum Kind {
    ENTER,
    EXIT,
    DWELL
  }

  /** What has brought it about. */
  public enum Cause {
    MOVE,
    PUT,
    REMOVE,
    EXPIRY,
    ZONE,
    TIME
  }
}
