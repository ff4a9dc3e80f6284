package io.quadrat.formats;

import io.quadrat.v1.World;
import java.io.IOException;
import java.util.Optional;

/** A kind of file. It can be read any number of times, with the same result. */
public interface Format {
  /** What the coordinates of a feature are, if it names no projection. */
  enum Units {
    DEGREES,
    PLANAR,
    /** Their size tells. */
    UNKNOWN
  }

  Units units();

  /** What was chosen, as words for the user. */
  String choices();

  void read(FeatureSink sink) throws IOException;

  /** The settings of the world that it was exported from, if it has them. */
  default Optional<World> world() {
    return Optional.empty();
  }

  /** What it needs of a new planar world. The bounds grow to hold the data. */
  default World.Builder plane() {
    return World.newBuilder();
  }
}
