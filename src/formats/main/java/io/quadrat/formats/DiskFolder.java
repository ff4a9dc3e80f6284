package io.quadrat.formats;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** The folder of the file that was given. */
record DiskFolder(Path root) implements Folder {
  @Override
  public Optional<Source.Opener> find(String name) throws IOException {
    return locate(name).filter(Files::isRegularFile).map(file -> () -> Files.newInputStream(file));
  }

  @Override
  public boolean holds(String name) throws IOException {
    Path file = locate(name).orElse(null);
    return file == null || file.toRealPath().startsWith(root.toRealPath());
  }

  /** Files from Windows name each other in any letter case. */
  private Optional<Path> locate(String name) throws IOException {
    Path file = root.resolve(name);
    Path parent = file.getParent();
    if (Files.exists(file) || parent == null || !Files.isDirectory(parent)) {
      return Optional.of(file).filter(Files::exists);
    }
    try (Stream<Path> all = Files.list(parent)) {
      return all.filter(
              other ->
                  other.getFileName().toString().equalsIgnoreCase(file.getFileName().toString()))
          .filter(Files::exists)
          .findFirst();
    }
  }
}
