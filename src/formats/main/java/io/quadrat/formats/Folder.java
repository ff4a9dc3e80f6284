package io.quadrat.formats;

import java.io.IOException;
import java.util.Optional;

/** Where a file's companions lie. Names are relative, with slashes, and do not go up. */
interface Folder {
  Optional<Source.Opener> find(String name) throws IOException;

  /** False if a link leads the name elsewhere. */
  default boolean holds(String name) throws IOException {
    return true;
  }
}
