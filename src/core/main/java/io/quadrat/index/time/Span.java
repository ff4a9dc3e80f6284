package io.quadrat.index.time;

import io.quadrat.index.collider.Fields;

/** The times that a history holds, both ends included. */
public record Span(double from, double to) {
  public static final Span NONE = new Span(Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);

  public boolean isEmpty() {
    return from > to;
  }

  public boolean holds(double time) {
    return time >= from && time <= to;
  }

  /** What both hold. */
  public Span and(Span other) {
    return new Span(Math.max(from, other.from), Math.min(to, other.to));
  }

  /** Once the clock has gone on to a time, in a history of this length. */
  public Span advancedTo(double time, double length) {
    return new Span(isEmpty() ? time : Math.max(from, time - length), time);
  }

  /** The end of an error's sentence. */
  public String describe() {
    return isEmpty()
        ? "the history holds no time yet"
        : "the history holds " + Fields.text(from) + " to " + Fields.text(to);
  }
}
