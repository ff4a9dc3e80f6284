package io.quadrat.cli.files;

import io.quadrat.v1.Collider;
import java.io.IOException;
import java.util.function.Supplier;

/** A kind of file. It can be read any number of times, with the same result. */
interface Format {
  /** Takes a file's rows in order. */
  interface Rows {
    /** The reader may throw {@link IllegalArgumentException} with why the row is bad. */
    void row(long line, Supplier<Collider.Builder> reader);
  }

  /** Whether the positions are longitude and latitude. */
  boolean isGeographic();

  /** What was chosen, as a sentence for the user. */
  String choices();

  void read(Rows rows) throws IOException;
}
