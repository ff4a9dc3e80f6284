package io.quadrat.formats;

import java.util.function.Supplier;

/** Takes a file's features in order. */
public interface FeatureSink {
  /**
   * Takes one row.
   *
   * @param where words such as "line 4"
   * @param reader is called at once, and may throw {@link IllegalArgumentException} with why the
   *     row is bad
   */
  void row(Supplier<String> where, Supplier<Feature> reader);

  /** A sentence about something that was guessed or left out. It is shown once. */
  default void note(String sentence) {}
}
