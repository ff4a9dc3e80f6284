package io.quadrat.cli.files;

import io.quadrat.v1.Collider;
import io.quadrat.v1.Space;
import io.quadrat.v1.World;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Supplier;

/** A kind of file. It can be read any number of times, with the same result. */
interface Format {
  /** Takes a file's rows in order. */
  interface Rows {
    /** The reader may throw {@link IllegalArgumentException} with why the row is bad. */
    void row(long line, Supplier<Collider.Builder> reader);

    /** A row that by design has no position. */
    default void empty() {}

    /** Whether they go into a geographic world. */
    default boolean isOnGlobe() {
      return true;
    }
  }

  /** Tells the kind of file by how it begins. */
  static Format of(Source source, LoadOptions options) throws IOException {
    if (source.beginsWith("glTF")) {
      return GltfFile.read(source);
    }
    String head = source.head(4096).replace('\u001E', ' ').strip();
    if (head.startsWith("<")) {
      return new KmlFormat(source, options);
    }
    if (head.startsWith("{") && JsonItems.hasMember(source, "asset", "bufferViews", "accessors")) {
      return GltfFile.read(source);
    }
    if (ObjFile.begins(source.head(1 << 18)) && !head.matches("(?s)[\\[{].*")) {
      return ObjFile.read(source);
    }
    return head.matches("(?s)(\\{|\\[\\s*[-\\[\\]{\\d\"]).*")
        ? JsonFormats.open(source, options)
        : CsvFormat.open(source, options);
  }

  /** The settings of the world that it came from, if it has them. */
  default Optional<World> world() {
    return Optional.empty();
  }

  /** Whether the positions are longitude and latitude. */
  boolean isGeographic();

  /** The kind of world that it needs. */
  default World.Builder space() {
    return World.newBuilder()
        .setSpace(isGeographic() ? Space.SPACE_GEOGRAPHIC : Space.SPACE_PLANAR);
  }

  /** Where a row is, as words for the user. */
  default String place(long line) {
    return "line " + line;
  }

  /** What was chosen, as a sentence for the user. */
  String choices();

  void read(Rows rows) throws IOException;
}
