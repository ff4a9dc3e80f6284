package io.quadrat.formats;

import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** A zip file. Nothing is unpacked under its own name. */
public final class Archive implements Folder {
  private static final int MOST_ENTRIES = 100_000;

  private final Source source;
  private final Path path;
  private final ZipFile zip;
  private final Map<String, ZipEntry> entries = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  private Archive(Source source) throws IOException {
    this.source = source;
    path = source.path();
    // A name that is not marked as UTF-8 can be in any encoding, and this one takes every byte.
    zip = new ZipFile(path.toFile(), StandardCharsets.ISO_8859_1);
    source.own(zip);
    if (zip.size() > MOST_ENTRIES) {
      throw new IOException(
          source.name()
              + " is past the limit of "
              + Words.count(MOST_ENTRIES, "file")
              + " for an archive");
    }
    zip.stream()
        .filter(
            entry ->
                !entry.isDirectory()
                    && !entry.getName().matches("(?s)(.*/)?(__MACOSX/|\\._|\\.DS_Store).*"))
        .forEach(entry -> entries.put(entry.getName().replace('\\', '/'), entry));
    Unpacking.check(
        source.name(),
        source.packedSize(),
        (long) entries.values().stream().mapToDouble(ZipEntry::getSize).sum());
  }

  static Archive open(Source source) throws IOException {
    if (source.isArchived()) {
      throw new IOException(source.name() + " is an archive inside an archive; unpack it first");
    }
    try {
      return new Archive(source);
    } catch (ZipException | EOFException | IllegalArgumentException e) {
      throw new IOException(
          source.name()
              + (String.valueOf(e.getMessage()).contains("encrypted")
                  ? " is a zip file with a password; unpack it first"
                  : " is a damaged or cut-off zip file: " + e.getMessage()),
          e);
    }
  }

  public Path path() {
    return path;
  }

  public List<String> names() {
    return List.copyOf(entries.keySet());
  }

  public Source entry(String name) {
    return source.part(this, name, name + " in " + source.name(), find(name).orElseThrow());
  }

  @Override
  public Optional<Source.Opener> find(String name) {
    return Optional.ofNullable(entries.get(name))
        .map(entry -> () -> Unpacking.entry(source.name(), zip, entry));
  }
}
